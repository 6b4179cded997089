import { expect, test } from 'vitest';
import { codes, useCluster } from '../support/cluster.ts';

const cluster = useCluster();
const messages = (status) => status.problems.map(({ message }) => message).join('\n');
const secretLayer = (source) => ({ sources: [source], outputs: [{ kind: 'Secret' }] });

test('writing needs allowLayersFrom, by exact name, and it is not inherited', async () => {
  const s = await cluster.scene('dev', 'parent');
  await s.profile('dev', {
    inherits: s.parent,
    namespaces: { names: [s.dev] },
    allowLayersFrom: { names: [s.home.slice(0, -1), `${s.home}2`] },
  });
  await s.layer({ targets: { namespaces: { names: [s.dev] } } });
  await cluster.reports(s.app, 'TargetNotAllowed');
  await s.edit({ targets: { namespaces: null, environments: [s.dev] } });
  await cluster.reports(s.app, 'TargetNotAllowed');
  expect(await s.value(s.dev)).toBeUndefined();

  await cluster.patch('EnvironmentProfile', s.dev, {
    spec: { allowLayersFrom: { selector: { matchLabels: { team: s.prefix } } } },
  });
  await s.namespace('home', { team: s.prefix });
  await s.delivers(s.dev, 'one');
});

test('a layer learns nothing about a namespace that does not admit it', async () => {
  const s = await cluster.scene('open');
  await s.namespace('closed', { group: s.prefix });
  await s.profile('hidden', {
    namespaces: { names: [s.name('closed')] },
    allowLayersFrom: undefined,
    values: { word: 'classified' },
    rules: [{ rule: 'false', message: 'classified' }],
  });
  await s.layer({ targets: { namespaces: { names: [s.name('closed'), s.name('absent')] } } });
  const [closed, absent] = (await cluster.reports(s.app, 'TargetNotAllowed')).problems;
  expect(closed.message.replace('closed', 'absent').replace('[0]', '[1]')).toBe(absent.message);

  await s.layer({ environments: { [s.name('hiddn')]: {} } });
  const status = await cluster.reports(s.app);
  expect(status.targets.total).toBe(1);
  expect(JSON.stringify(status)).not.toMatch(/closed|hidden/);

  await s.layer({ environments: { [s.name('hidden')]: { value: '${int(profile.word)}' } } });
  expect((await cluster.reports(s.app)).problemCount).toBe(0);
});

test('a Secret needs allowSecrets as well, and missing looks like not allowed', async () => {
  const s = await cluster.scene('dev');
  await s.layer(secretLayer({ secret: { name: 'shop-db' } }));
  const missing = await cluster.reports(s.app, 'SourceNotFound');
  await s.secret(s.dev, 'shop-db', { value: 'hunter2' });
  await cluster.patch('EnvironmentProfile', s.dev, { spec: { allowSecrets: ['shop', 'other-*'] } });
  await cluster.settle();
  expect(messages(await cluster.reports(s.app, 'SourceNotFound'))).toBe(messages(missing));
  expect(cluster.proxy.requests({ path: `${s.dev}/secrets/shop-db` })).toEqual([]);

  await cluster.patch('EnvironmentProfile', s.dev, { spec: { allowSecrets: ['sh*-*'] } });
  await expect.poll(() => cluster.data('Secret', `${s.dev}/app`)).toEqual({ VALUE: 'hunter2' });
});

test('a name with placeholders is checked after they are filled in', async () => {
  const s = await cluster.scene('dev');
  await s.secret(s.dev, `db-${s.dev}`, { value: 'x' });
  await cluster.patch('EnvironmentProfile', s.dev, { spec: { allowSecrets: ['db-${ctx.environment}'] } });
  await s.layer(secretLayer({ secret: { name: 'db-${ctx.environment}' } }));
  await cluster.reports(s.app, 'SourceNotFound');
  await cluster.patch('EnvironmentProfile', s.dev, { spec: { allowSecrets: [`db-${s.dev}`] } });
  await cluster.reports(s.app);
});

