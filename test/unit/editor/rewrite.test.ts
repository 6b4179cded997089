import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { rewrite } from '../../../src/editor/text/rewrite.ts';
import { readManifestYaml } from '../../../src/formats/yaml-read.ts';

type Case = [name: string, before: string, change: (data: any) => unknown, after: string];
const edit = (text: string, change: Case[2]) => rewrite(text, (documents) => void change(documents.at(-1)));
const rename = (map: any, from: string, to: string) => ((map[to] = map[from]), delete map[from]);

// prettier-ignore
const CASES: Case[] = [
  ['a value between comments', '# a\na:   1  # one\nb: 0644\n', (d) => (d.a = 2), '# a\na:   2  # one\nb: 0644\n'],
  ['the word no', 'a: x\n', (d) => (d.a = 'no'), 'a: "no"\n'],
  ['a version', 'a: x\n', (d) => (d.a = '1.10'), 'a: "1.10"\n'],
  ['a 64-bit integer', 'a: 1\n', (d) => (d.a = 9007199254740993n), 'a: 9007199254740993\n'],
  ['single quotes', "a: 'x'\n", (d) => (d.a = "it's"), "a: 'it''s'\n"],
  ['double quotes', 'a: "x"\n', (d) => (d.a = 'y'), 'a: "y"\n'],
  ['a bare placeholder', 'a: x\n', (d) => (d.a = 'http://${h}/a?b=1'), 'a: http://${h}/a?b=1\n'],
  ['a placeholder in braces', 'm: { a: x }\n', (d) => (d.m.a = '${h}'), 'm: { a: "${h}" }\n'],
  ['text that looks like YAML', 'a: x\n', (d) => (d.a = 'b: c # d\ne'), 'a: "b: c # d\\ne"\n'],
  ['a literal block', 'a: | # c\n    x\n    y\n\nb: 1\n', (d) => (d.a = 'x\nz\n'), 'a: | # c\n    x\n    z\n\nb: 1\n'],
  ['a new key', 'm:\n    a: 1 # c\n\n# z\nz: 1', (d) => (d.m.b = { c: [1] }), 'm:\n    a: 1 # c\n    b:\n      c:\n        - 1\n\n# z\nz: 1'],
  ['a new key in braces', 'm: {a: 1}\n', (d) => (d.m.b = 2), 'm: {a: 1, b: 2}\n'],
  ['braces on several lines', 'm: {\n  a: 1 # c\n }\n', (d) => (d.m.b = 2), 'm: {\n  a: 1, # c\n  b: 2\n }\n'],
  ['an empty section', 'dev: # c\nz: 1\n', (d) => (d.dev = { a: 1 }), 'dev: # c\n  a: 1\nz: 1\n'],
  ['an empty map', 'dev: {}\n', (d) => (d.dev.a = 1), 'dev:\n  a: 1\n'],
  ['CRLF', 'a: 1\r\nb: 2\r\nc: 3\r\n', (d) => (delete d.b, delete d.c), 'a: 1\r\n'],
  ['a new line with CRLF', 'a: 1\r\n', (d) => (d.b = 2), 'a: 1\r\nb: 2\r\n'],
  ['the last key of a map', 'm: # c\n  a: 1\nz: 1\n', (d) => delete d.m.a, 'm: {} # c\nz: 1\n'],
  ['a key out of braces', 'm: { a: 1, b: 2, c: 3 }\n', (d) => (delete d.m.a, delete d.m.c), 'm: { b: 2 }\n'],
  ['a rename', 'a: # c\n  x: 1\nb: 2\n', (d) => rename(d, 'a', 'on'), '"on": # c\n  x: 1\nb: 2\n'],
  ['an item removed', 'l:\n- a # 1\n- b # 2\n- c # 3\n', (d) => d.l.splice(1, 1), 'l:\n- a # 1\n- c # 3\n'],
  ['items far apart', 'l:\n- a # 1\n- b # 2\n- c # 3\n- d # 4\n', (d) => (d.l = ['b', 'd', 'e']), 'l:\n- b # 2\n- d # 4\n- e\n'],
  ['an item moved', 'l:\n- a # 1\n- b # 2\n', (d) => d.l.reverse(), 'l:\n- b # 2\n- a # 1\n'],
  ['an item put first', 'l:\n  - a # 1\n', (d) => d.l.unshift('z'), 'l:\n  - z\n  - a # 1\n'],
  ['an item appended', 'l: [a, b]\n', (d) => d.l.push('y'), 'l: [a, b, "y"]\n'],
  ['the first key of an item', 'l:\n  - a: 1\n    b: 2\n', (d) => delete d.l[0].a, 'l:\n  - b: 2\n'],
  ['an anchor, which aliases follow', 'a: &x { p: 1 }\nb: *x\n', (d) => (d.a.p = 2), 'a: &x { p: 2 }\nb: *x\n'],
  ['an anchored scalar', 'a: &x 1\nb: *x\n', (d) => (d.a = 2), 'a: &x 2\nb: *x\n'],
  ['an alias of a scalar', 'a: &x 1\nb: *x\n', (d) => (d.b = 2), 'a: &x 1\nb: 2\n'],
  ['through an alias', 'a: &x { p: 1, q: 1 }\nb: *x\n', (d) => (d.b.p = 2), 'a: &x { p: 1, q: 1 }\nb: { <<: *x, p: 2 }\n'],
  ['through a merge key', 'a: &x { p: 1 }\nb:\n  <<: *x\n', (d) => (d.b.p = 2), 'a: &x { p: 1 }\nb:\n  <<: *x\n  p: 2\n'],
  ['a rename at an anchor and its users', 'a: &x { p: 1 }\nb: *x\nc: { <<: *x }\n', (d) => [d.a, d.b, d.c].map((m) => rename(m, 'p', 'q')), 'a: &x { q: 1 }\nb: *x\nc: { <<: *x }\n'],
  ['a later document', '---\n# none\n---\na: 1\n---\na: 1\n', (d) => (d.a = 2), '---\n# none\n---\na: 1\n---\na: 2\n'],
  ['JSON', '{\n  "a": 1\n}\n', (d) => (d.b = { c: 'x' }), '{\n  "a": 1,\n  "b": {"c":"x"}\n}\n'],
  ['the last key of JSON', '{\n  "a": 1,\n  "b": 2\n}\n', (d) => delete d.b, '{\n  "a": 1\n}\n'],
];

