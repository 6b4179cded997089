import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../../src/engine/index.ts';
import { configMap, evaluate, keys, layer, nest, render, times } from '../../support/engine.ts';
import { FULL_OF_MISTAKES, OVER_LIMIT, SCALABLE } from '../../support/heavy-layers.ts';

test.for(Object.keys(OVER_LIMIT))('%s gives LimitExceeded', (name) => {
  const { codes, objects } = render(...OVER_LIMIT[name]());
  expect(codes).toContain('LimitExceeded');
  expect(objects).toEqual([]);
});

test.for(Object.keys(FULL_OF_MISTAKES))('%s give a bounded report', (name) => {
  const [code, make] = FULL_OF_MISTAKES[name];
  const { codes, problems } = render(...make());
  expect(codes).toContain(code);
  expect(problems.length).toBeLessThanOrEqual(LIMITS.problemsPerTarget + 1);
  expect(Math.max(...problems.map(({ message }) => message.length))).toBeLessThan(2500);
});

test.for(Object.keys(SCALABLE))('10,000 values work: %s', (name) => {
  const { problems, objects } = render(...SCALABLE[name](10_000));
  expect(problems).toEqual([]);
  expect([...objects[0].data.values()].join('\n').split('\n').length).toBeGreaterThanOrEqual(10_000);
});

test('a 900 KB dashboard works as values, as text and from a source', () => {
  const panel = (id: number) => ({
    gridPos: { h: 8, w: 12, x: 0, y: id },
    id,
    targets: [{ expr: `sum(rate(http_requests_total{job="\${job}"}[5m])) / ${id}`, refId: 'A' }],
    title: `Panel ${id}`,
  });
  const dashboard = { panels: times(3000, panel) };
  const text = `${JSON.stringify(dashboard, null, 2)}\n`;
  expect(text.length).toBeGreaterThan(900_000);
  const base = {
    syntax: { open: '<%', close: '%>' },
    outputs: [{ kind: 'ConfigMap', files: [{ name: 'a.json', from: 'd' }] }],
  };
  const specs = [
    { defaults: { d: dashboard } },
    { defaults: { d: text }, outputs: [{ kind: 'ConfigMap', files: [{ name: 'a.json', from: 'd', format: 'text' }] }] },
    ...['json', 'yaml'].map((format) => ({ sources: [{ into: 'd', configMap: { name: 'c', key: 'a' }, format }] })),
  ];
  for (const spec of specs) {
    const { objects, problems } = render(configMap('c', { a: text }), layer({ ...base, ...spec }));
    expect(problems).toEqual([]);
    expect(objects[0].data.get('a.json') === text).toBe(true);
  }
});

test('values just inside the bounds on depth and chains work', () => {
  const chain = {
    ...keys(LIMITS.referenceChain, (index) => `\${k${index + 1} + 1}`),
    [`k${LIMITS.referenceChain}`]: 0,
  };
  expect(render(layer({ defaults: chain })).problems).toEqual([]);
  expect(render(layer({ defaults: nest(LIMITS.depth, 1) })).problems).toEqual([]);
});

// These fail if a new version of the CEL library no longer goes through the hooks in cel/runtime.ts.
describe('the hooks into the CEL library', () => {
  const _l = times(1000, (index) => index);

  test.for([
    'all(i, _l.all(j, _l.all(k, true)))',
    'exists(i, _l.exists(j, _l.exists(k, false))) || true',
    'map(i, _l.map(j, _l))',
    'filter(i, size(_l.filter(j, j in _l)) > 0)',
  ])('the meter stops %s', (loop) => expect(evaluate(`_l.${loop}`, { _l })).toBe('LimitExceeded'));

  test('an ordinary loop is cheap, also after one that was stopped', () => {
    expect(evaluate('size(_l.map(i, i * 2).filter(i, i < size(_l)))', { _l })).toBe(500);
  });

  test('a call that is paid for in advance evaluates its operands once, and afresh in each turn of a loop', () => {
    expect(evaluate(`'a'${".replace('a', 'a')".repeat(40)}`)).toBe('a');
    expect(evaluate("['aB', 'cD'].map(word, kebab(word))")).toEqual(['a-b', 'c-d']);
  });

  test('a map used as a key is named as such', () => {
    const { problems } = render(layer({ defaults: { m: { a: 1 }, out: '${m[m]}' } }));
    expect(problems[0].message).toContain('a map or list is used as a key');
  });

  test('a key of an empty map is said to have no value', () => {
    const { problems } = render(layer({ defaults: { out: '${[1].exists(k, {}.p)}' } }));
    expect(problems[0].message).toContain('got no value');
  });

  test('matches is RE2', () => {
    expect(evaluate(`'${'a'.repeat(60)}!'.matches('^(a+)+$')`)).toBe(false);
    expect(evaluate("matches('A', '(?i)a')")).toBe(true);
    expect(evaluate("'a'.matches('(?=a)')")).toBe('InvalidExpression');
  });

  test('a map literal keeps every key, and refuses one twice', () => {
    expect(Object.keys(evaluate("{'__proto__': 1, 'constructor': 2, 'prototype': 3}"))).toEqual([
      '__proto__',
      'constructor',
      'prototype',
    ]);
    expect(evaluate("{'a': 1, 'a': 2}")).toBe('InvalidExpression');
  });

  test("keys may have CEL's own names", () => {
    expect(evaluate('type + namespace + list.if', { type: 1, namespace: 2, list: { if: 4 } })).toBe(7);
    expect(evaluate('type(1) == int')).toBe(true);
  });
});
