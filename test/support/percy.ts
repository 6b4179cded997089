import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { cacheRoot } from '../controlplane/binaries.ts';

const PINS = join(import.meta.dirname, 'percy-referee');

/** The path of Percy 1.1.1's `hydrate` script, installed into the cache folder on first use. */
export function percyProgram() {
  const lock = createHash('sha256').update(readFileSync(join(PINS, 'package-lock.json')));
  const folder = join(cacheRoot(), `percy-${lock.digest('hex').slice(0, 16)}`);
  if (!existsSync(folder)) {
    mkdirSync(cacheRoot(), { recursive: true });
    const draft = mkdtempSync(`${folder}-draft-`);
    try {
      cpSync(PINS, draft, { recursive: true });
      // A dependency's install script would download PlantUML, which hydration does not need.
      const args = ['ci', '--ignore-scripts', '--no-audit', '--no-fund', '--prefix', draft];
      const { status, stderr } = spawnSync('npm', args, { cwd: draft, encoding: 'utf8' });
      if (status !== 0) throw new Error(`Installing Percy failed:\n${stderr}`);
      if (!existsSync(folder)) renameSync(draft, folder);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }
  return join(folder, 'node_modules/percy-cake-hydration-tools/dist/hydrate.js');
}

/** Writes `out/<environment>/<file>.json` for an app, or `out/<app>/...` for a root of apps. */
export function runPercy(input: string, out: string, mode: 'app' | 'root' = 'app') {
  const args = [percyProgram(), `--${mode}`, input, '--out', out];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    env: {},
    timeout: 300_000,
    maxBuffer: 1 << 28,
  });
  return { status, output: stdout + stderr };
}

/** A small seeded generator (mulberry32). */
export function seeded(seed: number) {
  const next = () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let bits = Math.imul(seed ^ (seed >>> 15), seed | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (limit: number) => Math.floor(next() * limit);
  return {
    below,
    chance: (odds: number) => next() < odds,
    pick: <T>(items: readonly T[]) => items[below(items.length)]!,
  };
}

export interface AppSize {
  services?: number;
  environments?: number;
  /** In each file: 10 variables, and the rest in maps of 10, every second one interpolated. */
  keys?: number;
  /** For each environment in each file: a fifth of them variables. */
  overrides?: number;
  seed?: number;
}

const STAGES = ['dev', 'qa', 'perf', 'stage', 'demo', 'train', 'prod'];
const SYSTEMS = ['cart', 'billing', 'search', 'catalog', 'orders', 'identity', 'media'];

/** Writes a Percy 1.1 app whose environments inherit in chains of three. Returns their names and the bytes written. */
export function generatePercyApp(folder: string, size: AppSize = {}) {
  const { services = 5, environments = 21, keys = 300, overrides = 15, seed = 1 } = size;
  const { below, pick, chance } = seeded(seed);
  const names = Array.from({ length: environments }, (_, index) => {
    const chain = Math.floor(index / 3);
    return `${STAGES[chain % 7]}${chain < 7 ? '' : Math.floor(chain / 7)}${['', '-eu', '-us'][index % 3]}`;
  });
  const hosts = SYSTEMS.map((system) => `${system}Host`);
  const variable = (index: number, environment: string): [string, string] => {
    if (index < 7) return [hosts[index]!, `${SYSTEMS[index]}.${environment}.example.com`];
    const others: [string, string][] = [
      ['tenant', `tenant-${below(9000) + 1000}`],
      ['apiVersion', `v${below(9) + 1}`],
      ['region', pick(['eu-west-1', 'us-east-2', 'ap-south-1', 'sa-east-1'])],
    ];
    return others[index - 7]!;
  };
  const leaf = (index: number) => {
    const path = `${pick(['items', 'status', 'events', 'reports'])}/${below(1000)}`;
    if (index % 2 === 1) return [below(100_000), chance(0.5), `text ${below(100_000)}`][index % 3];
    if (chance(0.6)) return `https://\${${pick(hosts)}}/${path}`;
    return pick([
      `https://\${${pick(hosts)}}/\${apiVersion}/${path}`,
      `\${tenant}/\${region}/${path}`,
      `\${env}-queue-${index}`,
    ]);
  };
  const put = (values: any, index: number) =>
    ((values[`group${Math.floor(index / 10)}`] ??= {})[`key${index % 10}`] = leaf(index));

  const files: Record<string, object> = {
    'environments.yaml': { default: {}, environments: Object.fromEntries(names.map((name) => [name, {}])) },
  };
  for (let service = 1; service <= services; service++) {
    const defaults = {
      variables: Object.fromEntries(Array.from({ length: 10 }, (_, index) => variable(index, 'local'))),
    };
    for (let index = 0; index < keys - 10; index++) put(defaults, index);
    const sections = names.map((name, index) => {
      const variables = Object.fromEntries(
        Array.from({ length: Math.ceil(overrides / 5) }, () => variable(below(10), name)),
      );
      const section = { ...(index % 3 > 0 && { inherits: names[index - 1] }), variables };
      for (let count = Math.ceil(overrides / 5); count < overrides; count++) put(section, below(keys - 10));
      return [name, section];
    });
    files[`service-${service}.yaml`] = { default: defaults, environments: Object.fromEntries(sections) };
  }

  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, '.percyrc'), JSON.stringify({ variablePrefix: '${', variableSuffix: '}' }));
  let bytes = 0;
  for (const [name, content] of Object.entries(files)) {
    const text = stringify(content, { lineWidth: 0 });
    bytes += Buffer.byteLength(text);
    writeFileSync(join(folder, name), text);
  }
  return { environments: names, bytes };
}
