import { expect, test } from 'vitest';
import { readVariables } from '../../../src/import/exconf/python-yaml.ts';
import { exconf, folderWith } from './helpers.ts';

const SETTINGS = `
templates_dir_name: templates
services_dir_name: services
environments_dir_name: environments
string_template_prefix: '\${{'
string_template_suffix: '}}'
file_name_template_prefix: ___
file_name_template_suffix: ___
template_comment_line_begin: '#'
template_type: web`;

const root = (files: object, flags = {}) =>
  exconf(folderWith({ 'exconf.yaml': SETTINGS, 'services/api/.keep': '', 'environments/dev/.keep': '', ...files }), {
    variables: false,
    ...flags,
  });

test("shared folders become bases, and a service's value still beats an environment's", () => {
  const result = root({
    'environments/all.yaml': 'size: 1 # pods\nzone: none',
    'environments/Prod/a.yaml': 'size: 2\nzone: eu',
    'environments/Prod/services/job/a.yaml': 'size: 9',
    'services/api/a.yaml': 'size: 3',
    'templates/web/___service___.txt': '${{ environment }} ${{size}} ${{ zone }} $HOME ${PATH}\r\n',
    'templates/web/environments/Prod/extra file': 'x',
  });
  expect(result.rendered()).toEqual({
    'dev/api.txt': 'dev 3 none $HOME ${PATH}\n',
    'prod/api.txt': 'Prod 3 eu $HOME ${PATH}\n',
    'prod/job.txt': 'Prod 9 eu $HOME ${PATH}\n',
    'prod/extra-file': 'x',
  });
  expect(result.spec('api')).toMatchObject({
    extends: [{ name: 'shared' }, { name: 'web-templates' }],
    defaults: { size: '3' },
  });
  expect(result.spec('api').environments).toEqual({ prod: { size: '3' } });
  expect(result.spec('web-templates').defaults._service_txt).toBe('${environment} ${size} ${zone} $HOME $${PATH}\n');
  expect(result.text).toContain('size: "1"  # pods');
});

test('the template type, and so the files, may differ by environment', () => {
  const result = root({
    'environments/prod/a.yaml': 'template_type: batch\nprofile: p\n_x: y\nmy var: z',
    'templates/web/a.txt': 'web',
    'templates/batch/b.txt': '${{ profile }}${{ _x }}${{ my var }}',
  });
  expect(result.rendered()).toEqual({ 'dev/a.txt': 'web', 'prod/b.txt': 'pyz' });
});

test("text that only exconf's repeated passes would resolve is kept resolved", () => {
  const result = root({ 'services/api/a.yaml': "open: '${{'\nb: B", 'templates/web/a.txt': '${{ open }} b }}' });
  expect(result.rendered()).toEqual({ 'dev/a.txt': 'B' });
});

test('a missing variable fails, unless it is given, ignored or narrowed away', () => {
  const files = { 'environments/prod/a.yaml': 'tag: v1', 'templates/web/a.txt': '\n${{ tag }}' };
  expect(root(files).errors).toMatch(/^a.txt:2:UnresolvedReference: For api in dev, the template refers to tag/);
  expect(root(files, { ignoreMissing: true }).rendered()).toEqual({
    'dev/a.txt': '\n${{ tag }}',
    'prod/a.txt': '\nv1',
  });
  expect(root(files, { extraVariables: new Map([['tag', 'v2']]) }).rendered()).toEqual({
    'dev/a.txt': '\nv2',
    'prod/a.txt': '\nv2',
  });
  expect(root(files, { environment: ['prod'] }).rendered()).toEqual({ 'prod/a.txt': '\nv1' });
  expect(root(files, { service: ['apy'] }).errors).toContain('Did you mean "api"');
});

test.each([
  ['a: "0123456789 ${{ a }}"', /^a.yaml:1:ReferenceCycle/],
  ['a: "${{ b }}${{ b }}"\nb: "${{ c }}${{ c }}"\nc: "${{ b }}${{ b }}"', /^a.yaml:1:LimitExceeded/],
  ['a: &a [*a]', /^a.yaml:LimitExceeded/],
  ['a: 1\nb: [', /^a.yaml:2:InvalidSource/],
])('%j is refused', (text, message) => {
  expect(root({ 'services/api/a.yaml': text }).errors).toMatch(message);
});

// The right-hand sides are what Python 3 prints for str(yaml.safe_load(...)).
test.each([
  [
    '[on, No, y, ~, "", 1:30, 0x1F, -0b11, 1_000, 09, 1e3]',
    "[True, False, 'y', None, '', 90, 31, -3, 1000, '09', '1e3']",
  ],
  [
    '[1.50, 1.0e+3, 1.0e+16, .00001, -.inf, 1:30.5, !!float 2, !!str 2]',
    "[1.5, 1000.0, 1e+16, 1e-05, -inf, 90.5, 2.0, '2']",
  ],
  [String.raw`["it's", "a'\"", "\t\\\a\_é"]`, String.raw`["it's", 'a\'"', '\t\\\x07\xa0é']`],
  ['{b: 1, 2: x, b: 3, <<: [{c: 1}, {c: 2, d: 2}]}', "{'c': 1, 'd': 2, 'b': 3, 2: 'x'}"],
  ['2001-12-14t21:59:43.10-5', '2001-12-14 21:59:43.100000-05:00'],
  [
    '[2002-01-02, 2001-12-14 1:00:00Z]',
    '[datetime.date(2002, 1, 2), datetime.datetime(2001, 12, 14, 1, 0, tzinfo=datetime.timezone.utc)]',
  ],
  ['123456789012345678901234567890', '123456789012345678901234567890'],
])('%s becomes its Python text', (yaml, text) => {
  expect(readVariables(`a: ${yaml}`, 'a.yaml').get('a')?.value).toBe(text);
});
