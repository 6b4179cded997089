// Installs the CLI as a user would, from a copy of the sources. It is among the cluster tests because it needs kubectl.
import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';
import { binary } from '../controlplane/binaries.ts';
import { codeBlocks } from '../support/docs.ts';
import { laminate, ROOT } from '../support/program.ts';

const SOURCES = [
  '.gitignore',
  '.npmrc',
  'LICENSE',
  'build.js',
  'deploy/npm-prepare.js',
  'package.json',
  'package-lock.json',
  'src',
  'tsconfig.json',
];
const work = mkdtempSync(join(tmpdir(), 'laminate-package-'));
afterAll(() => rmSync(work, { recursive: true, force: true }));

async function expectWorkingInstall(install: (checkout: string) => string) {
  const [checkout, prefix] = ['checkout', 'prefix'].map((name) => mkdtempSync(join(work, name)));
  for (const name of SOURCES) cpSync(join(ROOT, name), join(checkout, name), { recursive: true });
  const env = {
    ...process.env,
    PATH: [join(prefix, 'bin'), dirname(binary('kubectl')), process.env.PATH].join(':'),
    KUBECONFIG: join(work, 'no-kubeconfig'),
    npm_config_prefix: prefix,
    npm_config_global_prefix: prefix,
    npm_config_audit: 'false',
  };
  const sh = async (script: string, cwd: string) =>
    (await promisify(execFile)('sh', ['-ec', script], { cwd, env })).stdout;
  await sh(install(checkout), checkout);
  rmSync(checkout, { recursive: true });

  // The shop needs CEL and a schema, whose code is in files of their own.
  const args = ['render', '-f', join(ROOT, 'deploy/examples/shop')];
  const expected = laminate(args).stdout;
  expect(expected).toContain('localhost:8081/health');
  for (const command of ['laminate', 'kubectl laminate'])
    expect(await sh(`${command} '${args.join("' '")}'`, prefix)).toBe(expected);
  const installed = readdirSync(join(prefix, 'lib/node_modules/laminate'));
  expect(installed.sort()).toEqual(['LICENSE', 'dist', 'package.json']);
}

test("npm pack's tarball", () =>
  expectWorkingInstall((checkout) => {
    symlinkSync(join(ROOT, 'node_modules'), join(checkout, 'node_modules'));
    return 'npm pack && npm install -g ./laminate-*.tgz';
  }));

test('a Git URL', { timeout: 300_000 }, () =>
  expectWorkingInstall(
    () => `unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE
      git init -q && git add . && git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false commit -qm Copy
      ${codeBlocks('install.md', 'The CLI', 'sh')[0]}`,
  ),
);
