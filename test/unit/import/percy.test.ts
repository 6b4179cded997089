import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, percy } from './helpers.ts';

const BASICS = {
  '.percyrc': '{"variablePrefix": "${", "variableSuffix": "}", "variableNamePrefix": "_"}',
  'environments.yaml': 'default: {}\nenvironments: {dev: {}, qa: {}, prod: {}}',
};
const app = (text: string, more = {}, flags = {}) => percy(folderWith({ ...BASICS, 'app.yaml': text, ...more }), flags);
const withDefault = (values: string, flags = {}) => app(`default: ${values}\nenvironments: {}`, {}, flags);

test('variables stay variables, inheritance stays inheritance, and placeholders stay strings', () => {
  const result = app(`
    default:
      variables: {host: localhost, port: 80}
      url: "http://\${host}:\${port}/\${env}"
      port: \${port}
    environments:
      qa: {variables: {host: qa.test, zone: eu}, url: "\${zone}.\${host}"}
      prod: {inherits: qa, variables: {port: 443, host: qa.test}}`);
  expect(result.spec('app')).toEqual({
    defaults: {
      _host: 'localhost',
      _port: 80,
      _zone: { $optional: 'string' },
      url: 'http://${_host}:${_port}/${ctx.environment}',
      port: '${string(_port)}',
    },
    environments: {
      qa: { _host: 'qa.test', _zone: 'eu', url: '${_zone}.${_host}' },
      prod: { _host: 'qa.test', _port: 443 },
    },
    targets: { environments: ['dev', 'qa'] },
    outputs: [{ kind: 'ConfigMap', files: [{ name: 'app.json' }] }],
  });
  expect(result.spec('prod')).toEqual({
    inherits: 'qa',
    namespaces: { names: ['prod'] },
    allowLayersFrom: { names: ['config'] },
  });
  expect(result.rendered()['prod/app.json']).toEqual({ url: 'eu.qa.test', port: '443' });
});

test('every comment survives, next to its key if that does', () => {
  const { text } = app(`# file
templates:
  t: # template
    size: 1 # from template
default:
  # above variables
  variables:
    host: a # beside variable
  # above key
  note: |
    # not a comment
  list:
    - one # item
    - name: two # in item
  box: {extends: t}
environments:
  # above qa
  qa:
    inherits: dev # parent
    note: "x # neither" # override
# end`);
  for (const piece of [
    '# file\n# template\n# parent\n# end\napiVersion',
    '# above variables\n    _host: a  # beside variable\n    # above key\n    note: |\n      # not a comment\n',
    '- one  # item\n      - name: two  # in item\n    box:\n      size: 1  # from template',
    '# above qa\n    qa:\n      note: "x # neither"  # override',
  ]) {
    expect(text).toContain(piece);
  }
});

test('only a file that disagrees on a parent is flattened', () => {
  const file = (parent: string) =>
    `default: {a: 0, b: 0}\nenvironments: {dev: {a: 1}, qa: {b: 2}, prod: {inherits: ${parent}}}`;
  const result = app(file('qa'), { 'b.yaml': file('qa'), 'c.yaml': file('dev') });
  expect(result.spec('prod').inherits).toBe('qa');
  expect([result.spec('app').environments.prod, result.spec('c').environments.prod]).toEqual([
    undefined,
    { a: 1, b: 0 },
  ]);
  expect(result.warnings).toMatch(/^c.yaml: Files disagree on the parent of prod[^\n]*$/);
});

test('a root of apps: settings cascade, and each app keeps its own environments', () => {
  const root = folderWith({
    '.percyrc': '{"variablePrefix": "<", "variableSuffix": ">"}',
    'Web/.percyrc': '{"envVariableName": "stage"}',
    'Web/environments.yaml': 'default: {at: <stage>}\nenvironments: {QA_1: {}, eu.prod: {inherits: QA_1}}',
    'api/environments.yaml': 'default: {at: <env>}\nenvironments: {QA_1: {}}',
    'notes/a.yaml': 'a: 1',
  });
  const result = percy(root, { namespacePattern: '{app}-{env}' });
  expect(result.rendered()).toEqual({
    'web-qa-1/environments.json': { at: 'QA_1' },
    'web-eu-prod/environments.json': { at: 'eu.prod' },
    'api-qa-1/environments.json': { at: 'QA_1' },
  });
  expect(result.warnings).toMatch(
    /notes: Not taken for an app[^]*"QA_1" is called "qa-1"[^]*"Web-environments" is called "web-environments"/,
  );
  expect(percy(join(root, 'api'), { env: { PERCY_DEFAULT_ENV_VARIABLE_NAME: 'x' } }).errors).toContain(
    'variable env is not defined',
  );
});

