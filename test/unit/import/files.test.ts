import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readFormat, writeFormat } from '../../../src/formats/index.ts';
import { stringifyJson } from '../../../src/formats/json.ts';
import { planFiles, runImport } from '../../../src/import/index.ts';
import { files, folderWith } from './helpers.ts';

/** Imports one JSON file for each environment, and checks that each renders back. */
function lifted(environments: Record<string, unknown>) {
  const entries = Object.entries(environments);
  const result = files([
    folderWith(Object.fromEntries(entries.map(([name, value]) => [`${name}/app.json`, stringifyJson(value)]))),
  ]);
  const rendered = result.rendered();
  for (const [name, value] of entries)
    expect(writeFormat('json', rendered[`${name}/app.json`])).toBe(writeFormat('json', value as any));
  return result;
}

test('what is common is lifted, and sections hold only differences', () => {
  const { defaults, environments } = lifted({
    dev: { port: 80, log: 'debug', size: 1, hosts: ['a', 'b', 'c'], trace: true, cache: null },
    qa: { port: 80, log: 'warn', size: 2, hosts: ['a', 'b'], cache: null },
    prod: { port: '80', log: 'warn', size: 3, hosts: ['a', 'b'], cache: { ttl: 5 } },
  }).spec('app');
  expect(defaults).toEqual({
    port: 80,
    log: 'warn',
    size: { $required: 'number' },
    hosts: ['a', 'b'],
    trace: { $optional: 'boolean' },
    cache: '${null}',
  });
  expect(environments).toEqual({
    dev: { log: 'debug', size: 1, hosts: { $append: ['c'] }, trace: true },
    qa: { size: 2 },
    prod: { port: { $replace: '80' }, size: 3, cache: { ttl: 5 } },
  });
});

test('a host or name that recurs with the environment becomes one variable', () => {
  const config = (environment: string, host: string, tag: string) => ({
    cart: `https://${host}/cart`,
    pay: [`https://${host}/pay`],
    queue: `orders-${environment}`,
    db: `pg-${tag}.internal`,
    bucket: `files-${tag}`,
    flags: { a: String(environment === 'dev'), b: String(environment === 'dev') },
  });
  const { defaults, environments } = lifted({
    dev: config('dev', 'api.test.example', 'd1'),
    prod: config('prod', 'api.example.com', 'p7'),
  }).spec('app');
  expect(defaults).toMatchObject({
    cart: '${_apiUrl}/cart',
    pay: ['${_apiUrl}/pay'],
    queue: 'orders-${ctx.environment}',
    db: 'pg-${_name}.internal',
    bucket: 'files-${_name}',
  });
  expect(environments.prod).toEqual({
    _apiUrl: 'https://api.example.com',
    _name: 'p7',
    flags: { a: 'false', b: 'false' },
  });
});

test('environments that share many differences get a parent', () => {
  const values = (size: number) =>
    Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`setting${index}`, size + index]));
  const [small, large] = [values(1), values(1000)];
  const result = lifted({ a: small, b: small, c: small, 'prod-eu': large, 'prod-us': { ...large, setting0: 7 } });
  expect([result.spec('prod'), result.spec('prod-eu').inherits]).toEqual([{}, 'prod']);
  expect(result.spec('app').environments['prod-us']).toEqual({ setting0: 7 });
});

test('for a cluster with profiles of its own, none is printed and no parent is made up', () => {
  const json = (size: number) => JSON.stringify({ text: String(size).repeat(900), size });
  const sizes = Object.entries({ a: 1, b: 1, c: 1, 'prod-eu': 2, 'prod-us': 2 });
  const folder = folderWith(Object.fromEntries(sizes.map(([name, size]) => [`${name}/app.json`, json(size)])));
  expect(Object.keys(files([folder]).spec('app').environments)).toEqual(['prod']);
  const { text, spec } = files([folder], { profiles: false });
  expect(Object.keys(spec('app').environments)).toEqual(['prod-eu', 'prod-us']);
  expect(text).not.toContain('EnvironmentProfile');
});

