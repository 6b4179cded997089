import { hostname } from 'node:os';
import { describe, expect, test } from 'vitest';
import { EVENT } from '../../src/kube/index.ts';
import { codes, useCluster } from '../support/cluster.ts';

const cluster = useCluster();
const metadataOf = async (key, kind = 'ConfigMap') => (await cluster.get(kind, key)).metadata;

async function delivered(spec = {}) {
  const s = await cluster.scene('dev');
  await s.layer(spec);
  await cluster.reports(s.app);
  return Object.assign(s, { output: `${s.dev}/app` });
}

describe('marks', () => {
  test('outputs record their layer, and carry nothing of the layer’s own labels or annotations', async () => {
    const s = await cluster.scene('dev');
    await s.profile('dev', { namespaces: { names: [s.dev, s.home] } });
    await s.layer(
      {},
      { labels: { 'app.kubernetes.io/instance': 'argo' }, annotations: { 'argocd.argoproj.io/tracking-id': 'x' } },
    );
    await cluster.reports(s.app);
    const [away, home] = [await metadataOf(`${s.dev}/app`), await metadataOf(s.app)];
    expect(away.labels).toEqual({ 'app.kubernetes.io/managed-by': 'laminate' });
    expect(away.annotations).toMatchObject({
      'laminate.dev/layer': s.app,
      'laminate.dev/environment': s.dev,
      'laminate.dev/deletion-policy': 'Delete',
    });
    expect(Object.keys(away.annotations).filter((key) => !key.startsWith('laminate.dev/'))).toEqual([]);
    expect([away.ownerReferences, away.finalizers, away.managedFields.map(({ manager }) => manager)]).toEqual([
      undefined,
      undefined,
      ['laminate'],
    ]);
    expect(home.ownerReferences).toMatchObject([
      { kind: 'ConfigLayer', uid: (await metadataOf(s.app, 'ConfigLayer')).uid },
    ]);
  });

  test('labels and annotations that others add stay, and ours go when they leave the spec', async () => {
    const s = await delivered({ outputs: [{ kind: 'ConfigMap', labels: { mine: 'a' }, annotations: { mine: 'a' } }] });
    await cluster.patch('ConfigMap', s.output, { metadata: { labels: { theirs: 'b' }, annotations: { theirs: 'b' } } });
    await s.edit({ defaults: { value: 'two' }, outputs: [{ kind: 'ConfigMap' }] });
    await s.delivers(s.dev, 'two');
    const { labels, annotations } = await metadataOf(s.output);
    expect([labels.theirs, annotations.theirs, labels.mine, annotations.mine]).toEqual([
      'b',
      'b',
      undefined,
      undefined,
    ]);
  });
});

describe('conflicts', () => {
  test('an object that is not ours is untouched until it is annotated, then replaced in place', async () => {
    const s = await cluster.scene('dev');
    const key = `${s.dev}/app`;
    await cluster.plane.apply({
      apiVersion: 'v1',
      kind: 'ConfigMap',
      metadata: { namespace: s.dev, name: 'app' },
      data: { theirs: 'x' },
    });
    const before = await metadataOf(key);
    await s.layer({ outputs: [{ kind: 'Secret' }, { kind: 'ConfigMap' }] });
    expect((await cluster.reports(s.app, 'Conflict')).problems[0].message).toContain(`laminate.dev/adopt=${s.app}`);
    expect([await metadataOf(key), await cluster.get('Secret', key)]).toEqual([before, undefined]);

    await cluster.patch('ConfigMap', key, { metadata: { annotations: { 'laminate.dev/adopt': s.app } } });
    await cluster.reports(s.app);
    expect(await cluster.data('ConfigMap', key)).toEqual({ VALUE: 'one' });
    expect(await metadataOf(key)).toMatchObject({ uid: before.uid, annotations: before.annotations });
  });

  test('of two layers the owner keeps the object, until it lets go or hands it over', async () => {
    const s = await delivered();
    const rival = await s.layer(
      { defaults: { value: 'rival' }, outputs: [{ kind: 'ConfigMap', name: 'app' }] },
      { name: 'rival' },
    );
    await cluster.reports(rival, 'Conflict');
    await cluster.reports(s.app);
    expect(await s.value(s.dev)).toBe('one');

    await cluster.patch('ConfigMap', s.output, { metadata: { annotations: { 'laminate.dev/adopt': rival } } });
    await cluster.reports(rival);
    await cluster.reports(s.app, 'Conflict');
    expect(await s.value(s.dev)).toBe('rival');
    await cluster.delete('ConfigLayer', rival);
    await s.delivers(s.dev, 'one');
  });

  test('a copy that someone made of an output is not pruned', async () => {
    const s = await delivered();
    const { labels, annotations } = await metadataOf(s.output);
    await cluster.put({
      kind: 'ConfigMap',
      metadata: { namespace: s.dev, name: 'backup', labels, annotations },
      data: { VALUE: 'kept' },
    });
    await cluster.delete('ConfigLayer', s.app);
    await s.delivers(s.dev, undefined);
    await cluster.settle();
    expect(await s.value(s.dev, 'backup')).toBe('kept');
  });
});

