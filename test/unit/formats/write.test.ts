import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { readFormat, writeFormat, type Format } from '../../../src/formats/index.ts';
import { parseJson } from '../../../src/formats/json.ts';
import { readManifestYaml } from '../../../src/formats/yaml-read.ts';
import { awkwardText, failure, mapOf, runs, tree, works } from './support.ts';

describe('the bytes are fixed', () => {
  const value = {
    z: 'no',
    10: 1e21,
    9: 2n ** 63n - 1n,
    db: { hosts: ['a', 'é b'], none: [] },
    jobs: [{ run: 'x\ny\n' }],
  };
  test.each([
    [
      'json',
      value,
      '{\n  "10": 1e+21,\n  "9": 9223372036854775807,\n  "db": {\n    "hosts": [\n      "a",\n      "é b"\n    ],\n    "none": []\n  },\n  "jobs": [\n    {\n      "run": "x\\ny\\n"\n    }\n  ],\n  "z": "no"\n}\n',
    ],
    [
      'yaml',
      value,
      '"10": 1.0e+21\n"9": 9223372036854775807\ndb:\n  hosts:\n    - a\n    - "é b"\n  none: []\njobs:\n  - run: |\n      x\n      y\nz: "no"\n',
    ],
    [
      'toml',
      value,
      '10 = 1e+21\n9 = 9223372036854775807\nz = "no"\n\n[db]\nhosts = ["a", "é b"]\nnone = []\n\n[[jobs]]\nrun = "x\\ny\\n"\n',
    ],
    [
      'properties',
      value,
      '10=1e+21\n9=9223372036854775807\ndb.hosts[0]=a\ndb.hosts[1]=\\u00e9 b\ndb.none=\njobs[0].run=x\\ny\\n\nz=no\n',
    ],
    ['ini', { s: { b: '', a: 1 }, top: true }, 'top = true\n\n[s]\na = 1\nb =\n'],
    [
      'env',
      { B: "it's $5", A: 'http://a/b,c=d', C: '', D: 356136738 },
      `A=http://a/b,c=d\nB='it'\\''s $5'\nC=\nD=356136738\n`,
    ],
    ['text', 'a\r\nb', 'a\r\nb'],
  ] as [Format, any, string][])('%s', (format, input, text) => expect(writeFormat(format, input)).toBe(text));
});

test.each([
  ['toml', { a: [1, null] }, ['a', 1]],
  ['toml', { a: 2n ** 64n }, ['a']],
  ['toml', [1], []],
  ['yaml', { a: ['\ud800'] }, ['a', 0]],
  ['json', { a: Infinity }, ['a']],
  ['properties', { a: { b: 1 }, 'a.b': 2 }, ['a.b']],
  ['properties', { a: null }, ['a']],
  ['ini', { a: { b: { c: 1 } } }, ['a', 'b']],
  ['ini', { a: { b: 'x\ny' } }, ['a', 'b']],
  ['ini', { a: { b: 'x ; y' } }, ['a', 'b']],
  ['env', { A: [1] }, ['A']],
  ['env', { 'A B': 1 }, ['A B']],
  ['text', { a: 1 }, []],
] as [Format, any, unknown][])('%s refuses what it cannot carry, case %#', (format, value, path) => {
  expect(failure(() => writeFormat(format, value))?.place.path).toEqual(path);
});

const word = fc.constantFrom('A', 'b_1', 'Key', 'constructor');
const VALUES = {
  json: tree({ nulls: true }),
  yaml: fc.oneof(tree({ nulls: true }), mapOf(fc.constant('k'.repeat(1100)), tree({ nulls: true }))),
  toml: tree({ nulls: false }),
  properties: mapOf(awkwardText, awkwardText),
  env: mapOf(
    word,
    awkwardText.filter((text) => !/[\0\r]/.test(text)),
  ),
  ini: mapOf(fc.oneof(word, awkwardText), mapOf(fc.oneof(word, awkwardText), awkwardText)).map(writablePart),
};

function writablePart(sections) {
  const fits = (value) => !failure(() => writeFormat('ini', value));
  const entries = (section) => Object.entries(section).filter(([key, value]) => fits({ [key]: value }));
  const named = Object.entries(sections).filter(([name]) => fits({ [name]: {} }));
  return Object.fromEntries(named.map(([name, section]) => [name, Object.fromEntries(entries(section))]));
}

test.each(Object.entries(VALUES))('%s reads back as it was written', (format: any, values) => {
  fc.assert(
    fc.property(values, (value) => void expect(readFormat(format, writeFormat(format, value))).toEqual(value)),
    runs(500),
  );
});

test('both JSON writers give the same bytes', () => {
  fc.assert(
    // A bigint beside the value forces the slower writer.
    fc.property(VALUES.json, (value) => writeFormat('json', [value, 1]) === writeFormat('json', [value, 1n])),
    runs(500),
  );
});

test('YAML reads back as a manifest too, with nothing to warn of', () => {
  fc.assert(
    fc.property(VALUES.yaml, (value) => {
      expect(readManifestYaml(writeFormat('yaml', value))).toEqual([{ value, retyped: [] }]);
    }),
    runs(500),
  );
});

describe('other programs read the same values', () => {
  const samples = (format) => {
    const values = fc.sample(VALUES[format], runs(400)) as any[];
    return { values, texts: values.map((value) => writeFormat(format, value)) };
  };
  const run = (command, args, input) => execFileSync(command, args, { input, encoding: 'utf8', maxBuffer: 1 << 30 });

  test.each(['1.1', '1.2'] as const)('the yaml package, as YAML %s', (version) => {
    fc.assert(
      fc.property(mapOf(awkwardText, awkwardText), (value) => {
        expect(parse(writeFormat('yaml', value), { version })).toEqual(value);
      }),
      runs(500),
    );
  });

  for (const [format, module] of Object.entries({ json: 'json', yaml: 'yaml', toml: 'tomllib', ini: 'configparser' })) {
    test.skipIf(!works('python3', '-c', `import ${module}`))(`Python's ${module}`, () => {
      const { values, texts } = samples(format);
      const output = run('python3', [join(import.meta.dirname, 'referee.py'), format], JSON.stringify(texts));
      expect(parseJson(output)).toEqual(values);
    });
  }

  test.skipIf(!works('sh', '-c', ':'))('sh', () => {
    const { values, texts } = samples('env');
    const print = (value) => Object.keys(value).map((name) => `printf '%s\\0' "$${name}"\n`);
    const output = run('sh', [], texts.map((text, index) => text + print(values[index]).join('')).join(''));
    expect(output.split('\0').slice(0, -1)).toEqual(values.flatMap((value) => Object.values(value)));
  });

  test.skipIf(!works('javac', '-version'))('java.util.Properties', () => {
    const { values, texts } = samples('properties');
    const output = run('java', [join(import.meta.dirname, 'Referee.java')], texts.map((text) => `${text}\0`).join(''));
    expect(JSON.parse(output)).toEqual(values);
  });
});
