import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { Credentials } from '../../../src/kube/credentials.ts';
import { loadContext } from '../../../src/kube/kubeconfig.ts';
import { proxyFromEnv } from '../../../src/kube/proxy.ts';
import { temporaryFolder, writeKubeconfig } from './mock-server.ts';

const FIRST = `
current-context: work
contexts: [{name: work, context: {cluster: main, user: me, namespace: shop}}]
clusters: [{name: main, cluster: {server: "https://first.test"}}]`;
const SECOND = `
current-context: other
contexts: [{name: other, context: {cluster: main}}]
clusters: [{name: main, cluster: {server: "https://second.test"}}]
users: [{name: me, user: {tokenFile: token}}]`;

test("KUBECONFIG's files merge: the first wins, missing ones are passed over, and paths follow their file", () => {
  const [a, b] = [temporaryFolder(), temporaryFolder()];
  writeFileSync(join(a, 'config'), Buffer.from(`\ufeff${FIRST}`, 'utf16le'));
  writeFileSync(join(b, 'config'), SECOND);
  const env = { KUBECONFIG: [join(a, 'absent'), join(a, 'config'), '', join(b, 'config')].join(delimiter) };
  expect(loadContext({ env })).toEqual({
    name: 'work',
    cluster: { server: 'https://first.test' },
    user: { tokenFile: join(b, 'token') },
    namespace: 'shop',
  });
  expect(loadContext({ env, context: 'other' })).toMatchObject({ user: {}, namespace: 'default' });
  expect(loadContext({ env, kubeconfig: join(b, 'config') }).cluster.server).toBe('https://second.test');
  expect(() => loadContext({ env, context: 'wrok' })).toThrow(/no context "wrok" .* Its contexts: work, other/);
});

test('~/.kube/config is the default, and without it there is a message and no guess', () => {
  const env = { HOME: temporaryFolder() };
  expect(() => loadContext({ env })).toThrow(/^No cluster to connect to: .*Pass --kubeconfig/);
  expect(() => loadContext({ env, kubeconfig: join(env.HOME, 'absent') })).toThrow('Cannot read the kubeconfig');
  mkdirSync(join(env.HOME, '.kube'));
  writeFileSync(join(env.HOME, '.kube/config'), '');
  expect(() => loadContext({ env })).toThrow('sets no current context');
  writeFileSync(join(env.HOME, '.kube/config'), SECOND);
  expect(loadContext({ env }).name).toBe('other');
});

test.each(['users:\n- token: hunter2\n  b: [', 'hunter2', 'clusters: 5'])(
  '%j is refused without being quoted',
  (text) => {
    const kubeconfig = join(temporaryFolder(), 'config');
    writeFileSync(kubeconfig, text);
    expect(() => loadContext({ kubeconfig })).toThrow(/^\S+ is not a valid kubeconfig\.$/);
  },
);

test('inline data overrides a file, and big-endian UTF-16 is read', () => {
  const kubeconfig = join(temporaryFolder(), 'config');
  const inline = { server: 'https://a.test', 'certificate-authority-data': 'YQ==' };
  const user = { 'client-key-data': 'Yg==' };
  writeKubeconfig(kubeconfig, { ...inline, 'certificate-authority': 'gone' }, { ...user, 'client-key': 'gone' });
  writeFileSync(kubeconfig, Buffer.from(`\ufeff${readFileSync(kubeconfig, 'utf8')}`, 'utf16le').swap16());
  expect(loadContext({ kubeconfig })).toEqual({ name: 'x', cluster: inline, user, namespace: 'default' });
});

test('a token is kept from plain HTTP, and from a context that now names another server', async () => {
  const options = { kubeconfig: join(temporaryFolder(), 'config'), env: {} };
  writeKubeconfig(options.kubeconfig, { server: 'http://cluster.test' }, { token: 't' });
  const credentials = new Credentials(loadContext(options), options);
  const session = await credentials.current();
  expect(session.headers).toEqual({});
  writeKubeconfig(options.kubeconfig, { server: 'https://another.test' }, { token: 'u' });
  await expect(credentials.renew(session)).rejects.toThrow('now names another server');
});

test.each([
  ['https://api.corp.test', '', true],
  ['https://api.corp.test', 'a, corp.test', false],
  ['https://api.corp.test', '.corp.test:443', false],
  ['https://api.mycorp.test', 'corp.test', true],
  ['https://10.96.0.1', '10.0.0.0/8', false],
  ['https://10.96.0.1', '10.0.0.0/16,fd00::/8', true],
  ['https://[fd00::1]', 'fd00::/8', false],
  ['https://api.corp.test', '*', false],
  ['https://127.0.0.1:6443', '', false],
])('%s with NO_PROXY=%j goes through HTTPS_PROXY: %s', (server, NO_PROXY, proxied) => {
  const chosen = proxyFromEnv(new URL(server), { HTTPS_PROXY: 'proxy.test:3128', NO_PROXY });
  expect(chosen).toBe(proxied ? 'http://proxy.test:3128' : undefined);
});
