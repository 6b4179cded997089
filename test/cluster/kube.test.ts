import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect as dial, createServer as createTcpServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import * as kube from '../../src/kube/index.ts';
import { startFaultProxy, type FaultProxy } from '../controlplane/fault-proxy.ts';
import { startControlPlane, type ControlPlane, type KubeconfigOptions } from '../controlplane/index.ts';

const { CONFIG_MAP, CONTROLLER_REVISION, DEPLOYMENT, LEASE, NAMESPACE, SECRET } = kube;
const pki = mkdtempSync(join(tmpdir(), 'laminate-pki-'));
let plane: ControlPlane;
let proxy: FaultProxy;
let admin: kube.KubeClient;
let proxied: kube.KubeClient;

beforeAll(async () => {
  const openssl = (args: string) => execFileSync('openssl', args.split(' '), { cwd: pki, stdio: 'pipe' });
  openssl('req -x509 -newkey rsa:2048 -nodes -keyout ca.key -out ca.crt -subj /CN=ca -days 1');
  openssl('req -newkey rsa:2048 -nodes -keyout ada.key -out ada.csr -subj /CN=ada');
  openssl('x509 -req -in ada.csr -CA ca.crt -CAkey ca.key -set_serial 1 -out ada.crt -days 1');
  plane = await startControlPlane({
    users: [{ name: 'bob', groups: ['devs', 'ops'] }],
    apiServerFlags: [`--client-ca-file=${pki}/ca.crt`],
  });
  proxy = await startFaultProxy(plane);
  admin = plane.client;
  proxied = await kube.connect({ kubeconfig: proxy.kubeconfig });
});
afterEach(() => proxy.clear());
afterAll(async () => {
  await proxy?.stop();
  await plane?.stop();
  rmSync(pki, { recursive: true });
});

let namespaces = 0;
async function namespaceWith(...names: string[]) {
  const namespace = `test-${++namespaces}`;
  await admin.create(NAMESPACE, { metadata: { name: namespace } });
  await Promise.all(names.map((name) => admin.create(CONFIG_MAP, { metadata: { namespace, name }, data: { v: '1' } })));
  return namespace;
}
const set = (namespace: string, name: string, v: string) =>
  admin.mergePatch(CONFIG_MAP, { namespace, name }, { data: { v } });

