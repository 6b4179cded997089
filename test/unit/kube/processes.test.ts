import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../support/program.ts';
import { temporaryFolder } from './mock-server.ts';

test('a tied child ends when its parent is killed', async () => {
  const listener = `const s = require('net').createServer().listen(0, '127.0.0.1', () => console.log(s.address().port))`;
  const script = `import { spawnTied } from './test/controlplane/processes.ts';
    spawnTied(process.execPath, ['-e', ${JSON.stringify(listener)}], { output: 1, env: {} });`;
  const parent = spawn(process.execPath, ['--import=tsx', '--input-type=module', '-e', script], { cwd: ROOT });
  const [port] = await once(parent.stdout, 'data');
  const socket = connect(Number(String(port)), '127.0.0.1').on('error', () => {});
  await once(socket.resume(), 'connect');
  parent.kill('SIGKILL');
  await expect.poll(() => socket.closed, { timeout: 10_000 }).toBe(true);
});

test('KUBEBUILDER_ASSETS comes first, and a missing Go is explained', () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'etcd'), '');
  const env = { PATH: folder, KUBEBUILDER_ASSETS: folder, XDG_CACHE_HOME: folder };
  const args = ['--import=tsx', 'test/controlplane/fetch.ts', 'etcd', 'kubectl'];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, env, encoding: 'utf8' });
  expect([status, stdout]).toEqual([1, `${join(folder, 'etcd')}\n`]);
  expect(stderr).toMatch(/^kubectl is needed.*Install Go/);
});
