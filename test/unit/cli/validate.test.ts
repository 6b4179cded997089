import { expect, test } from 'vitest';
import { APP, layer, profile, PROFILES, project, secrets, STANDARD } from './support.ts';

const problemsOf = (files) => JSON.parse(project(files).run('validate -f . -o json').stdout).problems;
const brief = ({ severity, code, file, line, column }) => `${file}:${line}:${column} ${severity} ${code}`;

test('passes sound manifests, also without their Secrets', () => {
  expect(project({ 'app.yaml': APP + PROFILES }).run('validate -f .')).toEqual({
    status: 0,
    stdout: '',
    stderr: 'Checked 1 layer in 3 environments: no problems.\n',
  });
});

test('reports all problems at once, each at its place', () => {
  const problems = problemsOf({
    'a.yaml': layer(
      '  defaults: {port: 1, v: 1.10}\n  environments:\n    dev: {prot: 2}\n    prod: {port: x}\n    prdo: {}\n  targets: {}\n  outputs: [{kind: ConfigMap}]',
    ),
    'b.yaml': layer('  output: []', 'b'),
    'c.yaml': layer('  defaults: {}', 'c, namspace: x'),
    'profiles.yaml': PROFILES,
  });
  expect(problems.map(brief)).toEqual([
    'a.yaml:7:11 Error UndeclaredKey',
    'a.yaml:8:12 Error TypeMismatch',
    'a.yaml:9:5 Error UnknownEnvironment',
    'b.yaml:5:3 Error InvalidManifest',
    'c.yaml:3:21 Error InvalidManifest',
    'a.yaml:5:23 Warning InvalidManifest',
  ]);
  expect(problems[0]).toMatchObject({ path: 'prot', environment: 'dev' });
  expect(problems[3].message).toContain('Did you mean "outputs"?');
});

test('shows the line, and warnings leave the exit status alone', () => {
  const { status, stdout } = project({ 'a.yaml': layer('  defaults:\n    country: NO\n    on: 0123') }).run(
    'validate -f .',
  );
  expect(status).toBe(0);
  expect(stdout).toContain(
    'the boolean false. Write "NO" to keep the text, or false if that is meant.\n    6 |     country: NO\n      |     ^^^^^^^\n',
  );
  expect(stdout).toContain('the key on, which kubectl reads as the boolean true');
  expect(stdout).toContain('0123, which kubectl reads as the number 83');
});

test('a broken manifest does not make others report it missing', () => {
  const problems = problemsOf({ ...STANDARD, 'profiles.yaml': profile('dev') + profile('prod', '  inherit: dev') });
  expect(problems.map(({ code }) => code)).toEqual(['InvalidManifest']);
});

test.each([
  ['a misspelt kind', APP.replace('ConfigLayer', 'Configlayer'), 2, 'Did you mean "ConfigLayer"?'],
  ['another version', APP.replace('v1alpha1', 'v1'), 1, 'laminate.dev/v1alpha1'],
  ['a tab', APP.replace('    pool', '\tpool'), 6, 'tab'],
  ['a no-break space', APP.replace('    pool', '    \u00a0pool'), 6, 'no-break space'],
  ['a code fence', `\`\`\`yaml\n${APP}`, 1, 'Markdown'],
  ['a merge conflict', APP.replace('    pool', '<<<<<<< HEAD\n    pool'), 6, 'merge conflict'],
  ['an invalid name', 'apiVersion: v1\nkind: Namespace\nmetadata: {name: ../a}', 3, 'lower-case'],
  [
    'a value that its format cannot carry',
    APP.replace('pool: 5', 'pool: 5\n    no_value: [null]').replace('app.json', 'a.toml'),
    7,
    'remove it. (Written',
  ],
  ['a duplicate key', APP.replace('    host', '    pool'), 7, 'Duplicate key'],
  ['a legacy code page', Buffer.from(APP.replace('db.', 'café.'), 'latin1'), 7, 'code page'],
  ['a template', APP.replace('pool: 5', 'pool: {{ .Values.pool }}'), 6, 'template'],
  ['a second definition', `${APP}---\n${APP.replace('pool: 5', 'pool: 6')}`, 19, 'also defined'],
  [
    'a source with two kinds',
    APP.replace('pg}}', 'pg}}, {secret: {name: x}, configMap: {name: x}}'),
    11,
    'exactly one',
  ],
  [
    'a number in a ConfigMap',
    'apiVersion: v1\nkind: ConfigMap\nmetadata: {name: a}\ndata: {port: 80}',
    4,
    'Put it in quotes',
  ],
])('names %s', (_, content, line, cause) => {
  expect(problemsOf({ 'app.yaml': content, 'profiles.yaml': PROFILES })).toMatchObject([
    { file: 'app.yaml', line, severity: 'Error', message: expect.stringContaining(cause) },
  ]);
});

test.each([
  ['broken YAML', secrets('"hunter2')],
  ['text that is not base64', secrets().replaceAll('stringData', 'data')],
  [
    'one line of JSON',
    '{"kind":"List","items":[{"apiVersion":"v1","kind":"Secret","metadata":{"name":"a"},"data":{"a":"hunter2"}}]}',
  ],
])('never quotes a Secret: %s', (_, text) => {
  const { status, stdout, stderr } = project({ ...STANDARD, 'secrets.yaml': text }).run('validate -f .');
  expect(status).toBe(1);
  expect(stdout).toContain('secrets.yaml:');
  expect(stdout + stderr).not.toContain('hunter2');
});

test('annotations and text keep what users wrote from acting as commands', () => {
  const { run } = project({
    'a,b.yaml': layer(
      '  defaults: {a: 1}\n  rules: [{rule: a > 1, message: "100%\\n::notice::\\e[2J"}]\n  outputs: [{kind: ConfigMap}]',
    ),
  });
  expect(run('validate -f . -o github').stdout).toMatch(
    /^::error file=a%2Cb\.yaml,line=\d+,col=\d+,title=RuleViolation::.*100%25%0A::notice::\\u001b.*\n$/,
  );
  expect(run('validate -f .').stdout).toContain('100%\\n::notice::\\u001b[2J');
});

test('empty input is not valid input', () => {
  expect(project({}).run('validate -f -', { input: '' })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('no ConfigLayer'),
  });
});
