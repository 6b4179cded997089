import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generatePercyApp, runPercy } from '../support/percy.ts';
import { program } from '../support/program.ts';
import { atMost, fasterThan, median, repeat, timed } from './measure.ts';

const SMALL = `apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: web }
spec:
  defaults: { host: example.com, port: 8080, url: 'https://\${host}:\${port}' }
  outputs: [{ kind: ConfigMap, files: [{ name: config.json }] }]
`;

const node = (...args: string[]) =>
  execFileSync(process.execPath, args, { stdio: 'pipe', maxBuffer: 1 << 30, env: {} });

/** Runs take turns, so that a busy spell hits both sides. */
async function sideBySide(runs: number, ours: (run: number) => unknown, theirs: (run: number) => unknown) {
  const pairs = await repeat(runs, async (run) => [await timed(() => ours(run)), await timed(() => theirs(run))]);
  return [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
}

export async function benchOffline(scale: number) {
  const folder = mkdtempSync(join(tmpdir(), 'laminate-bench-'));
  const at = (...parts: string[]) => join(folder, ...parts);
  try {
    const services = 50 * scale;
    const { environments } = generatePercyApp(at('app'), { services, environments: 21, keys: 300 });
    writeFileSync(at('manifests.yaml'), node(program(), 'import', 'percy', at('app')));
    const [render, percy] = await sideBySide(
      scale > 1 ? 3 : 7,
      (run) => node(program(), 'render', '-f', at('manifests.yaml'), '--out-dir', at(`ours-${run}`)),
      (run) => deepStrictEqual(runPercy(at('app'), at(`percy-${run}`)).status, 0),
    );
    const read = (...parts: string[]) => JSON.parse(readFileSync(at(...parts), 'utf8'));
    for (const environment of environments) {
      for (let index = 1; index <= services; index++) {
        const name = `service-${index}`;
        deepStrictEqual(
          read('ours-0', environment, environment, `configmap-${name}`, `${name}.json`),
          read('percy-0', environment, `${name}.json`),
        );
      }
    }

    writeFileSync(at('small.yaml'), SMALL);
    writeFileSync(at('empty.js'), '');
    const [validate, start] = await sideBySide(
      31,
      () => node(program(), 'validate', '-f', at('small.yaml')),
      () => node(at('empty.js')),
    );
    return [
      fasterThan(
        `render --out-dir, ${services} layers x 21 x 300 keys, equal results`,
        render,
        'Percy 1.1.1',
        percy,
        2,
      ),
      atMost('validate, one small file', validate, 'starting Node', start, 2.5),
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
