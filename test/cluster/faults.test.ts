import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CONFIG_MAP } from '../../src/kube/index.ts';
import { useCluster } from '../support/cluster.ts';

const cluster = useCluster({ manual: true, flags: ['--watch-timeout=2'] });

async function delivered(flags: string[] = [], options = {}) {
  await cluster.run(flags, options);
  const s = await cluster.scene('a', 'b');
  await s.layer();
  await cluster.reports(s.app);
  return s;
}

async function converges(s, value = 'two') {
  await s.edit({ defaults: { value } });
  await cluster.reports(s.app);
  expect([await s.value(s.a), await s.value(s.b)]).toEqual([value, value]);
}

async function wide(count: number) {
  const s = await cluster.scene();
  await s.profile('all', { namespaces: { selector: { matchLabels: { group: s.prefix } } } });
  await Promise.all(Array.from({ length: count }, (_, index) => s.namespace(`n${index}`, { group: s.prefix })));
  await s.layer();
  await cluster.reports(s.app);
  const values = async () =>
    (await cluster.client.list<any>(CONFIG_MAP, { fieldSelector: 'metadata.name=app' }))
      .filter(({ metadata }) => metadata.namespace.startsWith(`${s.prefix}-`))
      .map(({ data }) => data.VALUE);
  return Object.assign(s, { values });
}

describe('it converges after', () => {
  test('a silently dead watch, and shows the watch’s age meanwhile', async () => {
    const s = await delivered();
    const held = cluster.proxy.hold({ watch: true });
    cluster.proxy.stallWatches();
    await expect
      .poll(() => cluster.operator.metric('laminate_watch_age_seconds{resource="configlayers"'))
      .toBeGreaterThan(3);
    await expect.poll(async () => (await cluster.operator.get('/readyz')).status).toBe(503);
    held.release();
    await converges(s);
  });

  test('cut connections', async () => {
    const s = await delivered();
    cluster.proxy.drop({ method: 'PUT', count: 1 }, 'reply');
    cluster.proxy.cutConnections();
    await converges(s);
  });

  test('a 410, with a deletion and a source change in the gap', async () => {
    const s = await delivered();
    await s.secret(s.home, 'in', { value: 'old' });
    await s.layer(
      { targets: undefined, sources: [{ secret: { name: 'in' } }], outputs: [{ kind: 'Secret' }] },
      { name: 'reader' },
    );
    await cluster.reports(`${s.home}/reader`);
    const gone = cluster.proxy.answer({ watch: true }, 410);
    cluster.proxy.stallWatches();
    await cluster.delete('ConfigMap', `${s.a}/app`);
    await s.secret(s.home, 'in', { value: 'new' });
    cluster.proxy.expireWatches();
    gone.release();
    await s.delivers(s.a, 'one');
    await expect.poll(() => cluster.data('Secret', `${s.home}/reader`)).toEqual({ VALUE: 'new' });
  });

  test.each([[429, 1], [500], [503]])('writes answered with %i', async (status, retryAfter?) => {
    const s = await delivered();
    const fault = cluster.proxy.answer({ method: ['PUT', 'PATCH', 'POST'], count: 6 }, status, retryAfter);
    await converges(s);
    expect(fault.hits).toBe(6);
  });

  test('a restart of the API server', async () => {
    const s = await delivered(['--leader-elect', '--lease-duration=2']);
    await cluster.plane.restartApiServer(() => expect.poll(() => cluster.operator.log()).toContain('lost the Lease'));
    await converges(s);
    await cluster.operator.stop();
  });

  test('a rotated token', async () => {
    const { plane, proxy } = cluster;
    await plane.kubectl(['create', 'secret', 'generic', 'bound', '-n', 'laminate-system']);
    const tokenFile = `${plane.dir}/token`;
    writeFileSync(
      tokenFile,
      await plane.kubectl([
        'create',
        'token',
        'laminate',
        '-n',
        'laminate-system',
        '--bound-object-kind=Secret',
        '--bound-object-name=bound',
      ]),
    );
    const s = await delivered([], { kubeconfig: proxy.kubeconfigFor({ user: { tokenFile } }) });
    const since = proxy.log.length;
    await cluster.delete('Secret', 'laminate-system/bound');
    await expect.poll(() => proxy.log.slice(since).some(({ status }) => status === 401)).toBe(true);
    writeFileSync(tokenFile, cluster.token);
    await converges(s);
  });

  test('SIGKILL in mid-delivery', async () => {
    await cluster.run();
    const s = await wide(40);
    const held = cluster.proxy.hold({ method: 'PUT', skip: 10 });
    await s.edit({ defaults: { value: 'two' } });
    await expect.poll(async () => (await s.values()).filter((value) => value === 'two')).toHaveLength(10);
    await cluster.restart(() => held.release(), 'SIGKILL');
    await cluster.reports(s.app);
    expect(await s.values()).toEqual(Array(40).fill('two'));
  });
});