describe('requests', () => {
  test('writes are conditional, and carry the field manager', async () => {
    const ref = { namespace: await namespaceWith(), name: 'a' };
    const first = await proxied.create(CONFIG_MAP, { metadata: ref, data: { v: 'é😀\u2028' } });
    expect(first.data).toEqual({ v: 'é😀\u2028' });
    expect(first.metadata.managedFields![0]!.manager).toBe('laminate');
    const second = await proxied.update(CONFIG_MAP, { ...first, data: { v: '2' } }, { metadataOnly: true });
    expect(Object.keys(second).sort()).toEqual(['apiVersion', 'kind', 'metadata']);

    await expect(admin.update(CONFIG_MAP, first)).rejects.toMatchObject({ status: 409, reason: 'Conflict' });
    await expect(admin.create(CONFIG_MAP, { metadata: ref })).rejects.toMatchObject({ reason: 'AlreadyExists' });
    await expect(admin.delete(CONFIG_MAP, ref, { uid: 'another' })).rejects.toMatchObject({ status: 409 });
    await expect(admin.delete(CONFIG_MAP, ref, first.metadata)).rejects.toMatchObject({ status: 409 });
    expect(await admin.delete(CONFIG_MAP, ref, second.metadata)).toBe(true);
    expect(await admin.delete(CONFIG_MAP, ref)).toBe(false);
    expect(await admin.get(CONFIG_MAP, ref)).toBeUndefined();
  });

  test('a dry run changes nothing, and is not counted as a write', async () => {
    const ref = { namespace: await namespaceWith('a'), name: 'a' };
    const before = await plane.writeCount('configmaps');
    await admin.mergePatch(CONFIG_MAP, ref, { data: { v: '2' } }, { dryRun: true });
    expect(await plane.writeCount('configmaps')).toBe(before);
    await set(ref.namespace, 'a', '1');
    expect(await plane.writeCount('configmaps')).toBe(before + 1);
    await admin.delete(CONFIG_MAP, ref, { dryRun: true });
    expect(await admin.get(CONFIG_MAP, ref)).toMatchObject({ data: { v: '1' } });
  });

  test('a missing kind is not a missing object', async () => {
    for (const apiVersion of ['example.com/v1', 'apps/v1']) {
      const widget = { apiVersion, kind: 'Widget', plural: 'widgets', namespaced: true };
      await expect(admin.get(widget, { namespace: 'default', name: 'a' })).rejects.toMatchObject({ status: 404 });
    }
  });

  test('status is written through its subresource', async () => {
    const ref = { namespace: await namespaceWith(), name: 'web' };
    await plane.kubectl(['create', 'deployment', 'web', '--image=web', '-n', ref.namespace]);
    const patched = await admin.mergePatch(DEPLOYMENT, ref, { status: { replicas: 3 } }, { subresource: 'status' });
    expect(patched).toMatchObject({ status: { replicas: 3 } });
  });

  test('64-bit integers stay exact', async () => {
    const metadata = { namespace: await namespaceWith(), name: 'big' };
    const fields = { revision: 9223372036854775807n, data: { id: -9007199254740993n } };
    await admin.create(CONTROLLER_REVISION, { metadata, ...fields });
    expect(await admin.list(CONTROLLER_REVISION, metadata)).toMatchObject([fields]);
    expect(await plane.kubectl(['get', 'controllerrevision', 'big', '-n', metadata.namespace, '-o=json'])).toContain(
      '9223372036854775807',
    );
  });

  test('an error names the field, and keeps the value the server quoted out of sight', async () => {
    const metadata = { namespace: 'default', name: 'a', labels: { a: 'hunter2!' } };
    const error = await admin.create(SECRET, { metadata }).catch((thrown) => thrown);
    expect(error).toMatchObject({ status: 422, reason: 'Invalid', causes: ['metadata.labels'] });
    expect(error.serverMessage).toContain('hunter2');
    expect(inspect(error) + JSON.stringify(error)).not.toContain('hunter2');
  });

  test('a list is one snapshot in pages, and starts again when that expires', async () => {
    const namespace = await namespaceWith('a', 'b', 'c', 'd', 'e');
    const pages = [];
    for await (const page of admin.pages<any>(CONFIG_MAP, { namespace, pageSize: 2 })) {
      pages.push(page.items.map((item) => `${item.kind} ${item.metadata.name}=${item.data.v}`).join());
      await set(namespace, 'e', '2');
    }
    expect(pages).toEqual(['ConfigMap a=1,ConfigMap b=1', 'ConfigMap c=1,ConfigMap d=1', 'ConfigMap e=1']);
    const fault = proxy.answer({ path: namespace, skip: 1, count: 1 }, 410);
    expect(await proxied.list(CONFIG_MAP, { namespace, pageSize: 2 })).toHaveLength(5);
    expect(fault.hits).toBe(1);
  });

  test('a write whose reply is lost is not applied twice', async () => {
    const namespace = await namespaceWith('a');
    const object = await admin.get<any>(CONFIG_MAP, { namespace, name: 'a' });
    proxy.drop({ method: 'PUT', count: 1 }, 'reply');
    await expect(proxied.update(CONFIG_MAP, { ...object, data: { v: '2' } })).rejects.toThrow(/409|hang up/);
    expect(await admin.get(CONFIG_MAP, object.metadata)).toMatchObject({ data: { v: '2' } });
  });
});

