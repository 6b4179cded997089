import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parseJson } from '../../src/formats/json.ts';
import { readManifestYaml } from '../../src/formats/yaml-read.ts';
import { startControlPlane, type ControlPlane } from '../controlplane/index.ts';
import { installLaminate, startOperator, type Operator } from '../support/operator.ts';
import { laminate } from '../support/program.ts';
import { APP, layer, profile, PROFILES, project, secrets } from '../unit/cli/support.ts';

let plane: ControlPlane;
let operator: Operator;
let withoutCrds;

const run = (args: string, { input = '', kubeconfig = plane.kubeconfig } = {}) =>
  laminate(args.split(' '), { input, env: { KUBECONFIG: kubeconfig } });
const as = (user) => ({ kubeconfig: plane.kubeconfigFor({ token: plane.tokens[user] }) });
const kubectl = (args: string, input?: string) => plane.kubectl(args.split(' '), input);

beforeAll(async () => {
  plane = await startControlPlane({ users: [{ name: 'viewer' }, { name: 'tenant' }, { name: 'stranger' }] });
  withoutCrds = run('render');
  operator = await startOperator(plane.kubeconfigFor({ token: await installLaminate(plane) }));
  await plane.apply(
    ['app-dev', 'app-staging', 'app-prod', 'yaml'].map((name) => ({
      apiVersion: 'v1',
      kind: 'Namespace',
      metadata: { name },
    })),
  );
  await plane.apply(secrets() + PROFILES);
  await plane.apply(APP);
  await Promise.all(
    [
      'create clusterrole viewer --verb=get,list --resource=configlayers,environmentprofiles,namespaces,configmaps',
      'create clusterrolebinding viewer --clusterrole=viewer --user=viewer',
      'create clusterrole profiles --verb=list --resource=environmentprofiles',
      'create clusterrolebinding profiles --clusterrole=profiles --user=tenant',
      'create rolebinding tenant --clusterrole=viewer --user=tenant -n default',
    ].map((args) => kubectl(args)),
  );
  await kubectl('wait --for=condition=Ready configlayer app');
});
afterAll(async () => {
  await operator?.stop();
  await plane?.stop();
});

describe('manifests mean what they mean to kubectl, the server and the operator', () => {
  const characters = [...'018_.-+exob'];
  const pairs = characters.flatMap((a) => characters.map((b) => a + b));
  const scalars = [
    ...pairs,
    ...pairs.flatMap((pair) => characters.map((last) => pair + last)),
    ...'y Y yes No ON off yEs ~ Null nULL = 1:30 2001-01-01 2001-01-01T10:00:00Z 0644 0o644 0X1f 0b-1 1_000 .1_1'.split(
      ' ',
    ),
    ...'1.10 1.0 1e18 1e19 1e21 1e999 1e-7 9007199254740993 9007199254740993.0 9223372036854775807'.split(' '),
    ...'9223372036854775808 -9223372036854775809 18446744073709551616 0xffffffffffffffff'.split(' '),
    ...['!!str 010', '!!int "7"', '!!float 1', '"no"', '>-\n        a\n        b', '|+\n        é😀\n'],
  ];
  const manifest = (name) =>
    layer(
      `
  defaults:
    scalars:\n${scalars.map((scalar) => `      - ${scalar}\n`).join('')}
    keys: {on: 1, 010: 2, 0x1F: 3, 1.50: 4, __proto__: 5, "07": 6}
    one: &one {a: 1, deep: {x: 1}}
    two: &two {a: 2, b: &b 0755}
    merged: {<<: [*one, *two], deep: {z: *b}}
    copies: [*one, {<<: *two}]
  outputs: [{kind: ConfigMap, files: [{name: a.json}, {name: a.yaml}]}]`,
      `${name}, namespace: yaml`,
    );

  test.each([
    ['client', []],
    ['server', ['--server-side']],
  ])('with %s-side apply', async (name, flags) => {
    const text = manifest(name);
    await plane.apply(text, ...flags);
    const stored: any = parseJson(await kubectl(`get configlayer ${name} -n yaml -o json`));
    expect(readManifestYaml(text)[0].value!['spec']).toEqual(stored.spec);
    const live = run(`render -n yaml --layer ${name}`);
    expect(live).toMatchObject({ status: 0, stdout: expect.stringContaining('9223372036854775807') });
    expect(run('render -f -', { input: text }).stdout).toBe(live.stdout);
    await kubectl(`wait --for=condition=Ready configlayer ${name} -n yaml`);
    const { data } = JSON.parse(await kubectl(`get configmap ${name} -n yaml -o json`));
    expect(data).toEqual(JSON.parse(run('render -f - -o json', { input: text }).stdout).items[0].data);
  });
});

