import { expect, test } from 'vitest';
import { useCluster } from '../support/cluster.ts';

const cluster = useCluster({ flags: ['--restart-delay=0.2', '--concurrent-rollouts=1000'] });
const OUTPUTS = [
  { kind: 'ConfigMap', restart: true },
  { kind: 'Secret', restart: true },
];
const container = (fields) => [{ name: 'c', image: 'app', ...fields }];
const plain = { containers: container({}) };

async function running(pod = {}) {
  const s = await cluster.scene('dev');
  await s.workload(s.dev, 'web', pod);
  await s.layer({ outputs: OUTPUTS });
  await cluster.reports(s.app);
  return Object.assign(s, { web: `${s.dev}/web` });
}

/** Waits until the change has been delivered and no restart is owed for it. */
async function restartsDone(namespace, value) {
  const marks = async () => {
    const objects = await Promise.all(['ConfigMap', 'Secret'].map((kind) => cluster.get(kind, `${namespace}/app`)));
    return [
      objects[0].data.VALUE,
      ...objects.map(({ metadata }) => metadata.annotations['laminate.dev/restart-pending']),
    ];
  };
  await expect.poll(marks).toEqual([value, undefined, undefined]);
  await cluster.operator.idle();
}

test('finds every kind of user, and only users', async () => {
  const s = await running();
  const users: [string, object, string?][] = [
    ['volume', { ...plain, volumes: [{ name: 'v', configMap: { name: 'app' } }] }],
    ['secret-volume', { ...plain, volumes: [{ name: 'v', secret: { secretName: 'app' } }] }],
    ['projected', { ...plain, volumes: [{ name: 'v', projected: { sources: [{ secret: { name: 'app' } }] } }] }],
    [
      'value',
      {
        containers: container({ env: [{ name: 'A', valueFrom: { configMapKeyRef: { name: 'app', key: 'VALUE' } } }] }),
      },
    ],
    ['init', { ...plain, initContainers: [{ name: 'i', image: 'app', envFrom: [{ secretRef: { name: 'app' } }] }] }],
    ['stateful', {}, 'StatefulSet'],
    ['daemon', {}, 'DaemonSet'],
  ];
  for (const [name, pod, kind] of users) await s.workload(s.dev, name, pod, kind);
  await s.workload(s.dev, 'bystander', { containers: container({ envFrom: [{ configMapRef: { name: 'other' } }] }) });
  await s.workload(s.home, 'elsewhere');
  await cluster.settle();
  await s.edit({ defaults: { value: 'two' } });
  await restartsDone(s.dev, 'two');
  for (const [name, , kind] of users) expect(await s.rollouts(`${s.dev}/${name}`, kind), name).toBe(1);
  expect([await s.rollouts(`${s.dev}/bystander`), await s.rollouts(`${s.home}/elsewhere`)]).toEqual([0, 0]);
  const { metadata, spec } = await cluster.get('Deployment', s.web);
  expect(Object.keys(spec.template.metadata.annotations)).toEqual(['laminate.dev/restarted-for']);
  expect(metadata.managedFields.map(({ manager }) => manager)).toContain('laminate');
});

test('one edit is one rollout, even through two layers and a slow write', async () => {
  const s = await running({
    containers: container({
      envFrom: [
        { configMapRef: { name: 'app' } },
        { secretRef: { name: 'app' } },
        { configMapRef: { name: 'second' } },
      ],
    }),
  });
  await s.layer({ defaults: {}, extends: [{ name: 'app' }], outputs: [OUTPUTS[0]] }, { name: 'second' });
  await cluster.reports(`${s.home}/second`);
  const refusal = cluster.proxy.answer({ method: 'PUT', path: `${s.dev}/secrets`, count: 4 }, 503);
  await s.edit({ defaults: { value: 'two' } });
  await restartsDone(s.dev, 'two');
  expect([refusal.hits, await s.rollouts(s.web)]).toEqual([4, 1]);
});

test('first delivery, drift repair, a label, a restart of the operator and a lost key roll nothing', async () => {
  const s = await running();
  await cluster.patch('ConfigMap', `${s.dev}/app`, { data: { VALUE: 'drift' } });
  await s.delivers(s.dev, 'one');
  await cluster.delete('ConfigMap', `${s.dev}/app`);
  await s.delivers(s.dev, 'one');
  await s.edit({ outputs: OUTPUTS.map((output) => ({ ...output, labels: { new: 'label' } })) });
  await cluster.reports(s.app);
  await cluster.restart(() => cluster.patch('ConfigMap', `${s.dev}/app`, { data: { VALUE: 'drift' } }));
  await cluster.restart(() => cluster.delete('Secret', 'laminate-system/laminate-digest-key'));
  await restartsDone(s.dev, 'one');
  expect(await s.rollouts(s.web)).toBe(0);
});