describe('credentials', () => {
  const apiVersion = 'authentication.k8s.io/v1';
  const REVIEW = { apiVersion, kind: 'SelfSubjectReview', plural: 'selfsubjectreviews', namespaced: false };
  const whoIs = async (client: kube.KubeClient) => (await client.create<any>(REVIEW, { metadata: {} })).status.userInfo;
  const as = (options: KubeconfigOptions) => kube.connect({ kubeconfig: plane.kubeconfigFor(options) });

  test('a client certificate', async () => {
    const user = { 'client-certificate': `${pki}/ada.crt`, 'client-key': `${pki}/ada.key` };
    expect(await whoIs(await as({ user }))).toMatchObject({ username: 'ada' });
  });

  test('impersonation', async () => {
    const extra = { 'example.com/team': ['shop', 'web'] };
    const user = {
      token: plane.tokens.admin,
      as: 'eve',
      'as-uid': '7',
      'as-groups': ['a', 'b'],
      'as-user-extra': extra,
    };
    const groups = ['a', 'b', 'system:authenticated'];
    expect(await whoIs(await as({ user }))).toEqual({ username: 'eve', uid: '7', groups, extra });
  });

  test("an exec plugin's certificate", async () => {
    const pem = (name: string) => readFileSync(join(pki, name), 'utf8');
    const status = { clientCertificateData: pem('ada.crt'), clientKeyData: pem('ada.key') };
    const exec = { command: 'printf', args: ['%s', JSON.stringify({ status })] };
    expect(await whoIs(await as({ user: { exec } }))).toMatchObject({ username: 'ada' });
  });

  test('the OIDC token that kubectl last saved', async () => {
    const user = { 'auth-provider': { name: 'oidc', config: { 'id-token': plane.tokens.bob } } };
    expect(await whoIs(await as({ user }))).toMatchObject({ username: 'bob' });
  });

  test('an exec plugin runs once, and again when its token is refused', async () => {
    writeFileSync(
      join(plane.dir, 'plugin'),
      `#!/bin/sh
      echo "$KUBERNETES_EXEC_INFO" >> "$0.calls"
      [ $(wc -l < "$0.calls") -gt 1 ] || TOKEN=revoked
      echo '{"status": {"token": "'$TOKEN'", "expirationTimestamp": "2999-01-01T00:00:00Z"}}'`,
      { mode: 0o755 },
    );
    const exec = {
      apiVersion: 'client.authentication.k8s.io/v1',
      command: './plugin',
      env: [{ name: 'TOKEN', value: plane.tokens.bob }],
    };
    const client = await as({ user: { exec } });
    const users = [...(await Promise.all([whoIs(client), whoIs(client), whoIs(client)])), await whoIs(client)];
    expect(users).toMatchObject(Array(4).fill({ username: 'bob', groups: ['devs', 'ops', 'system:authenticated'] }));
    const calls = readFileSync(join(plane.dir, 'plugin.calls'), 'utf8').trim().split('\n');
    expect(calls.map((call) => JSON.parse(call).apiVersion)).toEqual([exec.apiVersion, exec.apiVersion]);
  });

  test('a token changed in the kubeconfig is used at once', async () => {
    const path = plane.kubeconfigFor({ token: 'revoked' });
    const client = await kube.connect({ kubeconfig: path });
    await expect(whoIs(client)).rejects.toMatchObject({ status: 401 });
    plane.kubeconfigFor({ token: plane.tokens.bob, path });
    expect(await whoIs(client)).toMatchObject({ username: 'bob' });
  });

  test("a pod's account, with its rotated token", async () => {
    copyFileSync(plane.caFile, join(plane.dir, 'ca.crt'));
    writeFileSync(join(plane.dir, 'namespace'), 'home');
    writeFileSync(join(plane.dir, 'token'), 'revoked');
    const env = {
      HOME: plane.dir,
      KUBERNETES_SERVICE_HOST: '127.0.0.1',
      KUBERNETES_SERVICE_PORT: new URL(plane.url).port,
    };
    const client = await kube.connect({ env, serviceAccountDir: plane.dir });
    writeFileSync(join(plane.dir, 'token'), `${plane.tokens.bob}\n`);
    expect(await whoIs(client)).toMatchObject({ username: 'bob' });
    expect(client.defaultNamespace).toBe('home');
  });

  test("the server's certificate is checked, against tls-server-name if there is one", async () => {
    const named = (name: string) => as({ cluster: { 'tls-server-name': name } }).then(whoIs);
    expect(await named('kubernetes.default.svc')).toMatchObject({ username: 'admin' });
    await expect(named('elsewhere')).rejects.toMatchObject({ code: 'ERR_TLS_CERT_ALTNAME_INVALID' });
    const distrusting = { 'certificate-authority': undefined };
    await expect(as({ cluster: distrusting }).then(whoIs)).rejects.toThrow(/self-signed/);
    const insecure = await as({ cluster: { ...distrusting, 'insecure-skip-tls-verify': true } });
    expect(await whoIs(insecure)).toMatchObject({ username: 'admin' });
  });

  test('proxy-url, over one tunnel', async () => {
    const tunnels: string[] = [];
    const gateway = createServer().on('connect', (request, socket) => {
      tunnels.push(request.url!);
      const upstream = dial(Number(new URL(plane.url).port), '127.0.0.1').on('error', () => socket.destroy());
      socket.on('error', () => upstream.destroy()).write('HTTP/1.1 200 OK\r\n\r\n');
      socket.pipe(upstream).pipe(socket);
    });
    await once(gateway.listen(0, '127.0.0.1'), 'listening');
    const client = await as({
      cluster: { 'proxy-url': `http://127.0.0.1:${(gateway.address() as AddressInfo).port}` },
    });
    expect([await whoIs(client), await whoIs(client)]).toMatchObject([{ username: 'admin' }, { username: 'admin' }]);
    expect(tunnels).toEqual([new URL(plane.url).host]);
    client.close();
    gateway.close();
  });

  test('a SOCKS proxy-url, over one tunnel', async () => {
    const ports: number[] = [];
    const gateway = createTcpServer(async (socket) => {
      await once(socket, 'data');
      socket.write(Buffer.of(5, 0));
      const [request] = await once(socket, 'data');
      ports.push(request.readUInt16BE(request.length - 2));
      const upstream = dial(Number(new URL(plane.url).port), '127.0.0.1').on('error', () => socket.destroy());
      socket.on('error', () => upstream.destroy()).write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
      socket.pipe(upstream).pipe(socket);
    });
    await once(gateway.listen(0, '127.0.0.1'), 'listening');
    const cluster = { 'proxy-url': `socks5://127.0.0.1:${(gateway.address() as AddressInfo).port}` };
    const client = await as({ cluster });
    expect([await whoIs(client), await whoIs(client)]).toMatchObject([{ username: 'admin' }, { username: 'admin' }]);
    expect(ports).toEqual([Number(new URL(plane.url).port)]);
    const distrusting = await as({ cluster: { ...cluster, 'tls-server-name': 'elsewhere' } });
    await expect(whoIs(distrusting)).rejects.toMatchObject({ code: 'ERR_TLS_CERT_ALTNAME_INVALID' });
    client.close();
    gateway.close();
  });
});