describe('against a cluster', () => {
  test('render gives what the files and a dump give', async () => {
    const live = run('render --reveal');
    expect(live).toMatchObject({ status: 0, stdout: expect.stringContaining(btoa('pg://hunter2-prod@db.prod')) });
    expect(run('render --reveal -f -', { input: APP + PROFILES + secrets() })).toEqual(live);
    const dump = await kubectl('get configlayers,environmentprofiles,namespaces,secrets,configmaps -A -o yaml');
    expect(run('render --reveal -n default -f -', { input: dump })).toEqual(live);
  });

  test('explain says why a value is 50', () => {
    const { stdout } = run('explain app pool --target-namespace app-prod');
    expect(stdout).toContain('pool = 50\n  set by     ConfigLayer default/app environments.prod\n  overrides  5');
  });

  test("the layers' namespace is the context's, and flags choose the context", () => {
    const elsewhere = plane.kubeconfigFor({ namespace: 'app-dev' });
    expect(run('explain app', { kubeconfig: elsewhere })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('namespace app-dev'),
    });
    expect(run('explain app -A', { kubeconfig: elsewhere }).status).toBe(0);
    expect(run(`explain app --kubeconfig ${plane.kubeconfig} --context local`, { kubeconfig: elsewhere }).status).toBe(
      0,
    );
    expect(run('explain app --context other').stderr).toContain('no context "other"');
  });

  test('a missing Secret is missing, and a suspended layer is pointed out', async () => {
    await plane.apply(
      layer(
        '  suspend: true\n  sources: [{secret: {name: absent}}]\n  outputs: [{kind: Secret}]',
        'lacking, namespace: app-staging',
      ),
    );
    const { status, stdout, stderr } = run('validate -n app-staging');
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^error SourceNotFound/)]);
    expect(stderr).toContain('app-staging/lacking is suspended');
    await kubectl('delete configlayer lacking -n app-staging');
  });

  test('says when an environment is held back from the spec that it explains', async () => {
    await plane.apply(profile('held', '  promotion: {approval: Manual}').replace('[default]', '[yaml]'));
    await kubectl('create namespace app-held');
    await plane.apply(
      layer('  defaults: {a: 1}\n  targets: {}\n  outputs: [{kind: ConfigMap}]', 'held, namespace: yaml'),
    );
    await expect.poll(() => run('explain yaml/held').stderr).toContain('yaml/held is held back in held');
  });

  test('diff shows what a gate holds back, until it is approved', async () => {
    expect(run('approve yaml/held -e held').status).toBe(0);
    await expect.poll(() => run('diff --layer yaml/held').status).toBe(0);
    await kubectl('patch configlayer held -n yaml --type=merge -p {"spec":{"defaults":{"a":2}}}');
    await expect.poll(() => run('explain yaml/held').stderr).toContain('"laminate diff --layer yaml/held" shows how');
    expect(run('diff -n yaml -e held')).toMatchObject({
      status: 1,
      stdout: 'held/app-held\n@@ ConfigMap held @@\n- A: "1"\n+ A: "2"\n',
    });
  });

  test('says when it looked in a namespace whose layers do not target the environment', () => {
    const why =
      'no layer in the namespace default targets held. Choose another namespace with -n, or all with -A. These do: yaml/held.\n';
    expect(run('diff -e held')).toEqual({ status: 0, stdout: '', stderr: `Nothing to compare: ${why}` });
    expect(run('render -e held').stderr).toBe(`Nothing is rendered: ${why}`);
    expect(run('diff --target-namespace app-dev').stderr).toBe('No differences.\n');
  });

  test('a layer that fails with no gate is not said to be held', async () => {
    await plane.apply(layer('  defaults: {a: "${b}"}\n  outputs: [{kind: ConfigMap}]', 'failing, namespace: app-dev'));
    await expect.poll(() => run('validate -n app-dev').stderr).toContain('app-dev/failing has errors in dev');
    await kubectl('delete configlayer failing -n app-dev');
  });

  test("history finds a layer's namespace, or its nearest name", () => {
    expect(run('history held').stderr).toContain('It is in yaml: pass that with -n.');
    expect(run('history hold -n yaml').stderr).toContain('Did you mean "held"?');
  });

  test.each(['viewer', 'tenant'])('a %s, who may not read Secrets, gets unknown values', (user) => {
    const { status, stdout, stderr } = run('explain app -e prod --reveal', as(user));
    expect(status).toBe(0);
    expect(stdout).toContain('pool = 50');
    expect(stdout).toContain('url = "<unknown>"');
    expect(stderr).toContain('you may not read Secret app-prod/pg');
    expect(run('validate', as(user)).status).toBe(0);
    expect(run('render', as(user)).stdout).toBe(run('render').stdout);
  });

  test('says what is lacking: permission, or the CRDs', () => {
    expect(run('render', as('stranger'))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: you may not list.*\n$/),
    });
    expect(withoutCrds).toMatchObject({ status: 1, stderr: expect.stringContaining('CRDs are not installed') });
  });
});

