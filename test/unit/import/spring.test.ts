import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readFormat } from '../../../src/formats/index.ts';
import { files, folderWith } from './helpers.ts';

function spring(contents: Record<string, string | Buffer>, profiles?: Record<string, string[]>) {
  const result = files([folderWith(contents)], { springProfiles: profiles && new Map(Object.entries(profiles)) });
  const values = () =>
    Object.fromEntries(
      Object.entries(result.rendered()).map(([path, text]) => [
        path.split('/')[0],
        readFormat(path.endsWith('.properties') ? 'properties' : 'yaml', text),
      ]),
    );
  return { ...result, values };
}

const COMMON = `# Orders
server.port: \${PORT:8080}
db: {pool-size: 5, trace: false}
hosts: [a, b]
`;
const DEV = { server: { port: '${PORT:8080}' }, db: { 'pool-size': 5, trace: true }, hosts: ['a', 'b'] };
const PROD = { server: { port: '${PORT:8080}' }, db: { 'pool-size': 50, trace: false }, hosts: ['c'] };
const documents = (key: string) => `${COMMON}---
${key} dev
db.trace: true
---
${key} prod
db: {poolSize: 50}
hosts: [c]
`;
const CURRENT = documents('spring.config.activate.on-profile:');

test.each<[string, Record<string, string | Buffer>]>([
  ['documents', { 'application.yaml': CURRENT }],
  ['nested conditions', { 'application.yaml': documents('spring:\n  config:\n    activate:\n      on-profile:') }],
  ['conditions from before 2.4', { 'application.yaml': documents('spring:\n  profiles:') }],
  ['markers at both ends', { 'application.yaml': `%YAML 1.1\n--- # all\n${CURRENT}...\n---\n` }],
  ['UTF-16 with CRLF', { 'application.yaml': Buffer.from(`\ufeff${CURRENT.replaceAll('\n', '\r\n')}`, 'utf16le') }],
  [
    'a file for each profile',
    {
      'application.yaml': COMMON,
      'application-dev.yml': 'db:\n  trace: true',
      'config/application-prod.properties': 'db.pool_size=50\nhosts[0]=c',
      'logback.xml': '<configuration/>',
    },
  ],
])('%s give each profile its values, and the common ones stay the defaults', (_, contents) => {
  const result = spring(contents);
  expect(result.values()).toEqual({ dev: DEV, prod: PROD });
  expect(result.spec('application').environments).toEqual({
    dev: { db: { trace: true } },
    prod: { db: { 'pool-size': 50 }, hosts: ['c'] },
  });
  expect(result.text).toContain('# Orders\n    server:');
});

test('the files may be named one by one, or with their environments', () => {
  const folder = folderWith({
    'orders.yaml': CURRENT,
    'application.yaml': COMMON,
    'application-prod.yaml': 'db.pool-size: 50\nhosts: [c]',
  });
  const [orders, common, prod] = ['orders', 'application', 'application-prod'].map((name) =>
    join(folder, `${name}.yaml`),
  );
  const inProd = (args, flags = {}) =>
    readFormat('yaml', files(args, { fileName: 'a.yaml', ...flags }).rendered()['prod/a.yaml']);
  expect(inProd([orders])).toEqual(PROD);
  expect(inProd([`dev=${orders}`, `prod=${orders}`])).toEqual(PROD);
  expect(inProd([prod, common])).toEqual(PROD);
  expect(inProd([prod], { base: common })).toEqual(PROD);
  expect(files([`live=${orders}`]).errors).toMatch(/live is none of its Spring profiles, dev, prod.*live=PROFILE/);
  expect(files([`live=${orders}`], { format: 'text' }).rendered()).toEqual({ 'live/orders.yaml': CURRENT });
});

test('properties files stay properties files, and may hold documents too', () => {
  const result = spring({
    'application.properties': 'a=1\nl[0]=x\nl[1]=y\n#---\nspring.config.activate.on-profile=dev\na=2\n',
    'application-prod.properties': 'l[0]=z',
  });
  expect(result.rendered()).toEqual({
    'dev/application.properties': 'a=2\nl[0]=x\nl[1]=y\n',
    'prod/application.properties': 'a=1\nl[0]=z\n',
  });
});

