// Any input gives a result or a coded problem. FUZZ_RUNS raises the count, and SEED changes the inputs.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PROBLEM_CODES } from '../../../src/api/problem.ts';
import { FUNCTION_NAMES } from '../../../src/engine/cel/functions.ts';
import { explain, Workspace } from '../../../src/engine/index.ts';
import { configMap, HERE, layer, profile, render, secret } from '../../support/engine.ts';
import { expressions, RUNS, SEED } from '../../support/random-layers.ts';

const pick = fc.constantFrom;
const some = <T extends object>(fields: { [K in keyof T]: fc.Arbitrary<T[K]> }) =>
  fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const few = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 2 });

const DATA = {
  a: '1',
  B: 'x',
  'f.json': '{"a": [null], "b": {}}',
  'f.yaml': '[',
  'f.properties': 'a[0].b=1\nb.a=2',
  'f.env': 'A_B=1',
};
const DEFAULTS = { a: 1, b: { a: [1, 'x'], 'c-d': '${null}' }, c: 'text', l: [{ a: 1 }] };

const expression = expressions([
  'a',
  'b',
  'b.a',
  'b.c-d',
  'c',
  'l',
  'l[0].a',
  'self',
  'profile.a',
  'ctx',
  'absent',
  'int',
]);
const noise = fc
  .array(pick(...'${ $${ } { [ ] ( ) \' " \\ . - a b 0 r ? : é 😀 // \n'.split(' '), ' '), { maxLength: 12 })
  .map((parts) => parts.join(''));
const key = pick('a', 'b', 'c', '_p', '__proto__', 'a.b', '');
const path = pick('a', 'b', 'a.b', 'a[0]', 'a[3].b', '[0]', '_p', '', 'a..');

const { value, map } = fc.letrec<{ value: unknown; map: object }>((tie) => ({
  map: fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
  value: fc.oneof(
    { maxDepth: 3 },
    pick(
      1,
      0.5,
      2n ** 62n,
      true,
      '',
      'x',
      '${a}',
      '${b.a}',
      'x${c}',
      '${a[0]}',
      '${null}',
      '${profile.a}',
      { $delete: true },
      { $optional: 'map' },
      { $required: 'secret' },
    ),
    tie('map'),
    few(tie('value')),
    fc
      .tuple(pick('$replace', '$append', '$open', '$literal'), fc.oneof(tie('value'), few(tie('value'))))
      .map(([name, argument]) => ({ [name]: argument })),
    few(tie('map')).map((items) => ({ $mergeBy: 'a', items: items.map((item) => ({ a: 1, ...item })) })),
  ),
}));

const source = fc
  .tuple(
    pick('secret', 'configMap'),
    some({ key: pick(...Object.keys(DATA)) }),
    some({ into: path, format: pick('env', 'properties'), optional: fc.boolean() }),
  )
  .map(([kind, object, rest]) => ({ [kind]: { name: 'data', ...object }, ...rest }));
const keyCase = pick('preserve', 'camel', 'constant');
const file = fc
  .tuple(pick('json', 'yaml', 'toml', 'ini', 'env', 'properties', 'conf'), some({ from: path, keyCase }))
  .map(([extension, rest]) => ({ name: `a.${extension}`, ...rest }));
const output = some({
  select: pick('Plain', 'Secret'),
  files: few(file),
  env: some({ from: path, keyCase, lists: pick('Join', 'Index') }),
  labels: fc.record({ a: noise }),
});
const spec = some({
  defaults: map,
  environments: some({
    dev: fc.oneof(
      map,
      value.map((inner) => ({ $replace: inner })),
    ),
  }),
  sources: few(source),
  strict: fc.boolean(),
});