test('a stray ${ is escaped, many get other delimiters, and directive-like keys stay data', () => {
  const stray = lifted({ dev: { a: '${HOME}', b: { $delete: true }, _c: 1 } }).spec('app');
  expect(stray.defaults).toEqual({ a: '$${HOME}', b: { $literal: { $delete: true } }, _c: 1 });
  expect(stray.syntax).toEqual({ privatePrefix: '__' });
  const full = lifted({ dev: { a: '${A} ${B} ${C:1}', b: null } }).spec('app');
  expect([full.syntax, full.defaults]).toEqual([
    { open: '<%', close: '%>' },
    { a: '${A} ${B} ${C:1}', b: '<%null%>' },
  ]);
});

test('any JSON documents render back the same', () => {
  const key = fc.constantFrom(
    'a',
    'b',
    'c',
    'a.b',
    '_a',
    '__proto__',
    'self',
    'ctx',
    '$ref',
    '$append',
    'no',
    '',
    '<<',
    '1',
    'x\ny',
  );
  const piece = fc.constantFrom(
    'dev',
    'prod',
    'api.example.com',
    '${',
    '$',
    '}',
    '<%',
    '/',
    '-',
    '\n',
    ' ',
    '#',
    ': ',
    'é',
    '\u0085',
    '\ue000',
    '1',
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, true, 0, 1.5, 1e21, 9007199254740993n),
      fc.string({ unit: piece, maxLength: 4 }),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map(Object.fromEntries),
    ),
  }));
  const edits = fc.array(fc.tuple(key, value), { maxLength: 4 }).map(Object.fromEntries);
  const names = ['dev', 'prod', 'prod-eu', 'prod-us', 'qa'];
  const property = fc.property(
    edits,
    fc.array(fc.tuple(edits, edits), { minLength: 1, maxLength: 5 }),
    (base, changes) => {
      const bulk = (index: number) => ({ bulk: names[index]!.startsWith('prod') ? 'p'.repeat(400) : index });
      const documents = changes.map(([top, inner], index) => [
        names[index],
        { ...base, ...top, ...bulk(index), in: { ...base, ...inner } },
      ]);
      lifted(Object.fromEntries(documents));
    },
  );
  fc.assert(property, { seed: 1, numRuns: Number(process.env.IMPORT_RUNS ?? 100) });
});

test('a list, or a map that looks like a directive, can be the whole file', () => {
  expect(lifted({ dev: [1, null], prod: { $if: 1 } }).spec('app').outputs[0].files).toEqual([
    { name: 'app.json', from: 'content' },
  ]);
});

test.each([
  ['yaml', 'db:\n  host: HOST # where\n  pool: 5\n'],
  ['toml', '[db]\nhost = "HOST"\npool = 5\n'],
  ['ini', '[db]\nhost = HOST\n'],
  ['env', 'dbHost=HOST\nPOOL="a b"\n'],
  ['properties', 'db.host=HOST\ndb=on\n'],
  ['json5', "{db: {host: 'HOST',},}"],
] as const)('%s files keep their format', (format, text) => {
  const [dev, prod] = [text.replace('HOST', 'one'), text.replace('HOST', 'two')];
  const folder = folderWith({
    [`dev.${format}`]: dev,
    [`prod.${format}`]: Buffer.from(`\ufeff${prod.replaceAll('\n', '\r\n')}`, 'utf16le'),
  });
  const result = files([join(folder, `dev.${format}`), `prod=${join(folder, `prod.${format}`)}`]);
  expect(readFormat(format, result.rendered()[`prod/config.${format}`])).toEqual(readFormat(format, prod));
  expect(result.text.includes('# where')).toBe(format === 'yaml');
});

