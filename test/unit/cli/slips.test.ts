import { expect, test } from 'vitest';
import { APP, layer, profile, PROFILES, project, STANDARD } from './support.ts';

test.each([
  ['render .', 2, "Put -f before each file or folder, and --layer before a layer's name."],
  ['validate -f app.yaml profiles.yaml', 2, 'Put -f before each file'],
  ['render -f . --env=prod', 2, 'Did you mean --environment?'],
  ['render -f . -e dev,prod', 2, 'For several, repeat the flag.'],
  ['render -f . -n app-prod', 2, 'Layers are in: app-config. To choose where they write, use -e'],
  ['diff -f . dev prod', 2, 'For environments, write -e dev -e prod.'],
  ['import spring .', 2, 'use "laminate import files"'],
  ['import files . --spring-profile dev,prod', 2, '--spring-profile takes one environment'],
  ['version', 2, 'Did you mean --version?'],
  ['render --kubeconfig absent', 1, 'To read files instead, pass -f.'],
  ['validate -f app.yaml', 1, 'The input holds no EnvironmentProfile.'],
  ['render -f secrets.yaml', 1, '"laminate import" makes manifests'],
])('%s exits with %i and names the fix', (args, status, fix) => {
  const { run } = project({
    ...STANDARD,
    'app.yaml': APP.replace('{name: app}', '{name: app, namespace: app-config}'),
  });
  expect(run(args)).toMatchObject({ status, stderr: expect.stringContaining(fix) });
});

test('rendering a parent that lacks values points to its children', () => {
  const parent = profile('prod').replace(/^ {2}namespaces.*\n/m, '');
  const { run } = project({
    'profiles.yaml': parent + profile('prod-eu', '  inherits: prod\n  values: {region: eu}'),
    'app.yaml': layer('  defaults: {a: "${profile.region}"}\n  targets: {}\n  outputs: [{kind: ConfigMap}]'),
  });
  expect(run('render -f . -e prod')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('choose one of prod-eu.'),
  });
});

test("explain finds the path behind a variable's name", () => {
  const { run } = project({ 'a.yaml': layer('  defaults: {db: {maxAge: 1}}\n  outputs: [{kind: ConfigMap}]') });
  expect(run('explain app DB_MAX_AGE -f .').stderr).toContain('Did you mean "db.maxAge"?');
});

test.each([
  [{ 'app.yaml': layer('  defaults: {a: 1}') }, 'a layer without outputs is only a base'],
  [{ 'app.yaml': APP, 'profiles.yaml': PROFILES.replace(/^ {2}namespaces.*\n/gm, '') }, "the profiles' namespaces"],
])('render and validate say why nothing is rendered (%#)', (files, reason) => {
  const { run } = project(files);
  for (const command of ['render', 'validate'])
    expect(run(`${command} -f .`)).toMatchObject({ status: 0, stderr: expect.stringContaining(reason) });
});