function survives(manifests: object[], overrides = []) {
  const workspace = new Workspace([secret('data', DATA), configMap('data', DATA), ...manifests] as never);
  for (const job of workspace.jobs({ overrides })) {
    const hydration = workspace.hydrate(job);
    explain(hydration);
    for (const { code, message } of hydration.problems) {
      expect(PROBLEM_CODES).toContain(code);
      expect(message).not.toMatch(/undefined|\[object /);
    }
    // Every source is at hand, so an unknown value would be a problem that went unreported.
    expect(hydration.objects.filter(({ incomplete }) => incomplete)).toEqual([]);
    expect(hydration.objects.length + hydration.problems.length).toBeGreaterThan(0);
  }
}

const check = (property) => fc.assert(property, { seed: SEED, numRuns: RUNS });

test('text with stray delimiters', { timeout: 0 }, () => {
  const syntax = pick({}, { open: '{', close: '}' }, { open: '((', close: '))' }, { open: "'", close: "'" });
  check(
    fc.property(noise, noise, syntax, (text, inner, syntax) =>
      survives([layer({ syntax, defaults: { ...DEFAULTS, text, inner: `\${${inner}}` } })]),
    ),
  );
});

test('text is split where its placeholders are, whatever their strings hold', { timeout: 0 }, () => {
  const syntax = pick({ open: '${', close: '}' }, { open: '{{', close: '}}' }, { open: '<%', close: '%>' });
  const piece = fc.oneof(
    pick('a', ' ', '$5', '}', "it's", '\n', '\\').map((text) => () => [text, text]),
    fc.constant(({ open }) => [`${open[0]}${open}.`, `${open}.`]),
    noise.map((text) => ({ open, close }) => [`${open} {'k': ${JSON.stringify(text)}}.k ${close}`, text]),
  );
  check(
    fc.property(syntax, fc.array(piece, { maxLength: 5 }), (syntax, pieces) => {
      const [text, result] = [0, 1].map((side) => pieces.map((spell) => spell(syntax)[side]).join(''));
      const { objects } = render(layer({ syntax, defaults: { text } }));
      expect(JSON.parse(objects[0].data.get('out.json') as string)).toEqual({ text: result });
    }),
  );
});

test('long runs of one piece, in text and as the argument of a call', { timeout: 0 }, () => {
  const calls = [...FUNCTION_NAMES, 'int', 'double', 'duration', 'timestamp'].map((name) => `\${${name}(_long)}`);
  const property = fc.property(
    noise,
    fc.oneof(noise, pick('1', '1.', '1s')),
    noise,
    pick(...calls),
    (head, unit, tail, call) => {
      const run = (length: number) => head + unit.repeat(length / (unit.length || 1)) + tail;
      survives([layer({ defaults: { ...DEFAULTS, text: run(200_000), inner: `\${${run(12_000)}}` } })]);
      survives([layer({ defaults: { _long: { $literal: run(12_000) }, call } })]);
    },
  );
  fc.assert(property, { seed: SEED, numRuns: Math.ceil(RUNS / 30), endOnFailure: true });
});

test('expressions, as placeholders and as rules', { timeout: 0 }, () => {
  check(
    fc.property(expression, (rule) =>
      survives([layer({ defaults: { ...DEFAULTS, out: `\${${rule}}` }, rules: [{ rule }] })]),
    ),
  );
});

test('schemas, sound or not', { timeout: 0 }, () => {
  const name = pick('a', 'valueOf', 'toString', 'constructor', '__proto__', 'a/b~', '', '%');
  const named = <T>(item: fc.Arbitrary<T>) => few(fc.tuple(name, item)).map(Object.fromEntries);
  const { data, schema } = fc.letrec<{ data: unknown; schema: object }>((tie) => ({
    data: fc.oneof(
      { maxDepth: 2 },
      pick(1, 0.07, 2n ** 62n, 1e300, '', '(', true),
      few(tie('data')),
      named(tie('data')),
    ),
    schema: few(
      fc.oneof(
        { maxDepth: 3 },
        fc.tuple(pick('const', 'enum', 'multipleOf', 'pattern', 'uniqueItems', 'minimum', '$id'), tie('data')),
        pick(['type', 'array'], ['$ref', '#'], ['$ref', '#/$defs/a'], ['format', 'regex'], ['format', 'byte']),
        fc.tuple(pick('required'), few(name)),
        fc.tuple(pick('additionalProperties', 'unevaluatedProperties', 'items'), fc.constant(false)),
        fc.tuple(
          pick('additionalProperties', 'propertyNames', 'items', 'contains', 'not', 'if', 'then'),
          tie('schema'),
        ),
        fc.tuple(pick('anyOf', 'oneOf', 'items', 'prefixItems'), few(tie('schema'))),
        fc.tuple(pick('properties', 'patternProperties', '$defs', 'dependencies'), named(tie('schema'))),
      ),
    ).map(Object.fromEntries),
  }));
  fc.assert(
    fc.property(named(data), schema, (defaults, schema) => survives([layer({ defaults, schema })])),
    { seed: SEED, numRuns: Math.ceil(RUNS / 4) },
  );
});

test('whole specs', { timeout: 0 }, () => {
  const overrides = few(
    fc.record({ path: pick(['a'], ['a', 0], ['b', 'a'], [0]), text: pick('1', 'x', '{"a": 1}', '[1]') }),
  );
  check(
    fc.property(
      map,
      spec,
      spec,
      output,
      pick('ConfigMap', 'Secret'),
      overrides,
      (values, base, own, output, kind, overrides) =>
        survives(
          [
            profile('dev', { ...HERE, values }),
            layer({ ...base, outputs: [] }, 'base'),
            layer({ ...own, extends: [{ name: 'base' }], outputs: [{ kind, ...output }] }),
          ],
          overrides,
        ),
    ),
  );
});