test('a text is written once, with variables for what differs', () => {
  const conf = (workers: number, host: string) =>
    `worker_processes ${workers};\nevents {}\nhttp {\n  server { proxy_pass http://${host}/; keepalive 2; }\n}\n`;
  const result = files([
    folderWith({ 'dev/nginx.conf': conf(2, 'localhost'), 'prod/nginx.conf': conf(16, 'shop.example.com') }),
  ]);
  expect(result.rendered()).toEqual({
    'dev/nginx.conf': conf(2, 'localhost'),
    'prod/nginx.conf': conf(16, 'shop.example.com'),
  });
  expect(result.text.split('worker_processes')).toHaveLength(2);
});

test('a line that one environment adds does not hide the variables of a text', () => {
  const conf = (host: string, more = '') => `${more}upstream ${host};\n${'# padding\n'.repeat(20)}end\n`;
  const texts = {
    'a/x.conf': conf('a.example.com'),
    'b/x.conf': conf('b.example.org'),
    'c/x.conf': conf('c.example.net', 'debug;\n'),
  };
  const result = files([folderWith(texts)]);
  expect(result.rendered()).toEqual(texts);
  expect(result.text.split('upstream')).toHaveLength(3);
});

test('each file of a folder is a layer, aimed at the environments that have it', () => {
  const folder = folderWith({
    'a/web/My App.json': '{"a": 1}',
    'b/web/My App.json': '{"a": 2}',
    'b/.env': 'A=1',
    'b/.DS_Store': '\0',
  });
  const result = files([`Dev=${folder}/a`, `prod=${folder}/b`]);
  expect(result.rendered()).toEqual({
    'dev/My-App.json': { a: 1 },
    'prod/My-App.json': { a: 2 },
    'prod/.env': 'A=1\n',
  });
  expect(result.warnings.match(/called "[^"]*"/g)).toEqual([
    'called "dev"',
    'called "web-my-app"',
    'called "My-App.json"',
  ]);
});

test('credentials and doubtful spellings are pointed out, without their values', () => {
  const text =
    'db: {adminPassword: hunter2, url: "pg://u:hunter2@h"}\ntokenUrl: /t\nbypass: x\napiKey: "${KEY}"\ntls: yes';
  const { warnings } = files([folderWith({ 'dev/app.yaml': text })]);
  expect(warnings).toMatch(
    /^app.yaml:5: .*YAML 1.2.*\nSecretLeak: .*", db.adminPassword, db.url may hold a credential.*source/,
  );
  expect(warnings).not.toContain('hunter2');
});

test('keys are known by their variable or their prefix', () => {
  const text = 'APP_KEY=abc\nPAY=sk_live_abcdef123456\nCACHE_KEY=v1\nPAY_PUBLIC_KEY=pk_live_abcdef123456';
  expect(files([folderWith({ 'dev/.env': text })]).warnings).toContain('", APP_KEY, PAY may hold a credential');
});

test('every doubtful line is named, under its own reason', () => {
  const folder = folderWith({
    'dev/a.yaml': 'flag: off\nversion: 1.10\nid: 0123\ntls: yes\nday: 2030-01-01\nzip: 08901',
    'dev/.env': 'export A=1\nB=${A}',
  });
  expect(files([folder]).warnings.split('\n')).toEqual([
    expect.stringMatching(/^\.env:1: .*"export" is dropped/),
    expect.stringMatching(/^\.env:2: .*a shell would have expanded/),
    expect.stringMatching(/^a.yaml:1: .*and lines 4, 5, the same: .*off.* are text\. --format text/),
    expect.stringMatching(/^a.yaml:2: .*1\.10 as 1\.1/),
    expect.stringMatching(/^a.yaml:3: .*and line 6, .*not octal/),
  ]);
  const merged = files([`dev=${folder}/dev/a.yaml`], { base: `${folder}/dev/a.yaml` }).warnings;
  expect([merged.includes('respell it'), merged.includes('--format text')]).toEqual([true, false]);
});

