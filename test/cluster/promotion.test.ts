import { execFile, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { LAYER_RESOURCE } from '../../src/api/names.ts';
import { connect, CONTROLLER_REVISION } from '../../src/kube/index.ts';
import { codes, condition, useCluster } from '../support/cluster.ts';
import { laminate, program, ROOT } from '../support/program.ts';

const cluster = useCluster({
  flags: ['--restart-delay=0.1'],
  users: [
    { name: 'dev', groups: ['system:masters'] },
    { name: 'oncall' },
    { name: 'lead', groups: ['system:masters', 'laminate-approvers'] },
  ],
});
const cli = (...args: string[]) =>
  promisify(execFile)(process.execPath, [program(), ...args], {
    cwd: ROOT,
    env: { ...process.env, KUBECONFIG: cluster.plane.kubeconfig },
  });
const stored = async (layer) =>
  (await cluster.client.list<any>(CONTROLLER_REVISION)).filter(
    ({ metadata }) => metadata.annotations['laminate.dev/layer'] === layer,
  );

/** Waits until an environment waits for this, or with no argument, until it is on the newest revision. */
async function gate(layer, environment, waitingFor?) {
  let entry;
  const read = async () => {
    const { metadata, status } = await cluster.get('ConfigLayer', layer);
    entry = { ...status.environments?.find(({ name }) => name === environment), revision: status.revision };
    const isFinal =
      status.observedGeneration === metadata.generation && condition(status, 'Ready').reason !== 'Progressing';
    return isFinal && (entry.waitingFor ?? (entry.live === status.revision ? 'open' : 'behind'));
  };
  await expect.poll(read).toBe(waitingFor ?? 'open');
  return entry;
}

/** staging and prod, both on "one", and then `promotion` on prod. */
async function gated(promotion: object = { approval: 'Manual' }, spec = {}) {
  const s = await cluster.scene('staging', 'prod');
  await s.layer(spec);
  const { live: first } = await gate(s.app, s.prod);
  await cluster.patch('EnvironmentProfile', s.prod, { spec: { promotion: { after: [s.staging], ...promotion } } });
  await cluster.settle();
  const annotate = (kind, revision, environment = s.prod) =>
    cluster.patch('ConfigLayer', s.app, {
      metadata: { annotations: { [`${kind}.laminate.dev/${environment}`]: revision } },
    });
  const hold = async (edit: object = { defaults: { value: 'two' } }) => (
    await s.edit(edit),
    (await gate(s.app, s.prod, 'Approval')).waiting
  );
  return Object.assign(s, { first, annotate, hold });
}

test('the documented example walks an edit through dev, staging and two production waves, and back', async () => {
  const lines = /```sh\n(.*?)```/s
    .exec(readFileSync(`${ROOT}/docs/promotion.md`, 'utf8'))![1]
    .trim()
    .split('\n');
  const next = async () => {
    const [command, ...args] = lines
      .shift()!
      .split(' ')
      .map((word) => word.replaceAll("'", '').replace(/^deploy/, `${ROOT}/deploy`));
    return command === 'kubectl' ? cluster.plane.kubectl(args) : (await cli(...args)).stdout;
  };
  const layer = 'pay-config/pay';
  const timeouts = () =>
    Promise.all(
      ['dev', 'staging', 'canary', 'fleet'].map(
        async (name) => (await cluster.data('ConfigMap', `pay-${name}/pay`))?.TIMEOUT_SECONDS,
      ),
    );

  await next();
  const { waiting: first } = await gate(layer, 'pay-canary', 'Approval');
  expect(await timeouts()).toEqual(['10', '10', undefined, undefined]);
  const status = await cluster.reports(layer, 'AwaitingPromotion');
  expect(status.conditions.map(({ type, status }) => `${type}=${status}`)).toEqual([
    'Ready=False',
    'Valid=True',
    'Reconciling=True',
  ]);
  expect(laminate(['approve', 'pay', '-e', 'pay-canary', '-f', 'deploy/examples/promotion', '--print']).stdout).toBe(
    `approved.laminate.dev/pay-canary: ${first}\n`,
  );
  expect(await next()).toMatch(new RegExp(`${first} .* pay-dev, pay-staging +pay-canary, pay-fleet`));
  await next();
  await gate(layer, 'pay-fleet', 'Soak');
  await gate(layer, 'pay-fleet');

  await next();
  await gate(layer, 'pay-canary', 'Approval');
  expect(await timeouts()).toEqual(['5', '5', '10', '10']);
  expect(condition(await cluster.reports(layer, 'AwaitingPromotion'), 'Ready').status).toBe('True');
  expect(await next()).toMatch(/TIMEOUT_SECONDS.*10.*5.*Approved r/s);
  await gate(layer, 'pay-fleet');
  expect(await timeouts()).toEqual(['5', '5', '5', '5']);

  expect(await next()).toContain(`Pinned pay-fleet to ${first}`);
  await cluster.reports(layer, 'Pinned');
  expect(await timeouts()).toEqual(['5', '5', '5', '10']);
  await next();
  await expect.poll(timeouts).toEqual(['5', '5', '5', '5']);
  expect(lines).toEqual([]);
});

describe('while an edit is held', () => {
  test('drift repair, new namespaces and Secret rotation go on, also after a restart', async () => {
    const s = await gated(undefined, {
      defaults: { value: 'one', word: '' },
      sources: [{ secret: { name: 'in' }, from: 'Layer', optional: true }],
      outputs: [{ kind: 'ConfigMap', select: 'Plain' }, { kind: 'Secret' }],
    });
    await s.hold();
    await cluster.restart();
    await cluster.delete('ConfigMap', `${s.prod}/app`);
    await s.delivers(s.prod, 'one');
    await cluster.patch('EnvironmentProfile', s.prod, {
      spec: { namespaces: { names: [s.prod, await s.namespace('more')] } },
    });
    await s.delivers(s.name('more'), 'one');
    await s.secret(s.home, 'in', { word: 'hunter2' });
    await expect.poll(() => cluster.data('Secret', `${s.prod}/app`)).toEqual({ VALUE: 'one', WORD: 'hunter2' });
    expect(JSON.stringify(await stored(s.app))).not.toMatch(/hunter2|aHVudGVyMg/);
  });

  test('edits to a base and to the profile’s values are held as well', async () => {
    const s = await gated(undefined, { defaults: { value: "one${profile.?more.orValue('')}" } });
    await cluster.patch('EnvironmentProfile', s.prod, { spec: { values: { more: '!' } } });
    await gate(s.app, s.prod, 'Approval');
    const base = await s.layer({ outputs: undefined, defaults: { extra: 1 } }, { name: 'base' });
    await s.annotate('approved', await s.hold({ extends: [{ name: 'base' }] }));
    await s.delivers(s.prod, 'one!');
    await cluster.patch('ConfigLayer', base, { spec: { defaults: { extra: 2 } } });
    await expect.poll(async () => (await cluster.data('ConfigMap', `${s.staging}/app`)).EXTRA).toBe('2');
    await gate(s.app, s.prod, 'Approval');
    expect((await cluster.data('ConfigMap', `${s.prod}/app`)).EXTRA).toBe('1');
  });

  test('policy and consent are the live ones', async () => {
    const s = await gated();
    const platform = await s.namespace('platform');
    await s.secret(platform, 'key', { value: 'hunter2' });
    const source = { secret: { name: 'key' }, from: 'Layer' };
    const base = await s.layer(
      { outputs: undefined, shareWith: { names: [s.home] }, sources: [{ ...source, shared: true }] },
      { namespace: platform, name: 'base' },
    );
    await s.annotate(
      'approved',
      await s.hold({ extends: [{ name: 'base', namespace: platform }], outputs: [{ kind: 'Secret' }] }),
    );
    await gate(s.app, s.prod);
    await s.hold({ extends: null });

    await cluster.patch('EnvironmentProfile', s.prod, { spec: { rules: [{ rule: "value == 'one'" }] } });
    await cluster.reports(s.app, 'RuleViolation');
    await cluster.patch('EnvironmentProfile', s.prod, { spec: { rules: null } });
    await cluster.patch('ConfigLayer', base, { spec: { sources: [source] } });
    await cluster.reports(s.app, 'SourceNotFound');
    await cluster.patch('ConfigLayer', base, { spec: { sources: [{ ...source, shared: true }], shareWith: null } });
    await cluster.reports(s.app, 'LayerNotFound');
    await s.secret(platform, 'key', { value: 'rotated' });
    await cluster.settle();
    expect(await cluster.data('Secret', `${s.prod}/app`)).toEqual({ VALUE: 'hunter2' });
  });

  test('an output or an environment that it removes stays', async () => {
    const s = await gated();
    const renamed = await s.hold({ outputs: [{ kind: 'ConfigMap', name: 'renamed' }] });
    expect([await s.value(s.prod), await s.value(s.prod, 'renamed')]).toEqual(['one', undefined]);
    await s.annotate('approved', renamed);
    await s.delivers(s.prod, undefined);
    const dropped = await s.hold({ targets: { environments: [s.staging] } });
    await cluster.restart();
    expect(await s.value(s.prod, 'renamed')).toBe('one');
    await s.annotate('approved', dropped);
    await s.delivers(s.prod, undefined, 'renamed');
  });
});

describe('the gate', () => {
  test('opens for a revision whose text the API server would escape, and holds at it after a restart', async () => {
    const value = 'a <= b && c > d \\< \u2028\u2029\u0085\b é😀';
    const s = await gated();
    await s.annotate('approved', await s.hold({ defaults: { value } }));
    await s.delivers(s.prod, value);
    await s.hold();
    await cluster.restart(() => cluster.delete('ConfigMap', `${s.prod}/app`));
    await s.delivers(s.prod, value);
  });

  test('turned on or off changes nothing', async () => {
    const s = await gated();
    const writes = await cluster.plane.writeCount('configmaps');
    await cluster.patch('EnvironmentProfile', s.prod, { spec: { promotion: null } });
    await cluster.reports(s.prod, 'Resolved');
    await cluster.patch('EnvironmentProfile', s.prod, { spec: { promotion: { approval: 'Manual' } } });
    await cluster.reports(s.prod, 'Resolved');
    await cluster.operator.idle();
    expect([await cluster.plane.writeCount('configmaps'), (await gate(s.app, s.prod)).live]).toEqual([writes, s.first]);
  });

  test('an approval of an overtaken revision lets nothing through', async () => {
    const s = await gated();
    const second = await s.hold();
    const third = await s.hold({ defaults: { value: 'three' } });
    await s.annotate('approved', second);
    await cluster.settle();
    expect(await s.value(s.prod)).toBe('one');
    await s.annotate('approved', third);
    await s.delivers(s.prod, 'three');
  });

  test('an edit to production’s section alone is gated, and one that changes nothing there is not', async () => {
    const s = await gated();
    await s.edit({ environments: { [s.staging]: { value: 'staging' } } });
    expect((await gate(s.app, s.prod)).live).not.toBe(s.first);
    await s.hold({ environments: { [s.prod]: { value: 'prod' } } });
    expect(await s.value(s.prod)).toBe('one');
  });

  test('an edit that fails in staging, or in production, stays out', async () => {
    const s = await gated({});
    await s.edit({ defaults: { value: 'two' }, environments: { [s.staging]: { value: 1 } } });
    expect((await gate(s.app, s.prod, 'Environment')).message).toContain(`not ready in ${s.staging}`);
    await s.edit({ environments: { [s.staging]: null, [s.prod]: { value: 1 } } });
    expect((await gate(s.app, s.prod, 'Environment')).message).toContain('has errors');
    await cluster.delete('ConfigMap', `${s.prod}/app`);
    await s.delivers(s.prod, 'one');
  });

  test('an edit cannot skip staging by dropping it, but a layer that never had it does', async () => {
    const s = await gated({});
    await s.edit({ defaults: { value: 'two' }, targets: { environments: [s.prod] } });
    expect((await gate(s.app, s.prod, 'Environment')).message).toContain('no longer targets');
    await s.layer({ targets: { environments: [s.prod] } }, { name: 'only-prod' });
    await s.delivers(s.prod, 'one', 'only-prod');
  });

  test('a cycle in after shuts it, and the profile says so', async () => {
    const s = await gated({});
    await cluster.patch('EnvironmentProfile', s.staging, { spec: { promotion: { after: [s.prod] } } });
    await cluster.reports(s.prod, 'InheritanceCycle');
    await s.edit({ defaults: { value: 'two' } });
    expect((await gate(s.app, s.prod, 'Environment')).message).toContain('cycle');
  });

  test('a rollout that fails in staging holds it and is named, and lost pods start the soak again', async () => {
    const s = await gated({ soak: '1h' }, { outputs: [{ kind: 'ConfigMap', restart: true }] });
    const web = `${s.staging}/web`;
    await s.workload(s.staging, 'web');
    await s.reportRollout(web, 'done');
    await cluster.settle();
    await s.edit({ defaults: { value: 'two' } });
    await expect.poll(() => s.rollouts(web)).toBe(1);
    await s.reportRollout(web, 'failed');
    await expect
      .poll(async () => (await gate(s.app, s.prod, 'Rollout')).message)
      .toContain(`Deployment ${web} has failed`);
    await s.reportRollout(web, 'done');
    const { message } = await gate(s.app, s.prod, 'Soak');

    await cluster.restart();
    expect((await gate(s.app, s.prod, 'Soak')).message, 'the soak survives a restart').toBe(message);
    await s.reportRollout(web, 'degraded');
    await gate(s.app, s.prod, 'Rollout');
    await s.reportRollout(web, 'done');
    expect((await gate(s.app, s.prod, 'Soak')).message > message).toBe(true);
    await cluster.patch('EnvironmentProfile', s.prod, { spec: { promotion: { soak: '1s' } } });
    await s.delivers(s.prod, 'two');
  });
});

describe('pins', () => {
  test('roll back where there is no gate, twice, and only to what was live there', async () => {
    const s = await gated();
    const second = await s.hold();
    await s.hold({ defaults: { value: 'three' } });
    const rollback = (...args) => cli('rollback', s.app, ...args);
    expect((await rollback('-e', s.staging, '--print')).stdout).toBe(`pinned.laminate.dev/${s.staging}: ${second}\n`);
    for (const [value, revision] of [
      ['two', second],
      ['one', s.first],
    ]) {
      await rollback('-e', s.staging);
      await s.delivers(s.staging, value);
      await expect
        .poll(
          async () =>
            (await gate(s.app, s.prod, 'Environment')) &&
            JSON.parse((await cli('history', s.app, '-o', 'json')).stdout).history.find(({ pinned }) => pinned.length)
              ?.revision,
        )
        .toBe(revision);
    }
    await expect(rollback('-e', s.staging)).rejects.toThrow('no earlier revision');
    await expect(rollback('-e', s.prod, '--to', second)).rejects.toThrow('has not been live');

    await s.annotate('pinned', second);
    await cluster.reports(s.app, 'RevisionNotFound');
    expect(await s.value(s.prod)).toBe('one');
  });

  /** staging has had "one", "two" and "three", in a ConfigMap and, with a password, in a Secret. */
  async function edited() {
    const s = await cluster.scene('staging');
    await s.secret(s.home, 'in', { word: 'hunter2' });
    const revisions: string[] = [];
    for (const value of ['one', 'two', 'three']) {
      await s.layer({
        defaults: { value, url: '${value}:${_in.word}' },
        sources: [{ into: '_in', secret: { name: 'in' }, from: 'Layer' }],
        outputs: [
          { kind: 'ConfigMap', select: 'Plain' },
          { kind: 'Secret', select: 'Secret' },
        ],
      });
      revisions.push((await gate(s.app, s.staging)).live);
    }
    return Object.assign(s, { revisions });
  }
  const pinned = (environment, revision) =>
    `Pinned ${environment} to ${revision}. It takes no new revision until "laminate unpin".\n`;

  test('rollback and unpin show what changes beside their output, and a second rollback says that it is one', async () => {
    const s = await edited();
    const [one, two] = s.revisions;
    const change = (from, to) =>
      `${s.staging}/${s.staging}\n@@ ConfigMap app @@\n- VALUE: "${from}"\n+ VALUE: "${to}"\n@@ Secret app @@\n! URL: (secret, changed)\n`;
    const goesBack = async (value) => (await s.delivers(s.staging, value), cluster.settle());
    expect(await cli('rollback', s.app, '-e', s.staging)).toEqual({
      stdout: pinned(s.staging, two),
      stderr: `Pinning ${s.staging} to ${two} changes this:\n${change('three', 'two')}`,
    });
    await goesBack('two');
    const again = await cli('rollback', s.app, '-e', s.staging);
    expect(again.stdout).toBe(pinned(s.staging, one));
    expect(again.stderr).toContain(`already pinned to ${two}. This goes further back, to ${one}.`);
    expect(again.stderr).toContain(change('two', 'one'));
    await goesBack('one');

    await cluster.put({
      kind: 'ConfigLayer',
      metadata: { namespace: s.staging, name: 'own' },
      spec: { outputs: [{ kind: 'ConfigMap' }] },
    });
    await cluster.reports(`${s.staging}/own`);
    const kubeconfig = cluster.plane.kubeconfigFor({ namespace: s.staging });
    expect((await cli('diff', '-e', s.staging, '--kubeconfig', kubeconfig)).stderr).toContain(
      `Held back elsewhere: ${s.app}.`,
    );

    expect(await cli('unpin', s.app, '-e', s.staging)).toEqual({
      stdout: `Unpinned ${s.staging}.\n`,
      stderr: expect.stringContaining(change('one', 'three')),
    });
  });

  // The flags are those of util-linux's script, which gives the command a terminal.
  test.runIf(process.platform === 'linux')(
    'on a terminal, rollback keeps no script waiting for an answer',
    async () => {
      const s = await edited();
      const onTerminal = (flags) =>
        spawnSync('script', ['-qec', `"$NODE" "$CLI" rollback ${s.app} -e ${s.staging} ${flags}`, '/dev/null'], {
          encoding: 'utf8',
          env: { ...process.env, NODE: process.execPath, CLI: program(), KUBECONFIG: cluster.plane.kubeconfig },
          timeout: 30_000,
        });
      expect(onTerminal('--print')).toMatchObject({ status: 0, stdout: expect.stringContaining('changes this:') });
      expect((await cluster.get('ConfigLayer', s.app)).metadata.annotations).toBeUndefined();
      expect(onTerminal('')).toMatchObject({ status: 0, stdout: expect.stringContaining('Pinned ') });
      await s.delivers(s.staging, 'two');
    },
  );

  test('rollback works for a user who may not read revisions', async () => {
    const s = await edited();
    for (const args of [
      `create role oncall --verb=get,patch --resource=configlayers -n ${s.home}`,
      `create rolebinding oncall --role=oncall --user=oncall -n ${s.home}`,
    ])
      await cluster.plane.kubectl(args.split(' '));
    const kubeconfig = cluster.plane.kubeconfigFor({ token: cluster.plane.tokens.oncall });
    expect(await cli('rollback', s.app, '-e', s.staging, '--kubeconfig', kubeconfig)).toEqual({
      stdout: pinned(s.staging, s.revisions[1]),
      stderr: expect.stringContaining('cannot be shown: you may not list the ControllerRevisions'),
    });
    await s.delivers(s.staging, 'two');
  });

  test('cannot name another layer’s revision', async () => {
    const s = await gated();
    const other = await s.layer({ defaults: { value: 'other' } }, { name: 'other' });
    await s.annotate('pinned', (await gate(other, s.staging)).live, s.staging);
    await s.edit({ defaults: { value: 'two' } });
    await cluster.reports(s.app, 'RevisionNotFound');
    expect(await s.value(s.staging)).toBe('one');
  });
});

describe('history', () => {
  test('is bounded, keeps what is live, and goes with its layer, whose return is a first delivery', async () => {
    const s = await gated(undefined, { deletionPolicy: 'Orphan' });
    for (let edit = 0; edit < 14; edit++) await s.hold({ defaults: { value: `v${edit}` } });
    const names = (await stored(s.app)).map(({ metadata }) => metadata.name.split('-').at(-1));
    expect([names.length, names.includes(s.first)]).toEqual([11, true]);

    await cluster.delete('ConfigLayer', s.app);
    await expect.poll(() => stored(s.app)).toEqual([]);
    await s.layer({ defaults: { value: 'again' }, outputs: [{ kind: 'ConfigMap', name: 'renamed' }] });
    expect((await gate(s.app, s.prod, 'Approval')).live).toBeUndefined();
    expect([await s.value(s.prod), await s.value(s.prod, 'renamed')]).toEqual(['one', undefined]);
  });

  test('with all of it lost, outputs that match the specs need no new approval', async () => {
    const s = await gated(undefined, { deletionPolicy: 'Orphan' });
    await cluster.delete('ConfigLayer', s.app);
    await expect.poll(() => stored(s.app)).toEqual([]);
    await s.layer();
    expect((await gate(s.app, s.prod)).live).toBe(s.first);
  });

  test('a lost revision keeps the outputs, says so, and does not fall back to an older one', async () => {
    const s = await gated();
    const second = await s.hold();
    await s.annotate('approved', second);
    await gate(s.app, s.prod);
    const third = await s.hold({ defaults: { value: 'three' } });
    const { metadata } = (await stored(s.app)).find(({ metadata }) => metadata.name.endsWith(second));
    await cluster.restart(() => cluster.client.delete(CONTROLLER_REVISION, metadata));
    expect(codes(await cluster.reports(s.app, 'RevisionNotFound'))).toEqual(['RevisionNotFound']);
    expect(await s.value(s.prod)).toBe('two');
    await s.annotate('approved', third);
    await cluster.reports(s.app);
    expect(await s.value(s.prod)).toBe('three');
  });
});

test('the shipped policy keeps approving and pinning to one group', async () => {
  const s = await gated();
  const [dev, lead] = await Promise.all(
    ['dev', 'lead'].map((user) =>
      connect({ kubeconfig: cluster.plane.kubeconfigFor({ token: cluster.plane.tokens[user] }) }),
    ),
  );
  const set = (client, annotations) =>
    client.mergePatch(LAYER_RESOURCE, { namespace: s.home, name: 'app' }, { metadata: { annotations } }).then(
      () => 'allowed',
      (error) => error.serverMessage,
    );
  const [approved, pinned] = ['approved', 'pinned'].map((kind) => `${kind}.laminate.dev/${s.prod}`);
  await cluster.plane.kubectl(['apply', '-f', `${ROOT}/deploy/policies/approvers.yaml`]);
  let attempt = 0;
  await expect.poll(() => set(dev, { [approved]: `r${attempt++}` })).toContain('only approvers');
  expect(await set(lead, { [approved]: s.first, [pinned]: s.first })).toBe('allowed');
  expect(await set(dev, { [pinned]: null })).toContain('only approvers');
  expect(await set(dev, { other: 'note' })).toBe('allowed');
  await expect(
    dev.create(LAYER_RESOURCE, { metadata: { namespace: s.home, name: 'new', annotations: { [approved]: 'r' } } }),
  ).rejects.toThrow('403');
  await dev.create(LAYER_RESOURCE, { metadata: { namespace: s.home, name: 'new' } });
  for (const client of [dev, lead]) client.close();
});