describe('drift', () => {
  test.each([
    ['an edit', (key) => cluster.patch('ConfigMap', key, { data: { VALUE: 'edited' } })],
    ['an added key', (key) => cluster.patch('ConfigMap', key, { binaryData: { extra: 'AA==' } })],
    ['a removed label', (key) => cluster.patch('ConfigMap', key, { metadata: { labels: null } })],
    [
      'all marks removed',
      (key) => cluster.patch('ConfigMap', key, { metadata: { labels: null, annotations: null }, data: null }),
    ],
    ['deletion', (key) => cluster.delete('ConfigMap', key)],
  ])('%s is repaired', async (_name, damage) => {
    const s = await delivered();
    const essence = async () => {
      const object = await cluster.get('ConfigMap', s.output);
      return [object?.data, object?.binaryData, object?.metadata.labels, object?.metadata.annotations];
    };
    const before = await essence();
    await damage(s.output);
    await expect.poll(essence).toEqual(before);
  });

  test('a fight is slowed down and names the other side, but a real edit still goes through', async () => {
    const s = await delivered();
    const rival = cluster.client.with({ fieldManager: 'other-controller' });
    const resource = { apiVersion: 'v1', kind: 'ConfigMap', plural: 'configmaps', namespaced: true };
    for (let round = 0; round < 12; round++) {
      await s.delivers(s.dev, 'one');
      await rival.mergePatch(resource, { namespace: s.dev, name: 'app' }, { data: { VALUE: 'theirs' } });
    }
    expect((await cluster.reports(s.app, 'Conflict')).problems[0].message).toContain(
      '"other-controller" keeps changing it',
    );
    await s.edit({ defaults: { value: 'two' } });
    await s.delivers(s.dev, 'two');
  });

  test('an output made immutable is left while it is right, and replaced when it must change', async () => {
    const s = await delivered();
    const { metadata } = await cluster.patch('ConfigMap', s.output, { immutable: true });
    await cluster.settle();
    expect((await metadataOf(s.output)).resourceVersion).toBe(metadata.resourceVersion);
    await s.edit({ defaults: { value: 'two' } });
    await s.delivers(s.dev, 'two');
  });

  test('a Secret’s type changes by replacement, but only if the new one is admitted', async () => {
    const s = await delivered({
      defaults: { username: 'u' },
      outputs: [{ kind: 'Secret', env: { keyCase: 'preserve' } }],
    });
    const retype = (type) => s.edit({ outputs: [{ kind: 'Secret', type, env: { keyCase: 'preserve' } }] });
    await retype('kubernetes.io/tls');
    await cluster.reports(s.app, 'InvalidOutput');
    const refusal = cluster.proxy.answer({ method: 'POST', path: `${s.dev}/secrets` }, 403);
    await retype('kubernetes.io/basic-auth');
    await cluster.reports(s.app, 'WriteFailed');
    expect((await cluster.get('Secret', s.output)).type).toBe('Opaque');
    refusal.release();
    await cluster.reports(s.app);
    expect((await cluster.get('Secret', s.output)).type).toBe('kubernetes.io/basic-auth');
  });
});

