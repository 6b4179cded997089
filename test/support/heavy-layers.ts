// Layers that fit in the API server's 1.5 MB and aim at the engine's slow paths, and large ones that must work.
import { configMap, HERE, keys, layer, nest, profile, secret, times } from './engine.ts';

const numbers = times(1000, (index) => index);
const text = 'aB c'.repeat(200_000);
const looped = (body: string, more: object = {}) => [
  layer({ defaults: { _l: numbers, ...more, a: `\${_l.all(i, _l.all(j, ${body}))}` } }),
];
const everywhere = (file: object, output: object = {}) =>
  times(64, (index) => ({
    kind: 'ConfigMap',
    name: `o${index}`,
    ...output,
    files: times(200, (at) => ({ ...file, name: `f${at}` })),
  }));
const doubling = (first: unknown, next: (name: string) => unknown) =>
  keys(60, (index) => (index === 0 ? first : next(`\${k${index - 1}}`)));
const withSecret = { sources: [{ secret: { name: 's' }, into: '_s' }] };
const longName = 'n'.repeat(56);

/** Each must end in LimitExceeded. */
export const OVER_LIMIT: Record<string, () => object[]> = {
  'deep nesting': () => [layer({ defaults: nest(70, 1) })],
  'nesting through placeholders': () => [layer({ defaults: { a: nest(40, 1), b: nest(40, '${a}') } })],
  'a long chain of placeholders': () => [
    layer({ defaults: { ...keys(600, (index) => `\${k${index + 1}}`), k600: 1 } }),
  ],
  'a chain through deep maps': () => [
    layer({ defaults: { ...keys(490, (index) => nest(60, `\${k${index + 1}}`)), k490: 1 } }),
  ],
  'doubling text': () => [layer({ defaults: doubling('x', (name) => name + name) })],
  'doubling lists': () => [layer({ defaults: doubling(1, (name) => [name, name]) })],
  'too many bases': () => [
    layer({ extends: [{ name: 'b0' }] }),
    ...times(70, (index) =>
      layer({ outputs: [], extends: index < 69 ? [{ name: `b${index + 1}` }] : [] }, `b${index}`),
    ),
  ],
  'too many ancestors': () => [
    layer({}),
    ...times(70, (index) =>
      profile(`p${index}`, { ...(index === 0 && HERE), ...(index < 69 && { inherits: `p${index + 1}` }) }),
    ),
  ],
  'an object over 1 MiB': () => [layer({ defaults: { a: text, b: '${a}' } })],
  'large annotations': () => [
    layer({ defaults: { _a: text }, outputs: [{ kind: 'ConfigMap', annotations: { a: '${_a}' } }] }),
  ],
  'many large annotations': () => [
    layer({ defaults: { _a: text }, outputs: [{ kind: 'ConfigMap', annotations: keys(20_000, () => '${_a}') }] }),
  ],
  'a long expression': () => [layer({ defaults: { a: `\${'${'x'.repeat(17_000)}'}` } })],
  'many expressions': () => [layer({ defaults: { a: times(100_000, (index) => `\${-${index}}`) } })],
  'many long rules': () => [
    layer({ defaults: { a: 1 }, rules: times(256, (index) => ({ rule: `[${'a+1,'.repeat(990)}${index}] != []` })) }),
  ],
  'nested loops': () => looped('_l.all(k, true)'),
  'errors swallowed in loops': () => looped('1 / 0 == 1 || true'),
  'case changes in loops': () => looped("pascal(_t) != ''", { _t: text }),
  'measuring text in loops': () => looped('size(_t) > 0', { _t: text }),
  'long durations in loops': () => looped("duration(_t) > duration('0') || true", { _t: '1s'.repeat(5000) }),
  'emoji in loops': () => looped("_t.substring(j).indexOf('z') < 0", { _t: '😀a'.repeat(20_000) }),
  'a slow search': () =>
    looped('!_t.contains(_p)', { _t: 'a'.repeat(800_000), _p: `${'a'.repeat(50_000)}b${'a'.repeat(50_000)}` }),
  'YAML in loops': () => looped("toYaml(_m) != ''", { _m: keys(20_000) }),
  'broken JSON in loops': () => looped('fromJson(_t) == 1 || true', { _t: `[${'1,'.repeat(300_000)}` }),
  'new patterns in loops': () => looped("!'a'.matches('(?i)\\\\pL' + string(i * 1000 + j))"),
  'a pattern on long text': () => looped("!_t.matches('(.*a){30}z$')", { _t: text.slice(0, 4000) }),
  'a long pattern': () => [layer({ defaults: { a: `\${'a'.matches('${'a'.repeat(5000)}')}` } })],
  'a pattern that expands': () => [layer({ defaults: { a: `\${'a'.matches('${'a{999}'.repeat(30)}')}` } })],
  'a large schema': () => [layer({ schema: { properties: keys(30_000, () => ({ type: 'string' })) } })],
  'an exponential schema': () => [
    layer({
      schema: {
        $ref: '#/$defs/k0',
        $defs: keys(40, (index) =>
          index === 39 ? { type: 'object' } : { allOf: times(2, () => ({ $ref: `#/$defs/k${index + 1}` })) },
        ),
      },
    }),
  ],
  'an endless schema': () => [layer({ schema: { allOf: [{ $ref: '#' }] } })],
  'mergeBy on equal keys': () => [
    profile('dev', HERE),
    layer({
      defaults: { l: times(20_000, () => ({ id: 1 })) },
      environments: { dev: { l: { $mergeBy: 'id', items: times(20_000, () => ({ id: 1 })) } } },
    }),
  ],
  'mergeBy into one item': () => [
    layer({ defaults: { l: { $mergeBy: 'id', items: times(40_000, (index) => ({ id: 1, [`k${index}`]: 1 })) } } }),
  ],
  'many sections over many keys': () => [
    ...times(250, (index) => profile(`k${index}`)),
    profile('dev', { ...HERE, includes: times(250, (index) => `k${index}`) }),
    layer({ defaults: keys(80_000), environments: keys(250, () => ({ k1: 2 })) }),
  ],
  'many variable sources': () => [
    configMap('c', { K1: '2' }),
    layer({ defaults: keys(80_000), sources: times(128, () => ({ configMap: { name: 'c' }, format: 'env' })) }),
  ],
  'many large sources': () => [
    configMap('c', { f: JSON.stringify(keys(70_000)) }),
    layer({
      sources: times(128, (index) => ({
        configMap: { name: 'c', key: 'f' },
        into: `_${index}`,
        format: index % 2 ? 'yaml' : 'json5',
      })),
    }),
  ],
  'a large value in many secret lists': () => [
    secret('s', { p: 'x' }),
    layer({ ...withSecret, defaults: { _m: keys(40_000), _c: '${_m}', ...keys(20_000, () => ['${_c}', '${_s.p}']) } }),
  ],
  'many YAML files': () => [
    layer({ defaults: keys(20_000), outputs: everywhere({ format: 'yaml', keyCase: 'pascal' }) }),
  ],
  'many empty selections': () => [
    layer({ defaults: keys(50_000), outputs: everywhere({ format: 'json' }, { select: 'Secret' }) }),
  ],
  'many unwritable variables': () => [
    layer({
      defaults: keys(30_000, () => '${null}'),
      outputs: times(128, (index) => ({ kind: 'ConfigMap', name: `o${index}` })),
    }),
  ],
  'a long key over many leaves': () => [
    layer({ defaults: { [text]: keys(40_000) }, outputs: [{ kind: 'ConfigMap', files: [{ name: 'a.properties' }] }] }),
  ],
};