test('the dialect has to be named only where it matters and does not show', () => {
  expect(withDefault('{_a: 1, b: "${_a}"}').rendered()['dev/app.json']).toEqual({ b: '1' });
  expect(withDefault('{_a: 1, variables: {}}').rendered()['dev/app.json']).toEqual({ _a: 1 });
  expect(withDefault('{_a: 1}').errors).toContain('Pass --dialect 1.0 or --dialect 1.1');
  expect(withDefault('{_a: 1, n: 1_0}', { dialect: '1.0' }).rendered()['dev/app.json']).toEqual({ n: 10 });
  expect(withDefault('{_a: 1, n: 1_0}', { dialect: '1.1' }).rendered()['dev/app.json']).toEqual({ _a: 1, n: '1_0' });
});

test.each([
  [
    '{on: yes, n: 010, e: 1e3, s: !!str 1, m: !!map , i: .inf}',
    { on: 'yes', n: 10, e: 1000, s: '1', m: {}, i: null },
    /^$/,
  ],
  ['{_a: 0, _b: false, _c: "", d: "${_a}${_b}${_c}"}', { d: '0false' }, /^$/],
  ['{_p: "a$$b$&", d: "$${_p}"}', { d: '$a$$b$&' }, /garbles the \$ signs in the variable _p/],
  ['{day: 2020-01-02}', { day: '2020-01-02' }, /keeps its text/],
  ['{id: 9007199254740993}', { id: 9007199254740993n }, /keeps every digit/],
  ['{box: {length: 2, at: "${env}"}}', { box: { length: 2, at: 'dev' } }, /mistakes default.box for a list/],
  ['{a.b: 1, $if: "${a.b}", z: [1]}', { 'a.b': 1, $if: '1', z: [1] }, /^$/],
])('%s', (values, expected, warning) => {
  const result = withDefault(values);
  expect(Object.entries(result.rendered()['dev/app.json']).sort()).toEqual(Object.entries(expected).sort());
  expect(result.warnings).toMatch(warning);
});

test('a map that is replaced inside an open one can gain keys further down', () => {
  const result = app(`
    default: {slot: null}
    environments:
      dev: {slot: {a: [1]}}
      qa: {inherits: dev, slot: {a: {x: 1}}}
      prod: {inherits: qa, slot.a.x: 2}`);
  expect(['dev', 'qa', 'prod'].map((name) => result.rendered()[`${name}/app.json`].slot.a)).toEqual([
    [1],
    { x: 1 },
    { x: 2 },
  ]);
});

test('a flattened environment may set other keys than the map that its new parent put in', () => {
  const result = app('default: {m: []}\nenvironments: {dev: {m: {a: 1}}, prod: {m: {b: 2}}}', {
    'environments.yaml': 'default: {n: 0}\nenvironments: {dev: {inherits: prod}, prod: {n: 1}}',
  });
  expect([result.spec('dev').inherits, result.rendered()['dev/app.json']]).toEqual(['prod', { m: { a: 1 } }]);
});

describe('refusals name the file, the line and the cause', () => {
  const REST = '\ndefault: {}\nenvironments: {}';
  const bomb = Array.from({ length: 30 }, (_, i) => `k${i + 1}: &k${i + 1} [*k${i}, *k${i}]`).join('\n');
  const doubling = Array.from({ length: 40 }, (_, i) => `v${i + 1}: "\${v${i}}\${v${i}}"`).join(', ');
  test.each([
    [`include: https://example.test/a.yaml${REST}`, /^app.yaml:1:.*is remote.*Download the file/],
    [`include: [{project: a/b, file: c}]${REST}`, /^app.yaml:1:.*is remote/],
    [`include: absent.yml${REST}`, /^app.yaml:1:SourceNotFound: .*absent.yml/],
    [`include: loop.yml${REST}`, /^loop.yml:1:InheritanceCycle/],
    ['templates: {base: {}}\ndefault: {extends: bse}\nenvironments: {}', /^app.yaml:2:.*Did you mean "base"/],
    ['default:\n  a: 1\n  a: 2', /^app.yaml:3:InvalidSource: .*duplicated mapping key/],
    ['default: {port: 1}\nenvironments:\n  dev: {prot: 2}', /^app.yaml:3:UndeclaredKey: .*Did you mean "port"/],
    ['default: {}\nenvironments:\n  dev: {inherits: [qa]}', /^app.yaml:3:.*from one environment/],
    ['default: {a: null, b: "${a}"}\nenvironments: {}', /^app.yaml:1:.*the variable a is null/],
    [`k0: &k0 [1]\n${bomb}${REST}`, /^app.yaml:LimitExceeded/],
    [`default: &a {a: *a}\nenvironments: {}`, /^app.yaml:LimitExceeded/],
    [`default: {v0: x, ${doubling}}\nenvironments: {}`, /^app.yaml:LimitExceeded/],
  ])('%#', (text, message) => {
    const result = app(text, { 'loop.yml': 'include: loop.yml' });
    expect(result.errors).toMatch(message);
    expect(result.text).toBe('');
  });
});
