import { expect, test } from 'vitest';
import { APP, profile, project, STANDARD, under } from './support.ts';

const GATE = '  promotion: {after: [staging], soak: 5s, approval: Manual}';
const tree = (prod = '', app = APP) => ({
  ...STANDARD,
  'app.yaml': app,
  'profiles.yaml': profile('dev') + profile('staging') + profile('prod', prod),
});
const between = (before, after) => project({ ...under('old', before), ...under('new', after) }).run;
const guards = (before, after, flags = '') =>
  JSON.parse(between(before, after)(`diff old new -o json${flags}`).stdout).guards;

test('a removed gate is noted in every format, and is no difference', () => {
  const run = between(tree(GATE), tree());
  const lines = '- promotion.after: ["staging"]\n- promotion.approval: "Manual"\n- promotion.soak: "5s"\n';
  expect(run('diff old new -o markdown')).toMatchObject({
    status: 0,
    stdout: `No differences in the outputs.\n\n## Note: what guards an environment changes\n\n### \`EnvironmentProfile prod\`\n\n\`\`\`diff\n${lines}\`\`\`\n`,
  });
  expect(run('diff old new')).toEqual({
    status: 0,
    stdout: `Note: what guards an environment changes.\n\nEnvironmentProfile prod\n${lines}`,
    stderr: 'No differences in the outputs.\n',
  });
  const { differences, guards } = JSON.parse(run('diff old new -o json').stdout);
  expect([differences, guards[1]]).toEqual([
    [],
    {
      environment: 'prod',
      subject: 'EnvironmentProfile prod',
      path: 'promotion.approval',
      change: 'removed',
      before: 'Manual',
    },
  ]);
  expect(JSON.parse(run('diff old new -o json -e dev').stdout)).toEqual({ differences: [] });
});

test('leaving a parent shows the gate and the rules that came from it', () => {
  const parent = { 'parent.yaml': profile('strict', `${GATE}\n  rules: [{rule: "pool > 0"}]`) };
  const found = guards({ ...tree('  inherits: strict'), ...parent }, { ...tree(), ...parent });
  expect(found.map(({ environment, change, path }) => `${environment} ${change} ${path}`)).toEqual(
    ['promotion.after', 'promotion.approval', 'promotion.soak', 'rules'].map((path) => `prod removed ${path}`),
  );
});

test('a removed rule shows alone, and cannot close the Markdown block', () => {
  const run = between(
    tree('  rules: [{rule: "pool > 1", message: "```\\e"}, {rule: "pool > 0"}]'),
    tree('  rules: [{rule: "pool > 0"}]'),
  );
  expect(run('diff old new -o markdown').stdout).toContain(
    '````diff\n- rules: {"message":"```\\u001b","rule":"pool > 1"}\n````\n',
  );
});

test('consent that widens', () => {
  const wider = tree();
  wider['profiles.yaml'] = wider['profiles.yaml'].replace('[default]', '[default, other]').replace('["*"]', '[pg]');
  expect(guards(tree(), wider).map(({ path, after }) => [path, after])).toEqual([
    ['allowLayersFrom.names', ['default', 'other']],
    ['allowSecrets', ['pg']],
  ]);
});

test.each([
  ['suspend', `${APP}\n  suspend: true`],
  ['deletionPolicy', `${APP}\n  deletionPolicy: Orphan`],
  ['shareWith.selector', `${APP}\n  shareWith: {selector: {}}`],
  [
    'shared',
    APP.replace('secret: {name: pg}}', 'secret: {name: pg}}, {into: _x, secret: {name: x}, from: Layer, shared: true}'),
  ],
  ['pinned.prod', APP.replace('{name: app}', '{name: app, annotations: {pinned.laminate.dev/prod: r1}}')],
  ['approved.prod', APP.replace('{name: app}', '{name: app, annotations: {approved.laminate.dev/prod: r1}}')],
])("a layer's %s", (path, app) => {
  expect(guards(tree(), tree('', app))).toMatchObject([{ subject: 'ConfigLayer default/app', path, change: 'added' }]);
});

test('spelt-out defaults and another order are no change', () => {
  const before = tree('  promotion: {after: [dev, staging]}');
  const after = tree(
    '  promotion: {after: [staging, dev], approval: Automatic}',
    `${APP}\n  suspend: false\n  deletionPolicy: Delete\n  shareWith: {}`,
  );
  expect(between(before, after)('diff old new -o markdown').stdout).toBe('No differences.\n');
});
