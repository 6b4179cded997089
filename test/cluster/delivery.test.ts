import { describe, expect, test } from 'vitest';
import { EVENT } from '../../src/kube/index.ts';
import { codes, condition, RESOURCES, useCluster } from '../support/cluster.ts';

const cluster = useCluster({ flags: ['--cluster-name=here'] });
const conditions = (status) => Object.fromEntries(status.conditions.map(({ type, status }) => [type, status]));

describe('an edit arrives', () => {
  test('from the layer, its base, its profile, a source and the namespace', async () => {
    const s = await cluster.scene('dev');
    await s.layer({ defaults: { _base: 'b1' }, outputs: undefined }, { name: 'base' });
    await s.namespace('dev', { tier: 'n1' });
    await s.profile('dev', { namespaces: { names: [s.dev] }, values: { word: 'p1' } });
    await cluster.put({ kind: 'ConfigMap', metadata: { namespace: s.dev, name: 'in' }, data: { word: 's1' } });
    await s.layer({
      extends: [{ name: 'base' }],
      defaults: { _own: 'l1', value: '${_own} ${_base} ${profile.word} ${_in.word} ${ctx.labels.tier}' },
      sources: [{ into: '_in', configMap: { name: 'in' } }],
    });
    await s.delivers(s.dev, 'l1 b1 p1 s1 n1');
    await s.edit({ defaults: { _own: 'l2' } });
    await s.delivers(s.dev, 'l2 b1 p1 s1 n1');
    await cluster.patch('ConfigLayer', `${s.home}/base`, { spec: { defaults: { _base: 'b2' } } });
    await s.delivers(s.dev, 'l2 b2 p1 s1 n1');
    await cluster.patch('EnvironmentProfile', s.dev, { spec: { values: { word: 'p2' } } });
    await s.delivers(s.dev, 'l2 b2 p2 s1 n1');
    await cluster.patch('ConfigMap', `${s.dev}/in`, { data: { word: 's2' } });
    await s.delivers(s.dev, 'l2 b2 p2 s2 n1');
    await s.namespace('dev', { tier: 'n2' });
    await s.delivers(s.dev, 'l2 b2 p2 s2 n2');
    expect((await cluster.reports(`${s.home}/base`, 'Base')).targets).toEqual({ total: 0, ready: 0 });
  });

  test('and a new namespace or a rotated Secret renders and writes that target only', async () => {
    const s = await cluster.scene();
    await s.profile('preview', {
      namespaces: { selector: { matchLabels: { group: s.prefix } } },
      allowSecrets: ['db'],
    });
    const add = async (name) => s.secret(await s.namespace(name, { group: s.prefix }), 'db', { value: name });
    for (const name of ['a', 'b', 'c', 'd']) await add(name);
    await s.layer({ sources: [{ secret: { name: 'db' } }], outputs: [{ kind: 'Secret' }] });
    await cluster.reports(s.app);
    await cluster.operator.idle();
    const work = async () => [
      await cluster.operator.metric('laminate_renders_total'),
      await cluster.operator.metric('laminate_output_writes_total'),
    ];
    const [renders, writes] = await work();

    await s.secret(s.name('b'), 'db', { value: 'rotated' });
    await expect.poll(() => cluster.data('Secret', `${s.name('b')}/app`)).toEqual({ VALUE: 'rotated' });
    await cluster.operator.idle();
    expect(await work()).toEqual([renders + 1, writes + 1]);

    await s.secret(await s.namespace('e'), 'db', { value: 'e' });
    await s.namespace('e', { group: s.prefix });
    await expect.poll(() => cluster.data('Secret', `${s.name('e')}/app`)).toEqual({ VALUE: 'e' });
    await cluster.operator.idle();
    expect(await work()).toEqual([renders + 2, writes + 2]);
  });
});

