// The right answers are those of cel-go, the implementation that Kubernetes uses.
import { afterEach, expect, test, vi } from 'vitest';
import { evaluate, layer, render } from '../../support/engine.ts';

const SPRING = "timestamp('2024-03-10T02:30:00Z')";
const SUMMER = "timestamp('2024-07-01T23:30:15.250+02:00')";
const VALUES = {
  routes: [{ name: 'cart' }, {}],
  levels: { 'org.example': { on: true } },
  env: 'prod-eu',
  'max-age': 2,
};

afterEach(() => vi.unstubAllEnvs());

test.for<[string, unknown]>([
  ['int(2u)', 2],
  [`int(${SPRING})`, 1710037800],
  [`string(timestamp(${SPRING}))`, '2024-03-10T02:30:00Z'],
  ["string(duration(duration('90m')))", '5400s'],
  ["duration('0')", '0s'],
  ["duration('1ns')", '0.000000001s'],
  ["duration('-.5h1.25μs')", '-1800.00000125s'],
  ["duration('90m') + duration('-1.5s')", '5398.5s'],
  ["duration('-1.5s') - duration('0.75s') == duration('-2.25s')", true],
  ["duration('1h').getMinutes()", 60],
  [`${SUMMER}.getHours('+05:30')`, 3],
  [`${SPRING}.getDate('-08:00')`, 9],
  [`${SUMMER}.getDayOfYear('Asia/Tokyo')`, 183],
  ["b'a' < b'b' && b'a' >= b'a'", true],
  ["'Éa'.upperAscii() + 'ÉA'.lowerAscii() + 'é'.upperAscii()", 'ÉAÉaé'],
  ["['a😀b'.substring(2), 'a😀b'.substring(1, 2)]", ['b', '😀']],
  ["['😀b😀b'.indexOf('b'), '😀b😀b'.indexOf('b', 2), '😀b😀b'.lastIndexOf('b'), '😀'.indexOf('b')]", [1, 3, 3, -1]],
  ["'a😀'.split('')", ['a', '😀']],
  ['[has(routes[0].name), has(routes[1].name)]', [true, false]],
  ["[has(levels['org.example'].on), has(levels['org.other'].on), has(levels['org.example'])]", [true, false, true]],
  ['size(routes) > 2 ? routes[2].name : routes[0].name', 'cart'],
  ["routes[0].name + string(size(routes)) + routes[?5].?name.orValue('')", 'cart2'],
  [`has(fromJson('{"id": null}').id)`, true],
  ["// don't (\nenv == 'prod-eu' ? max-age : 0", 2],
  ["max-age > 5 ? dyn('many') : null", null],
])('%s', ([expression, value]) => expect(evaluate(expression, VALUES)).toEqual(value));

test.for([
  ["int('')", 'empty text'],
  ['int(1e19) / 100', '64 bits'],
  ["string(b'\\xff')", 'base64()'],
  ["sha256(b'é')", "bytes('...')"],
  ["duration('s')", '1h30m'],
  [`duration('${'1'.repeat(10_000)}')`, '1h30m'],
  ["timestamp('2024-02-30T00:00:00Z')", '2030-01-31'],
  ["timestamp('January 1, 2024 10:00')", '2030-01-31'],
  [`${SPRING}.getHours('Mars/Olympus')`, 'Europe/Paris'],
  ["'😀'.substring(2)", 'inside the text'],
  ['größe', 'in brackets'],
  ['routes[2].name + ""', 'out of bounds'],
  ['has(env)', 'has(self.key)'],
  ["env == '' ? 'a' : null", 'dyn()'],
  ['[1].map(n, n-1)', 'spaces around the minus'],
])('refusal %# gives its advice', ([expression, advice]) => {
  const { problems } = render(layer({ defaults: { ...VALUES, out: `\${${expression}}` } }));
  expect(problems.map(({ message }) => message)).toEqual([expect.stringContaining(advice)]);
});

test.for(['UTC', 'America/New_York', 'Australia/Sydney'])('a machine in %s gives the same times', (zone) => {
  vi.stubEnv('TZ', zone);
  expect(
    evaluate(`[${SPRING}.getHours('UTC'), ${SUMMER}.getDayOfYear(), timestamp('2024-01-01T00:00:00.000')]`),
  ).toEqual([2, 182, '2024-01-01T00:00:00Z']);
});

test('a quote in a comment does not change the strings of a rule', () => {
  const rules = [{ rule: "// Europe's only\nenv == 'prod-eu'" }];
  expect(render(layer({ defaults: VALUES, rules })).problems).toEqual([]);
});

test.each([
  '2024-02-03T06:05:00+0200',
  '2024-02-03T06:05+02:00',
  '2024-02-03 04:05:00 UTC',
  'Sat, 03 Feb 2024 04:05:00 GMT',
])('%s is a timestamp', (text) => {
  expect(evaluate(`timestamp('${text}')`)).toBe('2024-02-03T04:05:00Z');
});

test('asking a list for a key leaves its items for the rest of the expression', () => {
  const defaults = { hosts: [{ port: 1 }, { port: 2 }] };
  expect(evaluate('has(hosts.main) ? 0 : size(hosts)', defaults)).toBe(2);
  expect(evaluate('has(hosts.main) ? hosts.main.port : hosts[1].port', defaults)).toBe(2);
  expect(evaluate('hosts[0].port + hosts.main', defaults)).toBe('UnresolvedReference');
});

test.each(['empty[0] + 1', '{}[1] + empty.map(k, k)'])('the message for %s names no JavaScript value', (text) => {
  const { problems } = render(layer({ defaults: { empty: [], out: `\${${text}}` } }));
  expect(problems.map(({ message }) => message)).toEqual([expect.stringMatching(/size 0|no value/)]);
});