describe('one failure holds up nothing else', () => {
  test('a quota in one namespace', async () => {
    const s = await delivered();
    const quota = {
      apiVersion: 'v1',
      kind: 'ResourceQuota',
      metadata: { namespace: s.a, name: 'q' },
      spec: { hard: { secrets: '0' } },
    };
    await cluster.plane.apply(quota);
    await cluster.plane.kubectl([
      'patch',
      'quota',
      'q',
      '-n',
      s.a,
      '--subresource=status',
      '--type=merge',
      '-p',
      '{"status":{"hard":{"secrets":"0"},"used":{"secrets":"0"}}}',
    ]);
    await expect
      .poll(() =>
        cluster.plane.kubectl(['create', 'secret', 'generic', 'probe', '-n', s.a, '--dry-run=server']).catch(String),
      )
      .toContain('exceeded quota');
    await s.edit({ outputs: [{ kind: 'Secret' }] });
    const status = await cluster.reports(s.app, 'WriteFailed');
    expect(status).toMatchObject({
      targets: { total: 2, ready: 1 },
      problems: [{ namespace: s.a, message: expect.stringContaining('ResourceQuota') }],
    });
    await cluster.plane.kubectl(['delete', 'quota', 'q', '-n', s.a]);
    await cluster.reports(s.app);
  });

  test('an admission policy whose message quotes the Secret', async () => {
    const s = await delivered();
    const metadata = { name: s.prefix };
    const matchConstraints = {
      resourceRules: [{ apiGroups: [''], apiVersions: ['v1'], operations: ['CREATE'], resources: ['secrets'] }],
    };
    const validations = [
      { expression: `object.metadata.namespace != '${s.a}'`, messageExpression: "'refused ' + object.data.VALUE" },
    ];
    const apiVersion = 'admissionregistration.k8s.io/v1';
    await cluster.plane.apply([
      { apiVersion, kind: 'ValidatingAdmissionPolicy', metadata, spec: { matchConstraints, validations } },
      {
        apiVersion,
        kind: 'ValidatingAdmissionPolicyBinding',
        metadata,
        spec: { policyName: s.prefix, validationActions: ['Deny'] },
      },
    ]);
    const quoted = Buffer.from('hunter2').toString('base64');
    await expect
      .poll(() =>
        cluster.plane
          .kubectl([
            'create',
            'secret',
            'generic',
            'probe',
            '--from-literal=VALUE=hunter2',
            '-n',
            s.a,
            '--dry-run=server',
          ])
          .catch(String),
      )
      .toContain(quoted);
    await s.secret(s.home, 'in', { value: 'hunter2' });
    await s.edit({ sources: [{ secret: { name: 'in' }, from: 'Layer' }], outputs: [{ kind: 'Secret' }] });
    const status = await cluster.reports(s.app, 'WriteFailed');
    expect(status.problems[0].message).toContain(`ValidatingAdmissionPolicy '${s.prefix}'`);
    expect(status.targets.ready).toBe(1);
    expect(
      JSON.stringify(status) +
        cluster.operator.log() +
        (await cluster.plane.kubectl(['get', 'events', '-A', '-o', 'json'])),
    ).not.toContain(quoted);
    await cluster.delete('ConfigLayer', s.app);
  });

  test('a layer whose writes hang, and whose status is written only now and then', async () => {
    const small = await delivered();
    const big = await wide(40);
    const statusWrites = () => cluster.proxy.requests({ path: `${big.home}/configlayers/app/status` }).length;
    const before = statusWrites();
    const held = cluster.proxy.hold({ method: 'PUT', path: `/${big.prefix}-` });
    await big.edit({ defaults: { value: 'two' } });
    await expect.poll(() => held.hits).toBeGreaterThanOrEqual(16);
    await converges(small);
    await cluster.reports(big.app, 'Progressing');
    held.release();
    await cluster.reports(big.app);
    expect(statusWrites() - before).toBeLessThanOrEqual(3);
  });

  test('a layer that runs into a limit on every target', async () => {
    const small = await delivered();
    const big = await wide(20);
    await big.edit({
      defaults: {
        _l: Array.from({ length: 200 }, (_, index) => index),
        value: '${_l.all(a, _l.all(b, _l.all(c, true)))}',
      },
    });
    await converges(small);
    await cluster.reports(big.app, 'LimitExceeded');
    await cluster.delete('ConfigLayer', big.app);
  });
});

