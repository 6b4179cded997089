import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Credentials } from '../../../src/kube/credentials.ts';
import { loadContext } from '../../../src/kube/kubeconfig.ts';
import { temporaryFolder, writeKubeconfig } from './mock-server.ts';

const apiVersion = 'client.authentication.k8s.io/v1';
const server = 'https://127.0.0.1:1';

/** Credentials whose plugin is this shell script. `calls` gives the ExecCredential that each run was handed. */
function withPlugin(script: string, { exec = {}, user = {}, cluster = {} } = {}) {
  const folder = temporaryFolder();
  const log = join(folder, 'plugin.calls');
  writeFileSync(join(folder, 'plugin'), `#!/bin/sh\nprintenv KUBERNETES_EXEC_INFO >> "$0.calls"\n${script}`, {
    mode: 0o755,
  });
  const kubeconfig = writeKubeconfig(
    join(folder, 'config'),
    { server, ...cluster },
    { exec: { apiVersion, command: './plugin', ...exec }, ...user },
  );
  const options = { kubeconfig, env: {} };
  const credentials = new Credentials(loadContext(options), options);
  onTestFinished(() => credentials.close());
  const lines = () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []);
  return { credentials, folder, calls: () => lines().map((line) => JSON.parse(line)) };
}

/** Gives the token t1 on the first run, t2 on the second. */
const numbered = (more = '') => `echo '{"status": {"token": "t'$(grep -c . "$0.calls")'"${more}}}'`;

function fakeClock(...toFake: ('Date' | 'performance' | 'setTimeout')[]) {
  vi.useFakeTimers({ toFake, now: Date.parse('2030-01-01T00:00:00Z') });
  onTestFinished(() => void vi.useRealTimers());
}

/** The token in use once the periodic refresh, which this starts, has finished. */
async function tokenAfterMinutes(credentials: Credentials, minutes: number) {
  const before = await credentials.current();
  vi.advanceTimersByTime(minutes * 60_000);
  await expect.poll(() => credentials.current(), { timeout: 30_000 }).not.toBe(before);
  return (await credentials.current()).headers.Authorization;
}

test('a credential with no expiry is kept until it is refused', async () => {
  fakeClock('Date', 'performance');
  const { credentials } = withPlugin(numbered());
  expect(await tokenAfterMinutes(credentials, 600)).toBe('Bearer t1');
  expect(await credentials.renew(await credentials.current())).toBe(true);
  expect((await credentials.current()).headers.Authorization).toBe('Bearer t2');
});

test('a credential is kept until its expiry, and no longer', async () => {
  fakeClock('Date', 'performance');
  const { credentials } = withPlugin(numbered(', "expirationTimestamp": "2030-01-01T01:00:00Z"'));
  expect(await tokenAfterMinutes(credentials, 50)).toBe('Bearer t1');
  expect(await tokenAfterMinutes(credentials, 20)).toBe('Bearer t2');
});

test('provideClusterInfo hands over the authority and the exec extension', async () => {
  const authority = join(temporaryFolder(), 'ca.crt');
  writeFileSync(authority, 'PEM');
  const extensions = [
    { name: 'other', extension: { a: 1 } },
    { name: 'client.authentication.k8s.io/exec', extension: { audience: 'shop' } },
  ];
  const cluster = { 'certificate-authority': authority, extensions };
  const { credentials, calls } = withPlugin(numbered(), { exec: { provideClusterInfo: true }, cluster });
  await credentials.current();
  const info = { server, 'certificate-authority-data': btoa('PEM'), config: { audience: 'shop' } };
  expect(calls()).toEqual([{ apiVersion, kind: 'ExecCredential', spec: { interactive: false, cluster: info } }]);
});

test('a plugin that reads its input is not left waiting', async () => {
  const { credentials } = withPlugin(`cat; ${numbered()}`);
  expect((await credentials.current()).headers.Authorization).toBe('Bearer t1');
});

test("the kubeconfig's own token means that the plugin does not run", async () => {
  const { credentials, calls } = withPlugin(numbered(), { user: { token: 'own' } });
  expect([(await credentials.current()).headers.Authorization, calls()]).toEqual(['Bearer own', []]);
});

test.each([
  ['exit 3', {}, /plugin" failed \(3\)$/],
  ['echo hunter2', {}, /plugin" did not print JSON$/],
  ['echo {}', {}, /gave neither a token nor a certificate with its key$/],
  [`echo '{"status": {"clientKeyData": "hunter2"}}'`, {}, /gave neither a token nor a certificate with its key$/],
  ['', { interactiveMode: 'Always' }, /plugin" needs a terminal$/],
  ['', { command: 'no-such-plugin', installHint: 'Ask IT.\n' }, /"no-such-plugin" is not installed\. Ask IT\.$/],
])('the failure of %j with %j is explained', async (script, exec, message) => {
  await expect(withPlugin(script, { exec }).credentials.current()).rejects.toThrow(message);
});

test('a plugin that hangs is ended', async () => {
  fakeClock('setTimeout');
  const { credentials } = withPlugin('exec sleep 1000');
  const refused = expect(credentials.current()).rejects.toThrow('did not finish within 5 minutes');
  await vi.advanceTimersByTimeAsync(5 * 60_000);
  await refused;
});