/** Each has a great many mistakes of this code. */
export const FULL_OF_MISTAKES: Record<string, [string, () => object[]]> = {
  'near names in rules': [
    'RuleViolation',
    () => [
      layer({
        defaults: keys(10_000, () => 1, longName),
        rules: times(256, (index) => ({ rule: `${longName}x${index} > 0` })),
      }),
    ],
  ],
  'near names in files': [
    'InvalidOutput',
    () => [layer({ defaults: keys(3000, () => 1, longName), outputs: everywhere({ from: `${longName}x` }) })],
  ],
  'undeclared keys under a long key': [
    'UndeclaredKey',
    () => [
      profile('dev', HERE),
      layer({
        defaults: { [longName.repeat(8000)]: { a: 1 } },
        environments: { dev: { [longName.repeat(8000)]: keys(20_000) } },
      }),
    ],
  ],
  'broken expressions': [
    'InvalidExpression',
    () => [layer({ defaults: { a: times(100_000, (index) => `\${${index}:}`) } })],
  ],
  'unclosed placeholders': ['InvalidExpression', () => [layer({ defaults: { a: times(250_000, () => '${') } })]],
  rings: [
    'ReferenceCycle',
    () => [layer({ defaults: { ...keys(400, (index) => `\${k${index + 1}}`), k400: '${k0}'.repeat(100_000) } })],
  ],
  'formats on long text': [
    'SchemaViolation',
    () => [
      layer({
        defaults: { l: times(100, () => `http://${'a.'.repeat(4000)} `) },
        schema: { properties: { l: { items: { format: 'uri' } } } },
      }),
    ],
  ],
};

/** Each must render, in time that grows in line with `size`, a number of values. */
export const SCALABLE: Record<string, (size: number) => object[]> = {
  'keys with an override each': (size) => [
    profile('dev', HERE),
    layer({ defaults: keys(size), environments: { dev: keys(size, () => 2) } }),
  ],
  placeholders: (size) => [layer({ defaults: { ...keys(size), ...keys(size, (index) => `at \${k${index}}`, 'p') } })],
  expressions: (size) => [layer({ defaults: { port: 1, ...keys(size, (index) => `\${port + ${index}}`) } })],
  'a lookup table': (size) => [
    layer({ defaults: { _table: keys(size), ...keys(size, (index) => `\${_table['k' + '${index}']}`, 'p') } }),
  ],
  'variables in and out': (size) => [
    configMap(
      'c',
      keys(size, () => '2', 'K'),
    ),
    layer({
      defaults: keys(size),
      sources: [{ configMap: { name: 'c' }, format: 'env' }],
      outputs: [{ kind: 'ConfigMap' }],
    }),
  ],
  mergeBy: (size) => [
    profile('dev', HERE),
    layer({
      defaults: { l: times(size, (id) => ({ id, on: false })) },
      environments: { dev: { l: { $mergeBy: 'id', items: times(size, (id) => ({ id, on: true })) } } },
    }),
  ],
  'a schema and YAML': (size) => [
    layer({
      defaults: keys(size),
      schema: { additionalProperties: { type: 'integer' } },
      outputs: [{ kind: 'ConfigMap', files: [{ name: 'a.yaml' }] }],
    }),
  ],
};
