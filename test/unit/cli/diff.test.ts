import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffLines, diffValues } from '../../../src/engine/diff.ts';
import { APP, layer, PROFILES, project, secrets, STANDARD, under } from './support.ts';

const trees = (before, after) => project({ ...under('old', before), ...under('new', { ...before, ...after }) });

test('compares maps by key, lists of maps by index, and other lists whole', () => {
  expect(
    diffValues(
      { a: [1], b: [{ c: 1, d: 1 }], e: {}, f: null, g: [] },
      { a: [1, 2], b: [{ c: 2, d: 1 }], e: [], g: [], h: { i: 0 } },
    ),
  ).toEqual([
    { path: ['a'], before: [1], after: [1, 2] },
    { path: ['b', 0, 'c'], before: 1, after: 2 },
    { path: ['e'], before: {}, after: [] },
    { path: ['f'], before: null },
    { path: ['h', 'i'], after: 0 },
  ]);
});

test('the changed lines turn one text into the other', () => {
  const lines = fc.array(fc.constantFrom('a', 'b', 'c', ''), { minLength: 1 });
  fc.assert(
    fc.property(lines, lines, (before, after) => {
      const changes = diffLines(before.join('\n'), after.join('\n'));
      const rebuilt = before.filter(
        (_, index) => !changes.some(({ sign, line }) => sign === '-' && line === index + 1),
      );
      for (const { sign, line, text } of changes) if (sign === '+') rebuilt.splice(line - 1, 0, text as any);
      expect(rebuilt).toEqual(after);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('two environments', () => {
  const { status, stdout } = project(STANDARD).run('diff -f . -e staging -e prod');
  expect(status).toBe(1);
  expect(stdout).toBe(`staging -> prod
@@ ConfigLayer default/app @@
! _pg.password: (secret, changed)
- host: "db.staging"
+ host: "db.prod"
- pool: 5
+ pool: 50
! url: (secret, changed)
`);
});

test('two trees as Markdown, with the environments that change alike together', () => {
  const { run } = trees(STANDARD, { 'app.yaml': APP.replace('pool: 5', 'pool: 6') });
  expect(run('diff old new -o markdown').stdout).toBe(
    '### `dev/app-dev`, `staging/app-staging`\n\n```diff\n@@ ConfigMap app, app.json @@\n- pool: 5\n+ pool: 6\n```\n\nNo change in 1 target: `prod/app-prod`.\n',
  );
  expect(run('diff old new -e prod')).toEqual({ status: 0, stdout: '', stderr: 'No differences.\n' });
});

test('a changed secret shows without its value', () => {
  const { run } = trees(STANDARD, { 'secrets.yaml': secrets('hunter3') });
  expect(JSON.parse(run('diff old new -e dev -o json').stdout).differences).toEqual([
    { environment: 'dev', namespace: 'app-dev', subject: 'Secret app', path: 'URL', change: 'changed', masked: true },
  ]);
  expect(run('diff old new -e dev --reveal').stdout).toContain('+ URL: "pg://hunter3-dev@db.dev"');
});

test('without the Secrets, a change in how a secret value is made still shows', () => {
  const { run, write } = trees(
    { 'app.yaml': APP + PROFILES },
    { 'app.yaml': APP.replace('pg://', 'mysql://') + PROFILES },
  );
  expect(run('diff old new')).toMatchObject({ status: 1, stdout: expect.stringContaining('! url: (secret, changed)') });
  write({ 'new/app.yaml': APP.replace('{name: pg}', '{name: pg2}') + PROFILES });
  expect(run('diff old new').stdout).toContain('+ sources: ["Secret pg2"]');
});

test('a template shows its changed lines, and cannot close the Markdown block', () => {
  const template = (line) =>
    layer(`  defaults: {_t: "a\\n${line}\\nc\\n"}\n  outputs: [{kind: ConfigMap, files: [{name: x.conf, from: _t}]}]`);
  expect(trees({ 'a.yaml': template('b') }, { 'a.yaml': template('```') }).run('diff old new -o markdown').stdout).toBe(
    '### `default`\n\n````diff\n@@ ConfigMap app @@\n- x.conf, line 2: b\n+ x.conf, line 2: ```\n````\n',
  );
});

test('objects that come and go, from an empty tree too', () => {
  const { run } = project({ 'old/readme.txt': '', ...under('new', STANDARD) });
  expect(run('diff old new -e prod').stdout).toContain(
    '@@ ConfigMap app @@\n+ (added)\n@@ ConfigMap app, app.json @@\n+ host: "db.prod"',
  );
  expect(run('diff new old -e prod').stdout).toContain('@@ Secret app @@\n- (removed)');
});

test('-f adds manifests to both trees', () => {
  const { run } = project({ 'old.yaml': APP, 'new.yaml': APP.replace('50', '60'), 'profiles.yaml': PROFILES });
  expect(run('diff old.yaml new.yaml -f profiles.yaml').stdout).toBe(
    'prod/app-prod\n@@ ConfigMap app, app.json @@\n- pool: 50\n+ pool: 60\n',
  );
});

test('errors in the new tree stop the comparison', () => {
  const { run } = trees(STANDARD, { 'app.yaml': APP.replace('{pool: 50}', '{pol: 50}') });
  expect(run('diff old new')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('new/app.yaml:10'),
  });
});

test('two data files, whatever their format and order', () => {
  const { run } = project({
    'a.json': '{"b": {"id": 9007199254740993}, "a": 1}',
    'b.yaml': 'a: 1\nb: {id: 9007199254740992}',
    'c.toml': 'a = 1\nb.id = 9007199254740993',
    'd.json': '{\n,',
  });
  expect(run('diff a.json b.yaml').stdout).toBe(
    'a.json -> b.yaml\n- b.id: 9007199254740993\n+ b.id: 9007199254740992\n',
  );
  expect(run('diff a.json c.toml').status).toBe(0);
  expect(run('diff a.json d.json').stderr).toContain('d.json:2:1: this is not valid JSON');
});

test('two Secret manifests as data files are masked', () => {
  const secret = (password) => `kind: Secret\nstringData: {password: ${password}}`;
  const { stdout } = project({ 'a.yaml': secret('hunter2') }).run('diff a.yaml -', { input: secret('hunter3') });
  expect(stdout).toBe('a.yaml -> -\n! stringData.password: (secret, changed)\n');
});

test('files in no known format are compared by line, and YAML documents one by one', () => {
  const secret = (password) => `kind: Secret\nstringData: {a: ${password}}\n`;
  const { run } = project({
    'a.conf': 'server {\n\tlisten 80;\n}\n',
    'b.conf': 'server {\n\tlisten 81;\n}\n',
    'a.yaml': 'a: 1\n---\nb: 1\n',
    'b.yaml': 'a: 1\r\n---\r\nb: 2\r\n',
    old: `a: 1\n---\n${secret('hunter1')}`,
    new: `a: 1\n---\n${secret('hunter2')}`,
    broken: `${secret('hunter3')}\t]`,
  });
  expect(run('diff a.conf b.conf').stdout).toBe('a.conf -> b.conf\n- line 2: \tlisten 80;\n+ line 2: \tlisten 81;\n');
  expect(run('diff a.yaml b.yaml').stdout).toBe('a.yaml -> b.yaml\n- [1].b: 1\n+ [1].b: 2\n');
  expect(run('diff old new').stdout).toBe('old -> new\n! [1].stringData.a: (secret, changed)\n');
  expect(run('diff old broken')).toEqual({ status: 1, stdout: '', stderr: expect.not.stringContaining('hunter') });
  expect(run('diff a.yaml -', { input: 'a: 1\n---\nb:\n\tc: 1' }).stderr).toMatch(/^error: -:4:/);
});

test('says so when no layer targets the environments asked for', () => {
  const { run } = trees({ ...STANDARD, 'app.yaml': APP.replace('targets: {}', 'targets: {environments: [dev]}') }, {});
  expect(run('diff old new -e prod')).toEqual({
    status: 0,
    stdout: '',
    stderr: 'Nothing to compare: no layer targets prod.\n',
  });
  expect(run('diff -f new -e staging -e prod').stderr).toBe('Nothing to compare: no layer targets staging or prod.\n');
});
