import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { LEASE } from '../../src/kube/index.ts';
import { useCluster } from '../support/cluster.ts';
import { installCrds } from '../support/operator.ts';
import { laminate, ROOT } from '../support/program.ts';

const cluster = useCluster({ manual: true, controllers: ['garbagecollector'], users: [{ name: 'nobody' }] });
const leads = (operator) => operator.metric('laminate_leader');
const metadataOf = async (key) => (await cluster.get('ConfigMap', key)).metadata;

test('logs are JSON, the documented metrics are served with no names in them, and SIGTERM ends it cleanly', async () => {
  const operator = await cluster.run([], {
    env: { LAMINATE_LOG_LEVEL: 'debug', LAMINATE_CLUSTER_NAME: 'from-env', LAMINATE_LEADER_ELECT: 'false' },
  });
  const s = await cluster.scene('dev');
  await cluster.reports(await s.layer());
  await cluster.reports(await s.layer({ defaults: { value: '${x}' } }, { name: 'broken' }), 'UnresolvedReference');
  await operator.idle();
  const { body } = await operator.get('/metrics');
  const served = [...body.matchAll(/^# TYPE (laminate_\w+)/gm)].map(([, name]) => name);
  const documented = [...readFileSync(`${ROOT}/docs/operations.md`, 'utf8').matchAll(/^\| `(laminate_\w+)/gm)].map(
    ([, name]) => name,
  );
  expect(served.sort()).toEqual(documented.sort());
  expect(body).not.toContain(s.prefix);
  expect([
    await operator.metric('laminate_failing_layers'),
    await operator.metric('laminate_delivery_seconds_count'),
  ]).toEqual([1, 1]);
  expect((await operator.get('/healthz')).status).toBe(200);
  expect(await operator.stop()).toBe(0);
  const lines = operator
    .log()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect([lines[0], lines.at(-1)]).toMatchObject([
    { level: 'info', msg: 'starting', cluster: 'from-env' },
    { msg: 'stopped' },
  ]);
});

test('every flag is documented, and a wrong one is a usage error', () => {
  const manual = readFileSync(`${ROOT}/docs/operations.md`, 'utf8');
  for (const [, flag] of laminate(['operator', '--help']).stdout.matchAll(/^ {2}(--[a-z-]+)/gm))
    expect(manual).toContain(`| \`${flag}\``);
  for (const flag of ['--layer-selector=a=(b', '--metrics-address=nowhere', '--concurrent-writes=0'])
    expect(laminate(['operator', flag]).status, flag).toBe(2);
});

test('a missing permission is named', async () => {
  const operator = await cluster.run([], {
    kubeconfig: cluster.plane.kubeconfigFor({ token: cluster.plane.tokens.nobody }),
    wait: false,
  });
  await expect
    .poll(async () => (await operator.get('/readyz')).body)
    .toMatch(/A permission is missing: User "nobody" cannot list resource "configlayers"/);
  expect(operator.log()).toContain('A permission is missing');
});

test('no other Secret’s or ConfigMap’s data stays in memory, nor an output’s', async () => {
  const s = await cluster.scene('dev');
  const plant = (name, annotations = {}) =>
    cluster.plane.apply(
      ['Secret', 'ConfigMap'].map((kind) => ({
        apiVersion: 'v1',
        kind,
        metadata: { namespace: s.dev, name, annotations },
        [kind === 'Secret' ? 'stringData' : 'data']: { k: 'planted-marker' },
      })),
    );
  for (const name of ['a', 'b']) await plant(name);
  await plant('app', { 'laminate.dev/adopt': s.app });
  await s.layer({ defaults: { value: 'own-marker' }, outputs: [{ kind: 'ConfigMap' }, { kind: 'Secret' }] });
  const operator = await cluster.run([], {
    env: { NODE_OPTIONS: `--heapsnapshot-signal=SIGUSR2 --diagnostic-dir=${cluster.plane.dir}` },
  });
  await cluster.reports(s.app);
  await plant('c');
  // Pushes the last planted text out of the engine's "last match" slots.
  await cluster.put({ kind: 'Secret', metadata: { namespace: s.dev, name: 'z' } });
  await cluster.settle();
  operator.child.kill('SIGUSR2');
  const snapshot = () =>
    readdirSync(cluster.plane.dir)
      .filter((name) => name.endsWith('.heapsnapshot'))
      .map((name) => readFileSync(`${cluster.plane.dir}/${name}`, 'utf8'))
      .join('');
  await expect.poll(() => snapshot().trimEnd().endsWith(']}')).toBe(true);
  expect(['own-marker', 'planted-marker', 'cGxhbnRlZC1tYXJrZXI'].map((marker) => snapshot().includes(marker))).toEqual([
    true,
    false,
    false,
  ]);
});

describe('with two replicas', () => {
  test('the standby takes over on SIGTERM without waiting for the Lease to expire, and writes nothing', async () => {
    const flags = ['--leader-elect', '--lease-duration=600'];
    const first = await cluster.run(flags);
    const s = await cluster.scene('dev');
    await cluster.reports(await s.layer());
    const second = await cluster.run(flags);
    expect([await leads(first), await leads(second)]).toEqual([1, 0]);
    await first.idle();
    const writes = await cluster.plane.writeCount('configmaps', 'secrets', 'configlayers', 'controllerrevisions');
    expect(await first.stop()).toBe(0);
    await second.idle();
    expect(await cluster.plane.writeCount('configmaps', 'secrets', 'configlayers', 'controllerrevisions')).toBe(writes);
    await s.edit({ defaults: { value: 'two' } });
    await s.delivers(s.dev, 'two');
    await second.stop();
  });

  test('a leader that was frozen past its Lease writes nothing when it wakes', async () => {
    const flags = ['--leader-elect', '--lease-duration=3'];
    const first = await cluster.run(flags);
    const s = await cluster.scene('dev');
    await cluster.reports(await s.layer());
    await first.idle();
    first.child.kill('SIGSTOP');
    const since = cluster.proxy.log.length;
    await s.edit({ defaults: { value: 'two' } });
    const second = await cluster.run(flags, { kubeconfig: cluster.plane.kubeconfigFor({ token: cluster.token }) });
    await s.delivers(s.dev, 'two');
    first.child.kill('SIGCONT');
    await expect.poll(() => first.log()).toContain('lost the Lease');
    await expect.poll(() => leads(first)).toBe(0);
    expect(
      cluster.proxy.log.slice(since).filter(({ method, path }) => method !== 'GET' && !path.includes('/leases')),
    ).toEqual([]);
    await first.stop();
    await second.stop();
  });
});

describe('shards', () => {
  test('share a base and a profile, and a layer moves between them with no deletion and no restart', async () => {
    const s = await cluster.scene('dev');
    const shard = (name) => cluster.run([`--layer-selector=shard=${name}`, '--leader-elect', '--restart-delay=0.1']);
    const [a, b] = [await shard('a'), await shard('b')];
    await s.workload(s.dev, 'web');
    await s.layer({ outputs: undefined }, { name: 'base', labels: { shard: 'a' } });
    const spec = { defaults: {}, extends: [{ name: 'base' }], outputs: [{ kind: 'ConfigMap', restart: true }] };
    await s.layer(spec, { name: 'other', labels: { shard: 'b' } });
    await s.layer(spec, { labels: { shard: 'a' } });
    await s.delivers(s.dev, 'one');
    await s.delivers(s.dev, 'one', 'other');
    expect(
      (await cluster.client.list<any>(LEASE, { namespace: 'laminate-system' })).filter(
        ({ spec }) => spec.holderIdentity,
      ),
    ).toHaveLength(2);
    const { uid } = await metadataOf(`${s.dev}/app`);

    await cluster.patch('ConfigLayer', s.app, { metadata: { labels: { shard: 'b' } } });
    await expect.poll(async () => (await metadataOf(`${s.dev}/app`)).annotations['laminate.dev/shard']).toBe('shard=b');
    await Promise.all([a.idle(), b.idle()]);
    expect([(await metadataOf(`${s.dev}/app`)).uid, await s.rollouts(`${s.dev}/web`)]).toEqual([uid, 0]);
    expect([await a.metric('laminate_layers'), await b.metric('laminate_layers')]).toEqual([1, 2]);
    await expect.poll(async () => (await cluster.get('EnvironmentProfile', s.dev)).status.layers).toBe(2);

    await cluster.patch('ConfigLayer', `${s.home}/base`, { spec: { defaults: { value: 'two' } } });
    await s.delivers(s.dev, 'two', 'other');
    await b.stop();
    await cluster.delete('ConfigLayer', `${s.home}/other`);
    await a.stop();
    await (await shard('a')).idle();
    expect(await s.value(s.dev, 'other')).toBe('two');
    await shard('b');
    await s.delivers(s.dev, undefined, 'other');
  });

  test('an operator limited to some namespaces leaves the outputs of layers elsewhere', async () => {
    await cluster.run();
    const s = await cluster.scene('dev', 'prod');
    await cluster.reports(await s.layer());
    await cluster.operator.stop();
    await cluster.delete('ConfigLayer', s.app);
    await (await cluster.run([`--watch-namespaces=${s.dev}`])).idle();
    await cluster.reports(await s.layer({ targets: undefined }, { namespace: s.dev, name: 'local' }));
    expect(await s.value(s.dev)).toBe('one');
    await cluster.operator.stop();
    await cluster.run([`--watch-namespaces=${s.dev},${s.home}`]);
    await s.delivers(s.dev, undefined);
    expect(await s.value(s.prod)).toBe('one');
  });
});

test('deleting the CRDs deletes nothing, their absence is explained, and a restore takes the outputs back', async () => {
  const operator = await cluster.run();
  const s = await cluster.scene('dev');
  const orphan = await s.layer({}, { name: 'not-restored' });
  await cluster.reports(orphan);
  await cluster.reports(await s.layer());
  const { uid } = await metadataOf(`${s.dev}/app`);
  await cluster.plane.kubectl(['delete', 'crd', 'configlayers.laminate.dev']);
  await expect.poll(() => operator.metric('laminate_layers')).toBe(0);
  await operator.stop();
  const next = await cluster.run([], { wait: false });
  await expect.poll(async () => (await next.get('/readyz')).body).toContain('kubectl apply -k crds');

  await installCrds(cluster.plane);
  await next.idle();
  await s.layer({ defaults: { value: 'restored' } });
  await s.delivers(s.dev, 'restored');
  await next.idle();
  expect([(await metadataOf(`${s.dev}/app`)).uid, await s.value(s.dev, 'not-restored')]).toEqual([uid, 'one']);
  await cluster.delete('ConfigLayer', s.app);
  await s.delivers(s.dev, undefined);
});