test('without restart: true, or while suspended, nothing rolls', async () => {
  const s = await running();
  await s.edit({ defaults: { value: 'two' }, outputs: OUTPUTS.map(({ kind }) => ({ kind })) });
  await restartsDone(s.dev, 'two');
  await s.edit({ defaults: { value: 'three' }, outputs: OUTPUTS, suspend: true });
  await cluster.reports(s.app, 'Suspended');
  await restartsDone(s.dev, 'two');
  expect(await s.rollouts(s.web)).toBe(0);
});

test('a change made while the operator was down rolls once', async () => {
  const s = await running();
  await cluster.restart(() => s.edit({ defaults: { value: 'two' } }));
  await restartsDone(s.dev, 'two');
  await cluster.restart();
  expect(await s.rollouts(s.web)).toBe(1);
});

test.each([
  ['before the restart', { method: 'PATCH', path: '/deployments/' }, 'request'],
  ['after the restart, before its reply', { method: 'PATCH', path: '/deployments/' }, 'reply'],
  ['before the mark is cleared', { method: 'PATCH', path: '/configmaps/' }, 'request'],
] as const)('a crash %s still rolls exactly once', async (_name, match, stage) => {
  const s = await running();
  const fault = cluster.proxy.drop(match, stage);
  await s.edit({ defaults: { value: 'two' } });
  await expect.poll(() => fault.hits).toBeGreaterThan(0);
  await cluster.restart(() => fault.release(), 'SIGKILL');
  await restartsDone(s.dev, 'two');
  expect(await s.rollouts(s.web)).toBe(1);
});

test('a refused restart is reported and tried again', async () => {
  const s = await running();
  const refusal = cluster.proxy.answer({ method: 'PATCH', path: '/deployments/' }, 403);
  await s.edit({ defaults: { value: 'two' } });
  expect((await cluster.reports(s.app, 'WriteFailed')).problems[0].message).toContain(
    `cannot restart Deployment ${s.web}`,
  );
  refusal.release();
  await restartsDone(s.dev, 'two');
  await cluster.reports(s.app);
});

test('a flapping value is slowed down', async () => {
  const s = await running();
  for (let edit = 1; edit <= 5; edit++) {
    await s.edit({ defaults: { value: `v${edit}` } });
    await restartsDone(s.dev, `v${edit}`);
  }
  for (let edit = 6; edit <= 9; edit++) {
    await s.edit({ defaults: { value: `v${edit}` } });
    await s.delivers(s.dev, `v${edit}`);
    await cluster.settle();
  }
  await restartsDone(s.dev, 'v9');
  expect(await s.rollouts(s.web)).toBeLessThan(8);
});

test('digests are keyed: the same data has another digest under another key', async () => {
  const s = await running();
  const digest = async () =>
    (await cluster.get('Secret', `${s.dev}/app`)).metadata.annotations['laminate.dev/digest'].split('.')[1];
  const before = await digest();
  await cluster.restart(async () => {
    await cluster.delete('Secret', 'laminate-system/laminate-digest-key');
    await cluster.delete('Secret', `${s.dev}/app`);
  });
  expect(await digest()).not.toBe(before);
});

test('only so many roll at once', async () => {
  for (const { metadata } of JSON.parse(await cluster.plane.kubectl(['get', 'namespaces', '-o', 'json'])).items) {
    if (metadata.name.endsWith('-dev'))
      await cluster.plane.kubectl(['delete', 'deploy,sts,ds', '--all', '--wait=false', '-n', metadata.name]);
  }
  await cluster.operator.stop();
  await cluster.run(['--concurrent-rollouts=2']);
  const s = await cluster.scene('a', 'b', 'c');
  const keys = [s.a, s.b, s.c].map((namespace) => `${namespace}/web`);
  for (const namespace of [s.a, s.b, s.c]) await s.workload(namespace, 'web');
  await s.layer({ outputs: OUTPUTS });
  await cluster.reports(s.app);
  await s.edit({ defaults: { value: 'two' } });
  const rolled = async () =>
    (await Promise.all(keys.map(async (key) => ((await s.rollouts(key)) > 0 ? key : [])))).flat();
  await expect.poll(rolled).toHaveLength(2);
  await cluster.operator.stop();
  await (await cluster.run(['--concurrent-rollouts=2'])).idle();
  await cluster.reports(await s.layer({ outputs: [{ kind: 'ConfigMap' }] }, { name: 'later' }));
  await cluster.settle();
  expect(await rolled()).toHaveLength(2);
  await s.reportRollout((await rolled())[0], 'done');
  await expect.poll(rolled).toHaveLength(3);
});