test.each(CASES)('%s', (_, before, change, after) => expect(edit(before, change)).toBe(after));

describe('refuses', () => {
  test.each<Case>([
    ['to remove an anchor in use', 'z: 1\na: &x 1\nb: *x\n', (d) => delete d.a, 'anchor that is in use'],
    ['to remove a merged key', 'a: &x { p: 1 }\nb: { <<: *x }\n', (d) => delete d.b.p, 'where the anchor is'],
    ['what a tag would change', 'a: !!str 1\n', (d) => (d.a = 2), 'would not read back'],
  ])('%s', (_, before, change, message) => expect(() => edit(before, change)).toThrow(message));
});

test('any data can become any other, in each style', () => {
  const key = fc.constantFrom('a', 'b', 'c', 'd e', 'f.g');
  const text = fc.oneof(fc.stringMatching(/^[a-d ${}#:,'"\n-]{0,6}$/), fc.constant('one\ntwo\n'));
  const { map } = fc.letrec((tie) => ({
    map: fc.dictionary(key, tie('value'), { maxKeys: 4, noNullPrototype: true }),
    value: fc.oneof({ maxDepth: 3 }, text, fc.nat(3), tie('map'), fc.array(tie('value'), { maxLength: 3 })),
  }));
  const writers = fc.constantFrom<(data: object) => string>(
    (data) => stringify(data),
    (data) => stringify(data, { indentSeq: false }).replaceAll('\n', '\r\n'),
    (data) => stringify(data, { collectionStyle: 'flow', lineWidth: 40, defaultStringType: 'QUOTE_DOUBLE' }),
    (data) => JSON.stringify(data, null, 2),
  );
  fc.assert(
    fc.property(map, map, writers, (before, after, write) => {
      const result = edit(write({ root: before }), (data) => (data.root = after));
      expect(readManifestYaml(result)[0]!.value).toEqual({ root: after });
    }),
    { seed: 11, numRuns: 1000 },
  );
});
