import { existsSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { APP, layer, PROFILES, project, STANDARD } from './support.ts';

const PROD_JSON = '{\n  "host": "db.prod",\n  "pool": 50\n}\n';

test('prints a List, the same in YAML and JSON, with Secrets masked until they are revealed', () => {
  const { run } = project(STANDARD);
  const { stdout, stderr, status } = run('render -f . -e prod');
  expect(status).toBe(0);
  expect(parse(stdout)).toMatchObject({
    kind: 'List',
    items: [
      { kind: 'ConfigMap', metadata: { name: 'app', namespace: 'app-prod' }, data: { 'app.json': PROD_JSON } },
      { kind: 'Secret', stringData: { URL: '<secret>' } },
    ],
  });
  expect(stderr).toContain('--reveal');
  expect(JSON.parse(run('render -f . -e prod -o json').stdout)).toEqual(parse(stdout));
  expect(atob(parse(run('render -f . -e prod --reveal').stdout).items[1].data.URL)).toBe('pg://hunter2-prod@db.prod');
});

test('narrows by layer, namespace and target', () => {
  const other = layer('  outputs: [{kind: ConfigMap}]', 'other, namespace: team');
  const { run } = project({ ...STANDARD, 'other.yaml': other });
  const names = (flags) =>
    parse(run(`render -f . ${flags}`).stdout).items.map(({ metadata }) => `${metadata.namespace}/${metadata.name}`);
  expect(names('--layer team/other')).toEqual(['team/other']);
  expect(names('--target-namespace app-dev')).toEqual(['app-dev/app', 'app-dev/app']);
  expect(
    parse(run('render -f other.yaml -f - -n team', { input: other.replace('other, namespace: team', 'bare') }).stdout)
      .items,
  ).toMatchObject([
    { metadata: { name: 'bare', namespace: 'team' } },
    { metadata: { name: 'other', namespace: 'team' } },
  ]);
});

test('--file prints one file as it is, after --set', () => {
  const { run } = project(STANDARD);
  expect(run('render -f . -e prod --file app.json')).toEqual({ status: 0, stdout: PROD_JSON, stderr: '' });
  expect(JSON.parse(run('render -f . -e prod --file app.json --set pool=7 --set host=a=b').stdout)).toEqual({
    pool: 7,
    host: 'a=b',
  });
  expect(run('render -f . -e prod --file URL')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('--reveal'),
  });
  expect(run('render -f . -e prod --file URL --reveal').stdout).toBe('pg://hunter2-prod@db.prod');
});

test('--object chooses among the outputs that hold one file, and only flags that can are offered', () => {
  const { run } = project({
    ...STANDARD,
    'app.yaml': APP.replace('select: Secret', 'select: Secret, files: [{name: app.json}]'),
  });
  expect(run('render -f . -e prod --file app.json')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/\. Narrow it with --object configmap\/app\.\n$/),
  });
  expect(run('render -f . -e prod --file app.json --object configmap/app').stdout).toBe(PROD_JSON);
  expect(run('render -f . -e prod --file app.json --object Secret')).toMatchObject({ status: 1, stdout: '' });
  expect(run('render -f . -e prod --file app.json --object Secret --reveal').stdout).toContain('hunter2-prod');
  expect(run('render -f . --file app.json --object secret').stderr).toContain('with -e or --target-namespace.');
  expect(run('render -f . -e prod --object secret/other')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('There are: configmap/app, secret/app.'),
  });
});

test('says so when a missing Secret leaves a revealed value unknown', () => {
  const { stdout, stderr } = project({ 'app.yaml': APP + PROFILES }).run('render -f . -e dev --file URL --reveal');
  expect(stdout).toBe('<unknown>');
  expect(stderr).toContain('Secret app-dev/app');
});

test('prints no object if any target fails', () => {
  const { run } = project({ ...STANDARD, 'app.yaml': APP.replace('{pool: 50}', '{pol: 50}') });
  expect(run('render -f .')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('app.yaml:10:12: error UndeclaredKey'),
  });
  expect(run('render -f . -e dev').status).toBe(0);
});

test.each([
  ['-e prdo', 'Did you mean "prod"?'],
  ['--layer ap', 'Did you mean "app"?'],
  ['--target-namespace app-prd', 'Did you mean "app-prod"?'],
  ['--set pool', 'path=value'],
  ['--file app.json', 'Narrow it with -e'],
  ['-e dev --file app.jsn', 'Did you mean "app.json"?'],
  ['-f absent', 'absent: no such file'],
  ['-o xml', 'yaml, json'],
])('%s is wrong usage', (flags, advice) => {
  expect(project(STANDARD).run(`render -f . ${flags}`)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(advice),
  });
});

describe('--out-dir', () => {
  const FILE = 'prod/app-prod/configmap-app/app.json';
  const SECRET = 'prod/app-prod/secret-app/URL';

  test('writes a file for each key, and later removes only its own', () => {
    const { run, read, write, root } = project(STANDARD);
    expect(run('render -f . --out-dir out').status).toBe(0);
    write({ 'out/dev/notes.txt': 'mine' });
    expect(run('render -f . --out-dir out -e prod').stderr).toContain('removed 4');
    expect(read('out')).toEqual({
      '.laminate-files': `${FILE}\n${SECRET}\n`,
      [FILE]: PROD_JSON,
      [SECRET]: '<secret>',
      'dev/notes.txt': 'mine',
    });
    expect(existsSync(join(root, 'out/staging'))).toBe(false);

    run('render -f . --out-dir out -e prod --reveal');
    expect(read('out')[SECRET]).toContain('hunter2');
    expect(statSync(join(root, 'out', SECRET)).mode & 0o777).toBe(0o600);
  });

  test('does not replace a file that it did not write', () => {
    const { run, read } = project({ ...STANDARD, [`out/${FILE}`]: 'mine' });
    expect(run('render -f . --out-dir out')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('not written by laminate'),
    });
    expect(read('out')).toEqual({ [FILE]: 'mine' });
  });

  test('stays inside its folder, whatever the links and the list say', () => {
    const { run, read, write, root } = project({
      ...STANDARD,
      'outside/keep': 'mine',
      'out/.laminate-files': '../outside/keep\n',
    });
    expect(run('render -f . --out-dir out').stderr).toContain('not inside the folder');
    symlinkSync('../outside', join(root, 'out/prod'));
    write({ 'out/.laminate-files': 'prod/keep\n' });
    for (const name of ['prod', 'dev'])
      expect(run(`render -f . --out-dir out -e ${name}`).stderr).toContain('symbolic link');
    expect(read('outside')).toEqual({ keep: 'mine' });
  });

  test('refuses a file name that leads elsewhere', () => {
    const { run, root } = project({ 'app.yaml': APP.replace('app.json', '../../../../x.json') + PROFILES });
    expect(run('render -f . --out-dir out')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('InvalidOutput'),
    });
    expect(existsSync(join(root, 'out')) || existsSync(join(root, 'x.json'))).toBe(false);
  });
});