describe('diff against the cluster', () => {
  const diff = (input, options = {}) => run('diff -f -', { input, ...options });

  // With the operator gone, only these tests change the cluster.
  beforeAll(() => operator.stop());

  test('is empty for what is applied, whatever labels others add, and writes nothing', async () => {
    await kubectl('label configmap app -n app-dev team=other');
    const writes = await plane.writeCount('configmaps', 'secrets', 'configlayers');
    expect(diff(APP)).toEqual({ status: 0, stdout: '', stderr: 'No differences.\n' });
    expect(await plane.writeCount('configmaps', 'secrets', 'configlayers')).toBe(writes);
  });

  test('shows an edit by key, and a secret without its value', () => {
    expect(diff(APP.replace('50', '60').replace('pg://', 'db://'))).toMatchObject({
      status: 1,
      stdout:
        'dev/app-dev, prod/app-prod, staging/app-staging\n@@ Secret app @@\n! URL: (secret, changed)\n\n' +
        'prod/app-prod\n@@ ConfigMap app, app.json @@\n- pool: 50\n+ pool: 60\n',
    });
  });

  test('shows what would be deleted', () => {
    const { stdout } = diff(APP.replace('targets: {}', 'targets: {environments: [dev, prod]}'));
    expect(stdout).toMatch(/^staging\/app-staging\n@@ ConfigMap app @@\n- \(removed\)\n/);
  });

  test("shows a profile's effect on the layers in the cluster", () => {
    expect(diff(profile('prod', '  labels: {tier: gold}')).stdout).toContain(
      'prod/app-prod\n@@ ConfigMap app @@\n+ metadata.labels.tier: "gold"',
    );
  });

  test('notes a gate that is removed, and keeps the approval that was given in the cluster', () => {
    const held = layer('  defaults: {a: 1}\n  targets: {}\n  outputs: [{kind: ConfigMap}]', 'held, namespace: yaml');
    expect(diff(held + profile('held').replace('[default]', '[yaml]'))).toMatchObject({
      status: 0,
      stdout: 'Note: what guards an environment changes.\n\nEnvironmentProfile held\n- promotion.approval: "Manual"\n',
    });
    expect(diff(`${APP}\n  suspend: true`).stdout).toContain('ConfigLayer default/app\n+ suspend: true\n');
  });

  test('names a namespace that does not exist, to a user who can know', async () => {
    const typo = profile('prod').replace('app-prod', 'app-prdo');
    expect(diff(typo).stderr).toContain(
      'warning: the namespace app-prdo does not exist, and is named in EnvironmentProfile prod namespaces. Did you mean "app-prod"?',
    );
    expect(diff(typo, as('tenant')).stderr).not.toContain('does not exist');
    expect(diff(profile('qa'))).toMatchObject({ status: 0, stderr: expect.stringContaining('app-qa does not exist') });
    const namespace = '---\napiVersion: v1\nkind: Namespace\nmetadata: {name: app-qa}';
    expect(diff(profile('qa') + namespace).stderr).not.toContain('does not exist');
    await plane.apply(profile('qa'));
    expect(diff(APP).stderr).toContain('app-qa does not exist');
    expect(run('diff -e qa').stderr).toContain('app-qa does not exist');
    expect(run('diff -e qa --layer yaml/held').stderr).toBe('Nothing to compare: no namespace was found for qa.\n');
    await kubectl('delete environmentprofile qa');
  });

  test('marks what the user may not read', () => {
    expect(diff(APP, as('viewer'))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('@@ Secret app @@\n? (not compared'),
    });
  });

  test("reports an object that is not the layer's", async () => {
    await kubectl('create configmap theirs');
    const { run: inProject } = project({ 'a.yaml': layer('  outputs: [{kind: ConfigMap}]', 'theirs') });
    expect(inProject('diff -f .', { env: { KUBECONFIG: plane.kubeconfig } })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('a.yaml:5:3: error Conflict'),
    });
  });

  test('shows drift', async () => {
    await kubectl('patch configmap app -n app-dev -p {"data":{"extra":"1"}}');
    expect(diff(APP).stdout).toBe('dev/app-dev\n@@ ConfigMap app @@\n- extra: "1"\n');
  });
});
