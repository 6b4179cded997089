import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Damper } from '../../src/controller/damper.ts';
import { parseSelector } from '../../src/controller/layer-selector.ts';
import { matchesSelector } from '../../src/engine/placement/selectors.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test('a damper doubles its delay up to the cap, for each key, and forgets after a quiet spell', () => {
  const damper = new Damper({ free: 3, firstDelayMs: 100, longestDelayMs: 300, quietMs: 1000 });
  const waits = Array.from({ length: 6 }, () => {
    vi.advanceTimersByTime(damper.wait('a'));
    damper.note('a');
    return damper.wait('a');
  });
  expect([waits, damper.wait('b'), damper.dampedFor('a')]).toEqual([[0, 0, 100, 200, 300, 300], 0, 1300]);
  vi.advanceTimersByTime(1300);
  damper.note('a');
  expect([damper.wait('a'), damper.dampedFor('a')]).toEqual([0, 0]);
});

test.each([
  ['shard=a', true],
  ['shard == b', false],
  ['shard!=b', true],
  ['other!=b', true],
  ['shard in (b, a),tier', true],
  ['shard notin (a,b)', false],
  ['!shard', false],
  ['!other,tier=', true],
  ['shard=(a', undefined],
  ['shard=a,', undefined],
])('the layer selector %s', (text, expected) => {
  const selector = parseSelector(text);
  expect(selector && matchesSelector(selector, { shard: 'a', tier: '' })).toBe(expected);
});