describe('watching', () => {
  async function inform(namespaces: string[], options = {}) {
    const informer = new kube.Informer<any, string>(proxied, CONFIG_MAP, {
      namespaces,
      pageSize: 2,
      transform: (object) => object.data?.v ?? object.kind,
      ...options,
    });
    onTestFinished(() => informer.stop());
    informer.start();
    await informer.whenSynced();
    await expect.poll(() => proxy.openWatches({ path: namespaces.at(-1) })).toBe(1);
    const contents = () =>
      [...informer.store]
        .map(([key, v]) => `${kube.parseKey(key).name}=${v}`)
        .sort()
        .join(' ');
    return { informer, contents };
  }
  const lists = (namespace: string) => proxy.requests({ path: namespace, watch: false }).length;

  test('an informer follows its namespaces, and a relist of one leaves the other alone', async () => {
    const [one, two] = [await namespaceWith('a', 'b', 'c'), await namespaceWith('d'), await namespaceWith('unseen')];
    const { contents } = await inform([one!, two!]);
    expect(contents()).toBe('a=1 b=1 c=1 d=1');
    await set(two!, 'd', '2');
    await admin.delete(CONFIG_MAP, { namespace: one, name: 'a' });
    await expect.poll(contents).toBe('b=1 c=1 d=2');

    expect(proxy.stallWatches({ path: one })).toBe(1);
    await admin.delete(CONFIG_MAP, { namespace: one, name: 'b' });
    proxy.expireWatches({ path: one });
    await expect.poll(contents).toBe('c=1 d=2');
  });

  test('selectors and metadata-only apply to the list and to the watch', async () => {
    const namespace = await namespaceWith('a', 'b');
    const label = (name: string, mine: string | null) =>
      admin.mergePatch(CONFIG_MAP, { namespace, name }, { metadata: { labels: { mine } } });
    await label('a', 'yes');
    const { contents } = await inform([namespace], { labelSelector: 'mine in (yes)', metadataOnly: true });
    expect(contents()).toBe('a=PartialObjectMetadata');
    await Promise.all([label('a', null), label('b', 'yes')]);
    await expect.poll(contents).toBe('b=PartialObjectMetadata');
  });

  test('a silently dead watch, a cut and a 429 are each resumed without a list', async () => {
    const namespace = await namespaceWith('a');
    const { contents } = await inform([namespace], { watchTimeoutSeconds: 2 });
    await expect.poll(() => proxy.stallWatches({ path: namespace })).toBe(1);
    await set(namespace, 'a', '2');
    await expect.poll(contents).toBe('a=2');
    const fault = proxy.answer({ path: namespace, count: 1 }, 429, 1);
    proxy.cutConnections();
    await set(namespace, 'a', '3');
    await expect.poll(contents).toBe('a=3');
    expect([fault.hits, lists(namespace)]).toEqual([1, 1]);
  });

  test('a reflector that skips the list fetches one item, and reports only changes', async () => {
    const namespace = await namespaceWith('a', 'b', 'c');
    const seen: string[] = [];
    const reflector = new kube.Reflector(proxied, CONFIG_MAP, {
      namespace,
      skipList: true,
      metadataOnly: true,
      onListed: () => seen.push('listed'),
      onEvent: (type, object) => seen.push(`${type} ${object.metadata.name}`),
    });
    onTestFinished(() => reflector.stop());
    reflector.start();
    await reflector.whenSynced();
    await set(namespace, 'c', '2');
    await expect.poll(() => seen).toEqual(['listed', 'MODIFIED c']);
    expect(proxy.requests({ path: namespace, watch: false }).map(({ query }) => query.get('limit'))).toEqual(['1']);
  });

  test('the store outlasts an API server restart, and catches up', async () => {
    const namespace = await namespaceWith('a');
    const { informer, contents } = await inform([namespace]);
    await plane.restartApiServer(() => expect.poll(() => informer.lastError).toBeDefined());
    expect(contents()).toBe('a=1');
    await set(namespace, 'a', '2');
    await expect.poll(contents).toBe('a=2');
    await expect.poll(() => informer.lastError).toBeUndefined();
  });
});