test('tokens are never read or adopted, even in its own namespace', async () => {
  const s = await cluster.scene();
  const annotations = { 'kubernetes.io/service-account.name': 'default', 'laminate.dev/adopt': s.app };
  await s.secret(
    s.home,
    'token',
    { value: 'jwt' },
    { type: 'kubernetes.io/service-account-token', metadata: { namespace: s.home, name: 'token', annotations } },
  );
  await s.secret(s.home, 'boot', { value: 'jwt' }, { type: 'bootstrap.kubernetes.io/token' });
  for (const name of ['token', 'boot']) {
    await s.layer({ ...secretLayer({ secret: { name } }), targets: undefined });
    await cluster.reports(s.app, 'SourceNotFound');
  }
  await s.layer({ targets: undefined, outputs: [{ kind: 'Secret', name: 'token' }] });
  await cluster.reports(s.app, 'Conflict');
});

test('extending needs shareWith on every base, naming the rendered layer’s namespace', async () => {
  const s = await cluster.scene('dev');
  const [platform, root] = [await s.namespace('platform'), await s.namespace('root')];
  await s.layer({ defaults: {}, extends: [{ name: 'base', namespace: platform }] });
  const missing = await cluster.reports(s.app, 'LayerNotFound');
  const deep = await s.layer(
    { outputs: undefined, defaults: { value: 'deep' }, shareWith: { names: [platform] } },
    { namespace: root, name: 'deep' },
  );
  const base = await s.layer(
    { outputs: undefined, defaults: {}, extends: [{ name: 'deep', namespace: root }] },
    { namespace: platform, name: 'base' },
  );
  await s.layer({ outputs: undefined }, { namespace: platform, name: 'bases' });
  await cluster.settle();
  expect(messages(await cluster.reports(s.app, 'LayerNotFound'))).toBe(messages(missing));

  await cluster.patch('ConfigLayer', base, { spec: { shareWith: { names: [s.home] } } });
  await expect.poll(async () => messages(await cluster.reports(s.app, 'LayerNotFound'))).toContain(`names ${deep}`);
  await cluster.patch('ConfigLayer', deep, { spec: { shareWith: { selector: {} } } });
  await s.delivers(s.dev, 'deep');
});

test('a base’s own Secret needs shared: true; its ConfigMap does not', async () => {
  const s = await cluster.scene('dev');
  const platform = await s.namespace('platform');
  await s.secret(platform, 'key', { value: 'hunter2' });
  await cluster.put({ kind: 'ConfigMap', metadata: { namespace: platform, name: 'in' }, data: { other: 'plain' } });
  const base = (shared) =>
    s.layer(
      {
        outputs: undefined,
        defaults: { value: '', other: '' },
        shareWith: { names: [s.home] },
        sources: [
          { configMap: { name: 'in' }, from: 'Layer' },
          { secret: { name: 'key' }, from: 'Layer', shared },
        ],
      },
      { namespace: platform, name: 'base' },
    );
  await base(false);
  await s.layer({ extends: [{ name: 'base', namespace: platform }], outputs: [{ kind: 'Secret' }] });
  expect(codes(await cluster.reports(s.app, 'SourceNotFound'))).toHaveLength(1);
  await base(true);
  await expect.poll(() => cluster.data('Secret', `${s.dev}/app`)).toEqual({ OTHER: 'plain', VALUE: 'hunter2' });
});

test('a profile’s sources are open to the layers rendered in it, and stay secret', async () => {
  const s = await cluster.scene('dev');
  const vault = await s.namespace('vault');
  await s.secret(vault, 'smtp', { password: 'hunter2' });
  await cluster.patch('EnvironmentProfile', s.dev, {
    spec: { sources: [{ namespace: vault, secret: { name: 'smtp' }, into: 'smtp' }] },
  });
  await s.layer({ defaults: { value: '${profile.smtp.password}' } });
  expect(JSON.stringify(await cluster.reports(s.app, 'SecretLeak'))).not.toContain('hunter2');
  await s.edit({ outputs: [{ kind: 'Secret' }] });
  await expect.poll(() => cluster.data('Secret', `${s.dev}/app`)).toEqual({ VALUE: 'hunter2' });
  expect(await s.value(s.dev)).toBeUndefined();
});

test('the rules of every profile that selects a namespace apply, whichever the layer chooses', async () => {
  const s = await cluster.scene('dev');
  await s.profile('policy', {
    namespaces: { names: [s.dev] },
    allowLayersFrom: undefined,
    values: { word: 'one' },
    rules: [{ rule: 'value != profile.word' }],
  });
  await s.layer({ targets: { environments: [s.dev] } });
  await cluster.reports(s.app, 'RuleViolation');
  await s.edit({ defaults: { value: 'two' } });
  await s.delivers(s.dev, 'two');
});
