// Seeded random expressions and specs, for the fuzz and secrecy tests.
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { FUNCTION_NAMES } from '../../src/engine/cel/functions.ts';
import { layer, secret } from './engine.ts';

export const RUNS = Number(process.env.FUZZ_RUNS ?? 1500);
export const SEED = Number(process.env.SEED ?? 1);

const pick = fc.constantFrom;
const FUNCTIONS = [
  ...FUNCTION_NAMES,
  ...'size int uint double string bool bytes dyn type timestamp duration has'.split(' '),
];
const METHODS =
  'matches contains startsWith indexOf substring split join getHours orValue size lowerAscii at json'.split(' ');
const LITERALS = [
  '1',
  '0',
  '-1',
  '2.5',
  '1u',
  'true',
  'null',
  "''",
  "'a'",
  "'('",
  "b'a'",
  '[]',
  '{}',
  "timestamp('2020-01-01T00:00:00Z')",
];

export function expressions(names: string[]) {
  return fc.letrec<{ any: string }>((tie) => {
    const shape = (word: fc.Arbitrary<string>, write: (word: string, a: string, b: string, c: string) => string) =>
      fc.tuple(word, tie('any'), tie('any'), tie('any')).map((parts) => write(...parts));
    return {
      any: fc.oneof(
        { maxDepth: 3, depthSize: 'medium' },
        { weight: 5, arbitrary: fc.oneof(pick(...names), pick(...names), pick(...LITERALS)) },
        { weight: 3, arbitrary: shape(pick(...FUNCTIONS), (name, a) => `${name}(${a})`) },
        shape(
          pick('split', 'join', 'indent', 'replace'),
          (name, a, b, c) => `${name}(${name === 'replace' ? [a, b, c] : [a, b]})`,
        ),
        shape(pick(...METHODS), (name, a, b) => `(${a}).${name}(${b})`),
        shape(
          pick('+', '-', '*', '/', '%', '==', '!=', '<', '>=', '&&', '||', 'in'),
          (sign, a, b) => `(${a} ${sign} ${b})`,
        ),
        shape(pick('map', 'filter', 'all', 'exists'), (loop, a, b) => `(${a}).${loop}(k, ${b})`),
        shape(
          pick(
            '(A == B ? B : C)',
            '(A)[B]',
            '(A)[?B]',
            '{A: B}',
            '[A, B]',
            '(A).p',
            '(A)[0]',
            'has((A)[0].p)',
            '(A).map(k, k)',
            'cel.bind(k, A, [k, B])',
          ),
          (form, A, B, C) => form.replace(/[ABC]/g, (hole) => ({ A, B, C })[hole]!),
        ),
      ),
    };
  }).any;
}

const MARKER = 'zq7marker9xk';
const sha256 = createHash('sha256').update(MARKER).digest('hex');

/** The marker as the functions would respell it, in lower case. */
const TRACES = ['marker9', Buffer.from(MARKER).toString('base64').toLowerCase(), sha256];
export const tracesIn = (text: string) => TRACES.filter((trace) => text.toLowerCase().includes(trace));

export const PLANTED = secret('planted', {
  p: MARKER,
  json: `{"${MARKER}": ["${MARKER}"]}`,
  'good.json': `{"p": "${MARKER}", "${MARKER}": {"${MARKER}": null}, "${MARKER}-empty": {}}`,
  'hollow.json': `{"${MARKER}": {}}`,
  'good.env': `${MARKER}=\nP=${MARKER}`,
  'good.properties': `l[0].${MARKER}.a=${MARKER}\np=${MARKER}`,
  'bad.json': `{"${MARKER}": ${MARKER}}`,
  'bad.json5': `{${MARKER}: ${MARKER}}`,
  'bad.yaml': `${MARKER}: [${MARKER}`,
  'alias.yaml': `a: *${MARKER}`,
  'tag.yaml': `a: !${MARKER} b`,
  'twice.yaml': `${MARKER}: 1\n${MARKER}: 2`,
  'bad.toml': `${MARKER} = ${MARKER}`,
  'twice.toml': `${MARKER} = 1\n${MARKER} = 2`,
  'bad.ini': `[${MARKER}\n${MARKER}`,
  'bad.env': `${MARKER}='${MARKER}`,
  'bad.properties': `${MARKER}=\\u${MARKER}`,
});

const secretExpression = expressions([
  '_s.p',
  '_s.p',
  '_s.json',
  'fromJson(_s.json)',
  '_s',
  '_list',
  '_list[0]',
  '_f',
  '_m',
  'plain',
]);
const valueSchema = pick(
  {},
  { enum: [1] },
  { const: 1 },
  { type: 'integer' },
  { pattern: '^a', format: 'uri' },
  { additionalProperties: false },
  { propertyNames: { maxLength: 1 } },
  { additionalProperties: { type: 'boolean' }, items: { type: 'boolean' } },
  { unevaluatedProperties: false, required: ['a'] },
);
const fileName = pick('a.json', 'a.yaml', 'a.toml', 'a.ini', 'a.env', 'a.properties', 'a.txt');
const secretOutput = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.record({
      kind: pick('ConfigMap', 'Secret'),
      select: pick('All', 'Plain', 'Secret'),
      files: fc.tuple(fc.record({ name: fileName, keyCase: pick('preserve', 'kebab') })),
    }),
  },
  pick(
    { kind: 'ConfigMap' },
    { kind: 'ConfigMap', select: 'Plain' },
    { kind: 'ConfigMap', env: { from: '_f' } },
    { kind: 'ConfigMap', files: [{ name: 'a.json', from: '_f' }] },
  ),
  pick(
    { kind: 'Secret', env: { from: 'out' } },
    { kind: 'Secret', annotations: { a: '${out}' }, files: [] },
    { kind: 'Secret', name: '${out}', labels: { a: '${out}' }, files: [{ name: '${out}', from: 'plain' }] },
  ),
);

/** Layers that do what they can with the planted Secret. */
export const secretLayers = fc
  .record({
    out: fc.oneof(
      secretExpression.map((text) => `\${${text}}`),
      secretExpression.map((text) => `a\${${text}}`),
      pick('${_f}', 'plain'),
    ),
    key: fc.oneof({ weight: 3, arbitrary: pick('good.json', 'hollow.json') }, pick(...Object.keys(PLANTED.stringData))),
    declared: pick({}, {}, {}, { _f: { p: 1, l: [{}] } }),
    schema: fc.option(valueSchema, { freq: 2, nil: undefined }),
    rule: fc.oneof(pick('true'), pick('true'), secretExpression),
    output: secretOutput,
  })
  .map(({ out, key, declared, schema, rule, output }) =>
    layer({
      // The expressions may not name `out`, so nothing else can spell the marker.
      defaults: { plain: 'a', _m: { a: 1 }, _list: ['a', '${_s.p}'], out, ...declared },
      sources: [
        { secret: { name: 'planted' }, into: '_s' },
        { secret: { name: 'planted', key }, into: '_f' },
      ],
      ...(schema && { schema: { properties: { out: schema } } }),
      rules: [{ rule }],
      outputs: [output],
    }),
  );