describe('status', () => {
  test('a bad edit is stalled, says how to mend it, and keeps the last good output while other targets go on', async () => {
    const s = await cluster.scene('dev', 'prod');
    await s.layer();
    const good = await cluster.reports(s.app);
    expect(conditions(good)).toEqual({ Ready: 'True', Valid: 'True' });
    expect(good).toMatchObject({ targets: { total: 2, ready: 2 }, problemCount: 0 });
    expect(good.outputs).toEqual(
      [s.dev, s.prod].map((name) => ({ kind: 'ConfigMap', name: 'app', namespace: name, environment: name })),
    );

    await s.edit({ defaults: { value: 'two' }, environments: { [s.prod]: { vlaue: 'x' } } });
    const bad = await cluster.reports(s.app, 'UndeclaredKey');
    expect(conditions(bad)).toEqual({ Ready: 'False', Valid: 'False', Stalled: 'True' });
    expect(bad.targets).toEqual({ total: 2, ready: 1 });
    const origin = `ConfigLayer ${s.app} environments.${s.prod}`;
    const message = expect.stringContaining('Did you mean "value"?');
    expect(bad.problems).toEqual([
      {
        code: 'UndeclaredKey',
        severity: 'Error',
        path: 'vlaue',
        origin,
        environment: s.prod,
        namespace: s.prod,
        message,
      },
    ]);
    expect([await s.value(s.dev), await s.value(s.prod)]).toEqual(['two', 'one']);
    expect(await cluster.plane.kubectl(['get', 'cl', '-n', s.home])).toMatch(
      /READY.*TARGETS.*MESSAGE.*AGE\napp +False +1 +2 +UndeclaredKey .*vlaue/,
    );
    await expect
      .poll(async () => await cluster.reports(s.prod, 'Resolved'))
      .toMatchObject({ chain: [s.prod], namespaces: 1, layers: 1, failingLayers: 1 });
    await expect
      .poll(async () =>
        (await cluster.client.list<any>(EVENT, { namespace: s.home })).map(({ type, reason }) => `${type} ${reason}`),
      )
      .toEqual(expect.arrayContaining(['Normal Delivered', 'Warning UndeclaredKey']));

    await s.edit({ environments: null });
    await cluster.plane.kubectl(['wait', '--for=condition=Ready', 'cl/app', '-n', s.home]);
    expect(await s.value(s.prod)).toBe('two');
    expect((await cluster.reports(s.app)).problems).toBeUndefined();
  });

  test('a new resource has observedGeneration -1, and the spec is stored as given', async () => {
    const s = await cluster.scene();
    const spec = { outputs: [{ kind: 'ConfigMap', files: [{ name: 'a.json' }] }] };
    const created = await cluster.put({ kind: 'ConfigLayer', metadata: { namespace: s.home, name: 'app' }, spec });
    expect(created.status).toEqual({ observedGeneration: -1 });
    await cluster.reports(s.app);
    expect(await cluster.get('ConfigLayer', s.app)).toMatchObject({ metadata: { generation: 1 } });
    expect((await cluster.get('ConfigLayer', s.app)).spec).toEqual(spec);
    expect((await cluster.get('ConfigLayer', s.app)).metadata.finalizers).toBeUndefined();
  });

  test('waiting for an input is not stalled, and one cause on many targets is one entry', async () => {
    const s = await cluster.scene('a', 'b');
    await s.layer({ sources: [{ configMap: { name: 'in' } }] });
    const waiting = await cluster.reports(s.app, 'SourceNotFound');
    expect(conditions(waiting)).toMatchObject({ Ready: 'False', Reconciling: 'True' });
    expect(condition(waiting, 'Stalled')).toBeUndefined();
    expect(waiting.problemCount).toBe(1);
    for (const namespace of [s.a, s.b]) await cluster.put({ kind: 'ConfigMap', metadata: { namespace, name: 'in' } });
    await cluster.reports(s.app);
  });

  test('lists 20 problems, errors first, and counts them all', async () => {
    const s = await cluster.scene('dev');
    const defaults = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`k${index}`, '${missing}']));
    await s.layer({ defaults, environments: { nowhere: {} } });
    const status = await cluster.reports(s.app, 'UnresolvedReference');
    expect([status.problemCount, new Set(codes(status)), status.problems.length]).toEqual([
      31,
      new Set(['UnresolvedReference']),
      20,
    ]);
  });

  test('sections that no target uses give warnings, which change no condition', async () => {
    const s = await cluster.scene('dev', 'prod');
    await s.layer({ targets: { environments: [s.dev] }, environments: { [s.prod]: { value: 1 }, [`${s.dev}x`]: {} } });
    const status = await cluster.reports(s.app);
    expect(status.problems.map(({ code, severity }) => `${severity} ${code}`).sort()).toEqual([
      'Warning TypeMismatch',
      'Warning UnknownEnvironment',
    ]);
    expect(conditions(status)).toEqual({ Ready: 'True', Valid: 'True' });
  });

  test.each([[[]], [['--server-side']]])(
    'a bare null is found after kubectl apply %s, on create and update',
    async (flags) => {
      const s = await cluster.scene('dev');
      const apply = (value) =>
        cluster.plane.apply(
          {
            apiVersion: 'laminate.dev/v1alpha1',
            kind: 'ConfigLayer',
            metadata: { name: 'app', namespace: s.home },
            spec: {
              defaults: { other: 1, value },
              environments: { [s.dev]: null },
              targets: {},
              outputs: [{ kind: 'ConfigMap' }],
            },
          },
          ...flags,
        );
      await apply(null);
      expect((await cluster.reports(s.app, 'BareNull')).problems[0].path).toBe('value');
      await apply('set');
      await cluster.reports(s.app);
      await apply(null);
      await cluster.reports(s.app, 'BareNull');
      expect(await s.value(s.dev)).toBe('set');
    },
  );

  test('the API server refuses at once what it can', async () => {
    const s = await cluster.scene();
    const refusal = (spec) => s.layer(spec).then(String, (error) => error.said);
    expect(await refusal({ sources: [{ into: 'a' }] })).toContain('exactly one of secret and configMap');
    expect(await refusal({ outputs: [{ kind: 'ConfigMap', type: 'Opaque' }] })).toContain('only a Secret has a type');
    expect(await refusal({ outputs: [{ kind: 'Secret', type: 'kubernetes.io/service-account-token' }] })).toContain(
      'never writes',
    );
    expect(await cluster.plane.kubectl(['explain', 'cl.spec.outputs.restart'])).toContain('Roll the Deployments');
  });

  test.each([{ conditions: null }, { observedGeneration: 0 }])('is written again after %j', async (status) => {
    const s = await cluster.scene('dev');
    await s.layer();
    await cluster.reports(s.app);
    await cluster.settle();
    for (const [kind, key, reason] of [
      ['ConfigLayer', s.app, 'Delivered'],
      ['EnvironmentProfile', s.dev, 'Resolved'],
    ]) {
      const { metadata } = await cluster.get(kind, key);
      await cluster.client.mergePatch(RESOURCES[kind], metadata, { status }, { subresource: 'status' });
      await cluster.reports(key, reason);
    }
  });

  test('a broken profile reports itself, and so do the layers in it', async () => {
    const s = await cluster.scene('dev');
    await s.layer();
    await cluster.reports(s.app);
    await cluster.patch('EnvironmentProfile', s.dev, { spec: { inherits: s.name('parent') } });
    await cluster.reports(s.dev, 'ProfileNotFound');
    await cluster.reports(s.app, 'ProfileNotFound');
    await s.profile('parent', { inherits: s.dev });
    expect(condition(await cluster.reports(s.dev, 'InheritanceCycle'), 'Stalled').status).toBe('True');
    await cluster.reports(s.app, 'InheritanceCycle');
    expect(await s.value(s.dev)).toBe('one');
  });
});