test('numbers in brackets that do not start at 0 merge as a map', () => {
  const { values } = spring({ 'application.properties': 'pages[404]=a', 'application-dev.properties': 'pages[500]=b' });
  expect(values()).toEqual({ dev: { 'pages[404]': 'a', 'pages[500]': 'b' } });
});

test('a copy of one document stays as it is, whatever markers it has', () => {
  const folder = folderWith({ 'dev/application.yaml': '---\na.b: 1\n#---\nspring:\n  profiles: {active: x}\n---\n' });
  expect(files([folder]).rendered()).toEqual({
    'dev/application.yaml': 'a.b: 1\nspring:\n  profiles:\n    active: x\n',
  });
});

test('expressions, groups, includes and platforms decide which documents apply', () => {
  const on = (condition: string, setting: string) => `---\nspring.config.activate.on-${condition}\n${setting}\n`;
  const contents = {
    'application.yaml':
      'spring.profiles: {active: dev, include: [base], group: {prod: db}}\nwins: common\n' +
      on('profile: "!prod"', 'test: true') +
      on('profile: prod & (eu | us)', 'region: true') +
      on('profile: [db, other]', 'db: true') +
      on('cloud-platform: kubernetes', 'pod: true') +
      on('cloud-platform: heroku', 'dyno: true'),
    'application-base.yaml': 'wins: base',
    'application-prod.yaml': 'wins: prod',
    'application-eu.yaml': 'wins: yaml',
    'application-eu.properties': 'wins=eu',
  };
  const profiles = (active: string) => ({ profiles: { active, include: ['base'], group: { prod: 'db' } } });
  expect(spring(contents, { dev: ['dev'], 'prod-eu': ['prod', 'eu'] }).values()).toEqual({
    dev: { spring: profiles('dev'), wins: 'base', test: true, pod: true },
    'prod-eu': { spring: profiles('prod,eu'), wins: 'eu', region: true, db: true, pod: true },
  });
  const guessed = spring(contents);
  expect(Object.keys(guessed.values()).sort()).toEqual(['dev', 'eu', 'other', 'prod', 'us']);
  expect(guessed.warnings).toMatch(/^application.yaml:6: This applies in no environment.*--spring-profile/);
  expect(spring(contents, { prod: ['prd'] }).warnings).toContain('No file or document is for the profile prd.');
});

test('names that a map cannot nest keep their dots and brackets', () => {
  const { values } = spring({
    'application.yaml': 'logging.level: {org.a: INFO}\ncache: 1\nblank:\nempty:\nmap: {"[a.b]": 1}',
    'application-dev.properties': 'logging.level.org.a.B=OFF\ncache.size=2\nempty.a=1\nmap[404]=x\nusers[0].name=u',
  });
  expect(values().dev).toEqual({
    logging: { level: { 'org.a': 'INFO', 'org.a.B': 'OFF' } },
    cache: 1,
    'cache.size': '2',
    blank: '',
    empty: { a: '1' },
    map: { '[a.b]': 1, '[404]': 'x' },
    users: [{ name: 'u' }],
  });
});

test.each([
  ['a: 1\n---\nspring.profiles: dev\nb:\n\tc: 1', /^application.yaml:5:InvalidSource: .*tab/i],
  ['a: 1\n---\nspring.profiles: a & b | c', /^application.yaml:3:InvalidSource: This is not a profile expression/],
  ['a: 1\n---\nspring.config.activate.on-profiles: dev', /^application.yaml:3:.*Spring does not know/],
  ['a: 1\n---\n- b', /^application.yaml:2:.*a map of settings/],
  ['a: 1\nversion: @project.version@', /^application.yaml:2:.*Maven/],
  ['a: 1', /NoEnvironment: .*--spring-profile dev/],
])('%j is refused with its place', (text, message) => {
  expect(spring({ 'application.yaml': text })).toMatchObject({ errors: expect.stringMatching(message), text: '' });
});