describe('leader election', () => {
  function elector(client: kube.KubeClient, name: string, identity: string, options = {}) {
    const timing = { leaseDurationMs: 600_000, renewDeadlineMs: 300_000, retryPeriodMs: 200 };
    const candidate = new kube.LeaderElector(client, { namespace: 'default', name, identity, ...timing, ...options });
    onTestFinished(() => candidate.release());
    return candidate;
  }

  test('a released lease passes on without being waited out', async () => {
    const [a, b] = [elector(admin, 'handover', 'a'), elector(admin, 'handover', 'b')];
    await a.acquire();
    const elected = b.acquire();
    await expect.poll(() => b.holder).toBe('a');
    expect([a.isLeading(), b.isLeading()]).toEqual([true, false]);
    await a.release();
    expect([await elected, a.isLeading()]).toEqual([true, false]);
    const lease = await admin.get(LEASE, { namespace: 'default', name: 'handover' });
    expect(lease).toMatchObject({ spec: { holderIdentity: 'b', leaseTransitions: 1 } });
  });

  test('a leader that is cut off stops before the next one starts', async () => {
    const order: string[] = [];
    const timing = { leaseDurationMs: 3000, renewDeadlineMs: 2000 };
    const a = elector(proxied, 'partition', 'a', { ...timing, onLost: () => order.push('a lost') });
    await a.acquire();
    const fault = proxy.hold({ path: 'leases' });
    await elector(admin, 'partition', 'b', timing).acquire();
    expect([order, a.isLeading()]).toEqual([['a lost'], false]);
    fault.release();
    await a.release();
    expect(await admin.get(LEASE, { namespace: 'default', name: 'partition' })).toMatchObject({
      spec: { holderIdentity: 'b' },
    });
  });
});
