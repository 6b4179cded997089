import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isAlias, isScalar } from 'yaml';
import { YamlPositions } from '../../../src/formats/yaml-positions.ts';
import { readManifestYaml } from '../../../src/formats/yaml-read.ts';
import { kubectlScalar } from '../../../src/formats/yaml-scalars.ts';
import { writeYaml } from '../../../src/formats/yaml-write.ts';
import { failure, runs, tree } from './support.ts';

const read = (text) => readManifestYaml(text)[0].value;

// test/cluster/cli.test.ts holds these rules against kubectl itself.
test.each([
  ['yes', true],
  ['N', false],
  ['0644', 420],
  ['0o644', 420],
  ['089', 89],
  ['1_000', 1000],
  ['0b11', 3],
  ['1:30', '1:30'],
  ['2001-01-01', '2001-01-01'],
  ['e3', 'e3'],
  ['.', '.'],
  ['1e999', '1e999'],
  ['1e18', 10n ** 18n],
  ['-0.0', 0],
  ['9223372036854775807', 2n ** 63n - 1n],
  ['!!str 010', '010'],
  ['!!int "7"', 7],
  ['"80"', '80'],
  ['<<', '<<'],
] as [string, unknown][])('%s means what it means to kubectl', (source, value) => {
  expect(read(`a: ${source}\nb:\n- ${source}`)).toEqual({ a: value, b: [value] });
});

test('merge keys give way to the keys after them, and to earlier merged maps', () => {
  const text = 'a: &a {x: 1, "80": 1}\nb: &b {x: 2, z: 2}\nc: {<<: [*a, *b], "80": 3}';
  expect(read(text)['c']).toEqual({ x: 1, z: 2, 80: 3 });
});

test.each([
  ['a: &a {x: 1}\nb: {x: 2, <<: *a}', 'move << above', ['b', 'x']],
  ['a: &a {"80": 1}\nb: {"80": 2, <<: *a}', 'move << above', ['b', '80']],
  ['a: {on: 1, yes: 2}', 'duplicate key', ['a', 'true']],
  ['a: {1: 1, "1": 2}', 'duplicate key', ['a', '1']],
  ['a: {null: 1}', 'put it in quotes', ['a', 'null']],
  ['a: {{ .Values.x }}', 'template', ['a']],
  ['a: {[1, 2]: x}', 'a map or a list', ['a']],
  ['a: .inf', 'infinite', ['a']],
])('refuses %j', (text, cause, path) => {
  const error = failure(() => readManifestYaml(`x: 1\n---\n${text}`));
  expect(error).toMatchObject({ message: expect.stringContaining(cause), document: 1, place: { path } });
});

test.each([
  ['b: {url: http://a?b=1}', 'put it in quotes', 10],
  ['b: [:8080]', 'put it in quotes', 5],
  ['b: "x\u0085y"', 'line break', 6],
  ['b: "x\x7f"', 'control character', 6],
  ['b: "a\\/b"', 'write / alone', 6],
  ['b: &c !!str "\\ud83d\\ude00"', 'surrogate', 14],
  ['b: &base.v1 {}', 'name of an anchor', 4],
  ['--- {b: 1}', 'only a comment after ---', 1],
  ['\t# note\nb: 1', 'use spaces', 1],
  ['\t\nb: 1', 'use spaces', 1],
])('refuses %j, which is YAML but not to kubectl', (line, cause, column) => {
  const error = failure(() => readManifestYaml(`a: http://a?b=1\n${line}`));
  expect(error).toMatchObject({ message: expect.stringContaining(cause), place: { line: 2, column } });
});

test.each([
  ['# note\n%YAML 1.2\n---\na: 1', 'remove it'],
  ['a:\n-\tb', 'after a dash'],
  ['a: |\n  \tmake\n', '|2'],
  ['a: |\n  make\n\t\nb: 1', 'use spaces'],
])('refuses %j, as kubectl does', (text, cause) => {
  expect(failure(() => readManifestYaml(text))?.message).toContain(cause);
});