describe('deleted', () => {
  test('when the output is renamed, but not before the new one exists', async () => {
    const s = await delivered();
    const refusal = cluster.proxy.answer({ method: 'POST', path: `${s.dev}/configmaps` }, 403);
    await s.edit({ outputs: [{ kind: 'ConfigMap', name: 'renamed' }] });
    await cluster.reports(s.app, 'WriteFailed');
    expect(await s.value(s.dev)).toBe('one');
    refusal.release();
    await s.delivers(s.dev, undefined);
    expect(await s.value(s.dev, 'renamed')).toBe('one');
  });

  test.each([
    ['it is removed from the spec', (s) => s.edit({ outputs: null })],
    ['the namespace leaves the targets', (s) => s.edit({ targets: { environments: [] } })],
    ['the namespace leaves the environment', (s) => s.profile('dev', {})],
    ['the layer is deleted', (s) => cluster.delete('ConfigLayer', s.app)],
    [
      'the layer is deleted while the operator is down',
      (s) => cluster.restart(() => cluster.delete('ConfigLayer', s.app)),
    ],
  ])('when %s', async (_name, act) => {
    const s = await delivered();
    await act(s);
    await s.delivers(s.dev, undefined);
  });
});

describe('kept', () => {
  test('when a base or a source goes missing, even in a namespace that the same edit drops', async () => {
    const s = await delivered();
    await s.edit({ sources: [{ configMap: { name: 'gone' } }], outputs: [{ kind: 'ConfigMap', name: 'renamed' }] });
    await cluster.reports(s.app, 'SourceNotFound');
    await s.edit({ extends: [{ name: 'gone' }], targets: { environments: [] } });
    await cluster.reports(s.app, 'LayerNotFound');
    await cluster.settle();
    expect(await s.value(s.dev)).toBe('one');
  });

  test('when its profile is deleted, and not rewritten from the parent', async () => {
    const s = await cluster.scene('prod');
    const child = await s.profile('eu', { inherits: s.prod, namespaces: { names: [s.prod] } });
    await s.layer({ defaults: { value: '${ctx.environment}' } });
    await s.delivers(s.prod, child);
    await cluster.delete('EnvironmentProfile', child);
    await cluster.reports(s.app, 'ProfileNotFound');
    await cluster.delete('EnvironmentProfile', s.prod);
    await cluster.restart();
    expect(await s.value(s.prod)).toBe(child);
  });

  test.each([
    [
      'its environment no longer admits the layer',
      (s) => s.profile('dev', { namespaces: { names: [s.dev] }, allowLayersFrom: undefined }),
    ],
    [
      'a child that does not admit it takes the namespace',
      (s) => s.profile('child', { inherits: s.dev, namespaces: { names: [s.dev] }, allowLayersFrom: undefined }),
    ],
  ])('for good when %s', async (_name, withdraw) => {
    const s = await delivered();
    const before = await metadataOf(s.output);
    await withdraw(s);
    await expect
      .poll(async () => codes((await cluster.get('ConfigLayer', s.app)).status))
      .toContain('TargetNotAllowed');
    await s.edit({ defaults: { value: 'two' } });
    await cluster.delete('ConfigLayer', s.app);
    await cluster.settle();
    await cluster.restart(async () => {
      await cluster.delete('EnvironmentProfile', s.name('child'));
      await s.profile('dev', { namespaces: { names: [s.dev] } });
    });
    expect(await metadataOf(s.output), 'even once consent is back').toEqual(before);
  });

  test('under Orphan, which is recorded even while the layer is failing or suspended', async () => {
    const s = await cluster.scene();
    await s.layer({ targets: undefined });
    await cluster.reports(s.app);
    await s.edit({ deletionPolicy: 'Orphan', suspend: true, defaults: { value: '${broken}' } });
    await cluster.reports(s.app, 'UnresolvedReference');
    const { annotations, ownerReferences } = await metadataOf(s.app);
    expect([annotations['laminate.dev/deletion-policy'], ownerReferences]).toEqual(['Orphan', undefined]);
    await cluster.restart(() => cluster.delete('ConfigLayer', s.app));
    expect(await s.value(s.home)).toBe('one');
  });

  test('under Orphan set a moment before the deletion', async () => {
    const s = await delivered();
    const held = cluster.proxy.hold({ method: ['PUT', 'PATCH'], path: s.dev });
    await s.edit({ deletionPolicy: 'Orphan' });
    await cluster.delete('ConfigLayer', s.app);
    held.release();
    await cluster.settle();
    expect((await metadataOf(s.output)).annotations['laminate.dev/deletion-policy']).toBe('Orphan');
  });

  test('while suspended: no write, no repair, no pruning', async () => {
    const s = await delivered({ outputs: [{ kind: 'ConfigMap' }, { kind: 'ConfigMap', name: 'second' }] });
    await s.edit({ suspend: true, defaults: { value: 'two' }, outputs: [{ kind: 'ConfigMap' }] });
    await cluster.reports(s.app, 'Suspended');
    await cluster.patch('ConfigMap', s.output, { data: { VALUE: 'by hand' } });
    await cluster.settle();
    expect([await s.value(s.dev), await s.value(s.dev, 'second')]).toEqual(['by hand', 'one']);
    await s.edit({ suspend: false });
    await cluster.reports(s.app);
    expect([await s.value(s.dev), await s.value(s.dev, 'second')]).toEqual(['two', undefined]);
  });
});