test('environments that file names gave by accident are pointed out', () => {
  const folder = folderWith({ 'nginx.dev.conf': 'a', 'nginx.prod.conf': 'b', '.env.dev': 'A=1', '.env.example': 'A=' });
  const warnings = (...names: string[]) => files(names.map((name) => join(folder, name))).warnings;
  expect(warnings('nginx.dev.conf', 'nginx.prod.conf')).toMatch(
    /write dev=\S+ and so on, with --file-name nginx\.conf/,
  );
  expect(warnings('.env.dev', '.env.example')).toMatch(/^\.env\.example: .*only a model[^\n]*$/);
});

test.each([
  [{ 'dev/a.json': '{\n"a": }', 'prod/a.json': '{}' }, /^a.json:2:InvalidSource: This is not valid JSON/],
  [{ 'dev/a.json': Buffer.from('{"a": "\xe9"}', 'latin1') }, /^a.json:1:.*not UTF-8/],
  [{ 'dev/a.yaml': 'a: 1\n---\nb: 2' }, /^a.yaml:2:.*second YAML document.*--format text/],
  [{ 'dev/logo.png': 'abcdefghijk\0' }, /^logo.png:.*binary/],
  [{ 'dev/.keep': '', 'prod/a.json': '{}' }, /^dev:SourceNotFound: .*holds no files/],
  [{ 'a.json': '{}' }, /NoEnvironment: .*dev=PATH/],
  [{ 'dev/a.txt': 'x'.repeat(1_100_000) }, /^a.txt:LimitExceeded: The result would not render in dev/],
])('bad input %# is refused with its place', (contents, message) => {
  expect(files([folderWith(contents)])).toMatchObject({ errors: expect.stringMatching(message), text: '' });
});

test('a result that would render other values is withheld, and the place is named', () => {
  const folder = folderWith({ 'dev/app.json': '{"db": {"pool": 1}}' });
  const options = { namespace: 'default' };
  const { findings, result } = runImport(options, (report) => {
    const plan = planFiles([folder], options, report)!;
    (plan.layers[0]!.defaults.get('db')!.value as any).set('pool', { value: 2 });
    return plan;
  });
  expect(result).toBeUndefined();
  expect(findings).toMatchObject([
    { message: 'In dev, the ConfigMap dev/app would not render back the same: app.json differs at db.pool.' },
  ]);
});

test('files that hold only differences lie over a base, and without one a warning offers it', () => {
  const folder = folderWith({
    'settings.json': '{"db": {"pool": 5, "host": "pg"}, "hosts": ["a"]}',
    'settings.dev.json': '{}',
    'settings.prod.json': '{"db": {"pool": 50}, "hosts": ["b"]}',
  });
  const args = ['dev', 'prod'].map((name) => join(folder, `settings.${name}.json`));
  const result = files(args, { base: join(folder, 'settings.json') });
  expect(result.rendered()['prod/settings.json']).toEqual({ db: { pool: 50, host: 'pg' }, hosts: ['b'] });
  expect(result.spec('settings').environments).toEqual({ prod: { db: { pool: 50 }, hosts: ['b'] } });
  expect(files(args).warnings).toMatch(/^settings.json: .*whole copy.*--base \S+settings.json\.$/m);
});

test('.env files can become variables for envFrom, with their names as they are', () => {
  const folder = folderWith({ '.env': 'PORT=80\nnodeEnv=test', '.env.prod': 'nodeEnv=live', 'a.json': '{"a": {}}' });
  const flags = { base: join(folder, '.env'), asVariables: true };
  expect(files([join(folder, '.env.prod')], flags).rendered()).toEqual({ 'prod/PORT': '80', 'prod/nodeEnv': 'live' });
  expect(files([join(folder, 'a.json')], { asVariables: true }).errors).toContain('as in a .env file');
});

test('a text with tabs stays a block of lines', () => {
  const conf = 'server {\n\tproxy_set_header Host $host;\n\n\treturn 301 ${scheme}://x;\n}\n';
  const result = files([folderWith({ 'dev/nginx.conf': conf })]);
  expect(result.rendered()).toEqual({ 'dev/nginx.conf': conf });
  expect(result.text).toContain('content: |\n      server {\n      \tproxy_set_header Host $host;\n');
});