describe('targets', () => {
  test('a selector follows labels in both directions', async () => {
    const s = await cluster.scene();
    await s.profile('dev', {
      namespaces: { selector: { matchExpressions: [{ key: 'env', operator: 'In', values: [s.prefix] }] } },
    });
    const namespace = await s.namespace('a');
    await s.layer();
    const idle = await cluster.reports(s.app);
    expect(idle.targets.total).toBe(0);
    expect(condition(idle, 'Ready').message).toMatch(/^0 of 0 targets current\. .*namespaces exist/);
    await s.namespace('a', { env: s.prefix });
    await s.delivers(namespace, 'one');
    await s.namespace('a', { env: 'other' });
    await s.delivers(namespace, undefined);
  });

  test('a terminating namespace is passed over, and gets no finalizer', async () => {
    const s = await cluster.scene('a', 'b');
    await s.layer();
    await cluster.reports(s.app);
    await cluster.delete('Namespace', s.a);
    await cluster.delete('ConfigMap', `${s.a}/app`);
    await s.edit({ defaults: { value: 'two' } });
    await expect.poll(async () => (await cluster.reports(s.app)).targets).toEqual({ total: 1, ready: 1 });
    expect((await cluster.get('Namespace', s.a)).metadata.finalizers).toBeUndefined();
  });

  test('defaults are never written in place of a missing environment', async () => {
    const s = await cluster.scene();
    await s.layer({ targets: undefined }, { name: 'plain' });
    await s.layer({ targets: undefined, environments: { [s.name('dev')]: { value: 'dev' } } });
    await s.delivers(s.home, 'one', 'plain');
    expect(condition(await cluster.reports(s.app, 'NoEnvironment'), 'Stalled')).toBeUndefined();
    expect(await s.value(s.home)).toBeUndefined();
    await s.profile('dev', { namespaces: { names: [s.home] }, allowLayersFrom: undefined });
    await s.delivers(s.home, 'dev');
  });

  test('unrelated profiles on one namespace need a choice, and naming both renders both', async () => {
    const s = await cluster.scene('a');
    const b = await s.profile('b', { namespaces: { names: [s.a] } });
    await s.layer({ defaults: { value: '${ctx.environment}' } });
    await cluster.reports(s.app, 'AmbiguousEnvironment');
    await s.edit({ targets: { environments: [b] } });
    await s.delivers(s.a, b);
    await s.edit({ targets: { environments: [s.a, b] } });
    await cluster.reports(s.app, 'Conflict');
    expect(await s.value(s.a)).toBe(b);
    await s.edit({ outputs: [{ kind: 'ConfigMap', name: '${ctx.environment}' }] });
    await cluster.reports(s.app);
    expect([await s.value(s.a, s.a), await s.value(s.a, b), await s.value(s.a)]).toEqual([s.a, b, undefined]);
  });

  test('an environment is split into a child in place, and retired by emptying it', async () => {
    const s = await cluster.scene('prod');
    await s.layer({ defaults: { value: '${ctx.environment}' }, targets: { environments: [s.prod] } });
    await s.delivers(s.prod, s.prod);
    const { uid } = (await cluster.get('ConfigMap', `${s.prod}/app`)).metadata;
    const child = await s.profile('eu', { inherits: s.prod, namespaces: { names: [s.prod] } });
    await s.delivers(s.prod, child);
    await s.profile('eu', { inherits: s.prod });
    await s.delivers(s.prod, s.prod);
    expect((await cluster.get('ConfigMap', `${s.prod}/app`)).metadata.uid).toBe(uid);
    await s.profile('prod', { namespaces: {} });
    await s.delivers(s.prod, undefined);
  });

  test('a profile for another cluster is known, and selects nothing', async () => {
    const s = await cluster.scene();
    const [dev, prod] = [s.name('dev'), s.name('prod')];
    await s.profile('dev', { clusters: ['here'], namespaces: { names: [s.home] } });
    await s.profile('prod', { clusters: ['there'], namespaces: { names: [s.home] } });
    await s.layer({
      targets: { environments: [dev, prod] },
      environments: { [dev]: { value: 'dev' }, [prod]: { value: 'prod' } },
    });
    expect(await cluster.reports(s.app)).toMatchObject({ problemCount: 0, targets: { total: 1 } });
    expect(await s.value(s.home)).toBe('dev');
  });
});