test('steady state writes nothing, also after a restart, and with a lost digest key', async () => {
  const s = await delivered({ outputs: [{ kind: 'ConfigMap' }, { kind: 'Secret' }] });
  await cluster.put({ kind: 'ConfigMap', metadata: { namespace: s.dev, name: 'taken' } });
  await cluster.reports(await s.layer({}, { name: 'taken' }), 'Conflict');
  await cluster.reports(
    await s.layer({ defaults: { value: '${nothing}' } }, { name: 'broken' }),
    'UnresolvedReference',
  );
  // Lets the fight above end, and the profiles' counts catch up.
  await expect.poll(async () => (await cluster.get('EnvironmentProfile', s.dev)).status.layers).toBe(3);
  await cluster.restart();
  const writes = await cluster.plane.writeCount();
  cluster.proxy.expireWatches();
  await expect.poll(() => cluster.proxy.openWatches()).toBeGreaterThanOrEqual(12);
  await cluster.operator.idle();
  await cluster.restart();
  expect(await cluster.plane.writeCount()).toBe(writes);

  await cluster.restart(() => cluster.delete('Secret', 'laminate-system/laminate-digest-key'));
  expect(await cluster.plane.writeCount(), 'the deletion, and the new key').toBe(writes + 2);
});

test('Events name their reporter and their time, and kubectl finds them', async () => {
  const from = Date.now();
  const s = await delivered();
  const events = () => cluster.client.list<any>(EVENT, { namespace: s.home, fieldSelector: 'reason=Delivered' });
  await expect.poll(events).not.toEqual([]);
  const [{ metadata, involvedObject, reportingComponent, reportingInstance }] = await events();
  expect([reportingComponent, reportingInstance]).toEqual(['laminate', hostname()]);
  expect(Number(BigInt(`0x${metadata.name.split('.').at(-1)}`) / 1_000_000n)).toBeGreaterThan(from - 60_000);
  const shown = await cluster.plane.kubectl(['events', '-n', s.home, `--for=configlayer/${involvedObject.name}`]);
  expect(shown).toMatch(/Normal +Delivered .* Wrote \d/);
});

test('a layer that keeps changing does not flood Events', async () => {
  const s = await delivered();
  for (let edit = 0; edit < 30; edit++) {
    await s.edit({ defaults: { value: `v${edit}` } });
    await cluster.reports(s.app);
  }
  expect((await cluster.client.list(EVENT, { namespace: s.home })).length).toBeLessThan(20);
});
