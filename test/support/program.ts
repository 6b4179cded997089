import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');

function sourceStamp() {
  const hash = createHash('sha256');
  const sources = readdirSync(join(ROOT, 'src'), { recursive: true }).map((file) => join('src', String(file)));
  for (const file of [...sources.sort(), 'build.js', 'package.json']) {
    hash.update(`${file} ${statSync(join(ROOT, file)).mtimeMs}\n`);
  }
  return hash.update(ROOT).digest('hex').slice(0, 16);
}

let built: string | undefined;

/** The bundled program, built once for each state of the source and shared by all test files. */
export function program() {
  if (built) return built;
  const cache = join(tmpdir(), 'laminate-builds');
  const folder = join(cache, sourceStamp());
  if (!existsSync(folder)) {
    mkdirSync(cache, { recursive: true });
    const draft = mkdtempSync(`${folder}-`);
    execFileSync(process.execPath, [join(ROOT, 'build.js'), draft], { stdio: 'inherit' });
    writeFileSync(join(draft, 'package.json'), '{"type": "module"}');
    try {
      renameSync(draft, folder);
    } catch {
      rmSync(draft, { recursive: true }); // Another test file finished the same build first.
    }
  }
  return (built = join(folder, 'laminate.js'));
}

/** Runs the CLI to its end. It never sees the machine's own kubeconfig. */
export function laminate(args: string[], options: { input?: string | Buffer; cwd?: string; env?: object } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [program(), ...args], {
    cwd: options.cwd ?? ROOT,
    input: options.input,
    env: { ...process.env, KUBECONFIG: join(tmpdir(), 'laminate-no-kubeconfig'), ...options.env },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  return { status, stdout, stderr };
}