describe('layers that read outputs', () => {
  const relay = (from, optional = true) => ({
    defaults: { _in: { VALUE: '' }, value: '${_in.VALUE}x' },
    targets: undefined,
    sources: [{ into: '_in', configMap: { name: from }, optional }],
  });

  test('follow them', async () => {
    const s = await cluster.scene();
    await s.layer(relay('app', false), { name: 'next' });
    await s.layer({ targets: undefined });
    await s.delivers(s.home, 'onex', 'next');
    await s.edit({ defaults: { value: 'two' } });
    await s.delivers(s.home, 'twox', 'next');
  });

  test('may not read their own', async () => {
    const s = await cluster.scene();
    await s.layer(relay('app'));
    await cluster.reports(s.app, 'ReferenceCycle');
    expect(await s.value(s.home)).toBeUndefined();
  });

  test('stop when it comes back through others, and go on when the ring is opened', async () => {
    const s = await cluster.scene();
    await s.layer(relay('c'), { name: 'a' });
    await s.delivers(s.home, 'x', 'a');
    await s.layer(relay('a'), { name: 'b' });
    await s.delivers(s.home, 'xx', 'b');
    await s.layer(relay('b'), { name: 'c' });
    await cluster.reports(`${s.home}/a`, 'ReferenceCycle');
    await cluster.settle();
    expect(await s.value(s.home, 'a')).toBe('x');
    await s.layer({ targets: undefined }, { name: 'b' });
    await s.delivers(s.home, 'onexx', 'a');
  });
});