describe('it does not delete on doubt', () => {
  test('a failed list is not "no layers"', async () => {
    const s = await delivered();
    await cluster.operator.stop();
    const fault = cluster.proxy.answer(
      { path: (path, { query }) => path.endsWith('/configlayers') && query.get('limit') !== '1' },
      500,
    );
    await cluster.run([], { wait: false });
    await expect.poll(() => fault.hits).toBeGreaterThan(4);
    expect((await cluster.operator.get('/readyz')).status).toBe(503);
    expect(await s.value(s.a)).toBe('one');
  });

  test('a namespace that moved to a profile whose watch is behind', async () => {
    await cluster.run(['--watch-timeout=50']);
    const s = await cluster.scene();
    const namespace = await s.namespace('a', { old: s.prefix });
    await s.profile('dev', { namespaces: { selector: { matchLabels: { old: s.prefix } } } });
    await s.layer();
    await cluster.reports(s.app);
    const { uid } = (await cluster.get('ConfigMap', `${namespace}/app`)).metadata;
    cluster.proxy.stallWatches({ path: 'environmentprofiles' });
    await s.profile('dev', { namespaces: { names: [namespace] } });
    await s.namespace('a');
    await expect
      .poll(() => cluster.proxy.requests({ method: 'GET', path: new RegExp(`/namespaces/${namespace}$`) }).length)
      .toBeGreaterThan(1);
    cluster.proxy.expireWatches({ path: 'environmentprofiles' });
    await cluster.settle();
    expect((await cluster.get('ConfigMap', `${namespace}/app`)).metadata.uid).toBe(uid);
  });

  test('a layer that was deleted and made again while its watch is behind', async () => {
    const s = await delivered(['--watch-timeout=50']);
    const { uid } = (await cluster.get('ConfigMap', `${s.a}/app`)).metadata;
    const read = cluster.proxy.hold({ method: 'GET', path: `${s.home}/configlayers/app` });
    await cluster.delete('ConfigLayer', s.app);
    await expect.poll(() => read.hits).toBe(1);
    cluster.proxy.stallWatches({ path: 'configlayers' });
    await s.layer();
    read.release();
    await expect
      .poll(() => cluster.proxy.requests({ method: 'GET', path: `${s.home}/configlayers/app` }).length)
      .toBeGreaterThan(2);
    expect((await cluster.get('ConfigMap', `${s.a}/app`)).metadata.uid).toBe(uid);
  });

  test('an operator started without its cluster’s name', async () => {
    const s = await delivered(['--cluster-name=fra']);
    await cluster.patch('EnvironmentProfile', s.a, { spec: { clusters: ['fra'] } });
    await cluster.restart();
    expect(await s.value(s.a)).toBe('one');
  });
});