test.each([
  ['{"a": "\\/\\ud83d\\ude00"}', '/😀'],
  ['a: \'"\\/"\' # "\\/"', '"\\/"'],
  ['a: "\\\\/"', '\\/'],
  ['a: |\n  all:\n  \tmake\n  -\tb\n', 'all:\n\tmake\n-\tb\n'],
  ['a: |2\n  \tmake\n', '\tmake\n'],
  ['\uFEFF---\t# note\na:\t["b\n \tc",\n \td]', ['b c', 'd']],
])('reads %j, as kubectl does', (text, a) => expect(read(text)).toEqual({ a }));

test('reports what YAML probably changed, and nothing deliberate', () => {
  const changed = 'v: 1.10\nid: 0123\nc: [NO]\non: x\nsha: 12e34\n';
  const deliberate = 'a: [true, False, 1.5, 0x1F, 1_000, 1e6, "1.10", ~, 0, -3]\n80: http';
  expect(readManifestYaml(changed + deliberate)[0].retyped).toEqual([
    { path: ['v'], isKey: false, source: '1.10', value: 1.1 },
    { path: ['id'], isKey: false, source: '0123', value: 83 },
    { path: ['c', 0], isKey: false, source: 'NO', value: false },
    { path: ['true'], isKey: true, source: 'on', value: true },
    { path: ['sha'], isKey: false, source: '12e34', value: 12e34 },
  ]);
});

test('reads JSON, also when it is indented with tabs', () => {
  expect(read(JSON.stringify({ a: [1, { b: 'é/' }] }, null, '\t'))).toEqual({ a: [1, { b: 'é/' }] });
});

test('finds the line, column and text of a path', () => {
  const text = '# note\r\n---\r\n---\r\nbase: &b\r\n  on: "x"\r\nuse:\r\n  <<: *b\r\n  list: [1, 22]\r\n';
  const positions = new YamlPositions(text);
  const item = positions.locate(0, ['use', 'list', 1])!;
  expect([item.line, item.column, text.slice(...item.range), item.shared]).toEqual([8, 13, '22', false]);
  expect(positions.locate(0, ['use', 'true'])).toMatchObject({ line: 5, column: 3, exact: true, shared: true });
  expect(positions.locate(0, ['use', 'absent', 'x'])).toMatchObject({ line: 6, column: 1, exact: false });
});

test('the fast reader and the one with positions agree on every document, path and value', () => {
  const scalar = fc.constantFrom(
    'yes',
    '0644',
    '1.10',
    '~',
    '',
    'a b',
    '"no"',
    "'1'",
    '1e3',
    '>-\n    a\n    b',
    '[x, {y: n}]',
    '*s',
  );
  const key = fc.constantFrom('on', '010', 'a', '"b.c"', '1.5', '"7"', '__proto__');
  const entries = fc.uniqueArray(fc.tuple(key, scalar), { selector: ([name]) => name, minLength: 1 });
  const block = entries.map((pairs) => pairs.map(([name, value]) => `  ${name}: ${value} \n`).join(''));
  const anchored = fc.tuple(block, block).map(([a, b]) => `s: &s off\na: &a\n${a}b:\n  <<: *a\n${b}c: [*a]\n`);
  const document = fc.oneof(anchored, tree({ nulls: true }).map(writeYaml), fc.constantFrom('', '# note\n', 'null\n'));
  fc.assert(
    fc.property(
      fc.array(document, { maxLength: 4 }),
      fc.constantFrom('---\n', '...\n---\n', '--- # note\n'),
      (parts, mark) => {
        const text = parts.join(mark);
        const documents = readManifestYaml(text);
        const positions = new YamlPositions(text);
        expect(positions.documents).toHaveLength(documents.length);
        const compare = (index, path, value) => {
          const { node, exact } = positions.locate(index, path)! as any;
          expect(exact).toBe(true);
          const target = isAlias(node) ? node.resolve(positions.documents[index]) : node;
          if (isScalar(target)) {
            const typed = target.type === 'PLAIN' ? kubectlScalar(target.source || '~') : undefined;
            expect(value).toBe(typed === undefined ? target.value : typed);
          } else {
            expect(Object.keys(value).length).toBeGreaterThanOrEqual(target.items.length - 1);
            for (const step of Array.isArray(value) ? value.keys() : Object.keys(value))
              compare(index, [...path, step], value[step]);
          }
        };
        documents.forEach(({ value }, index) => compare(index, [], value));
      },
    ),
    runs(400),
  );
});
