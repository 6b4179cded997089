import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { pause, WorkQueue, type WorkQueueOptions } from '../../../src/kube/index.ts';
import { RateLimiter } from '../../../src/kube/timing.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function started(options: Partial<WorkQueueOptions> = {}) {
  const runs: string[] = [];
  const origin = performance.now();
  const handler = (key: string) => {
    runs.push(`${key}@${performance.now() - origin}`);
    return options.handler?.(key);
  };
  const queue = new WorkQueue({ ...options, handler });
  queue.start();
  return { queue, runs };
}

test('a fresh key runs without any timer, once however often it was added', async () => {
  const { queue, runs } = started();
  for (const key of 'aaba') queue.add(key);
  expect([queue.depth, runs]).toEqual([2, []]);
  await queue.idle();
  expect(runs).toEqual(['a@0', 'b@0']);
});

test('no key runs twice at once, workers are bounded, and every add is followed by a run', async () => {
  const steps = fc.array(fc.tuple(fc.constantFrom(...'abcde'), fc.nat(8)), { maxLength: 40, size: 'max' });
  const property = fc.asyncProperty(steps, fc.integer({ min: 1, max: 4 }), async (adds, workers) => {
    const [running, owed, faults] = [new Set(), new Set(), [] as string[]];
    const handler = async (key: string) => {
      if (running.has(key) || running.size >= workers || !owed.delete(key)) faults.push(key);
      running.add(key);
      await pause(key.charCodeAt(0) - 92);
      running.delete(key);
    };
    const { queue } = started({ workers, handler, groupOf: (key) => String(key < 'c') });
    for (const [key, wait] of adds) {
      owed.add(key);
      queue.add(key);
      await vi.advanceTimersByTimeAsync(wait);
    }
    await vi.runAllTimersAsync();
    expect([faults, owed.size]).toEqual([[], 0]);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test("one group's 10,000 keys do not hold up another's one", async () => {
  const { queue, runs } = started({ groupOf: (key) => key[0]! });
  for (let i = 0; i < 10_000; i++) queue.add(`a${i}`);
  queue.add('b');
  await queue.idle();
  expect([runs.slice(0, 3), runs.length]).toEqual([['a0@0', 'b@0', 'a1@0'], 10_001]);
});

test('the earlier timer wins, and an add neither waits for it nor cancels it', async () => {
  const { queue, runs } = started();
  for (const delay of [500, 100, 300]) queue.addAfter('a', delay);
  queue.add('a');
  await vi.runAllTimersAsync();
  expect(runs).toEqual(['a@0', 'a@100']);
});

test.each(['throw', 'retry'])('backoff after a %s doubles to its cap, and success resets it', async (how) => {
  const onError = vi.fn();
  const handler = (key: string) => {
    if (runs.length > 4) return;
    if (how === 'throw') throw new Error('no');
    queue.retry(key);
  };
  const { queue, runs } = started({ firstRetryMs: 100, maxRetryMs: 300, handler, onError });
  queue.add('a');
  await vi.runAllTimersAsync();
  expect(runs).toEqual(['a@0', 'a@100', 'a@300', 'a@600', 'a@900']);
  expect([queue.failuresOf('a'), onError.mock.calls.length]).toEqual([0, how === 'throw' ? 4 : 0]);
});

test('shutdown waits for running handlers, and starts no more', async () => {
  const { queue, runs } = started({ handler: () => pause(100) });
  for (const key of 'ab') queue.add(key);
  queue.addAfter('c', 10);
  await vi.advanceTimersByTimeAsync(1);
  const drained = vi.fn();
  void queue.shutdown().then(drained);
  queue.add('d');
  await vi.advanceTimersByTimeAsync(98);
  expect(drained).not.toHaveBeenCalled();
  await vi.runAllTimersAsync();
  expect([runs, drained.mock.calls.length]).toEqual([['a@0'], 1]);
});

test('synchronous handlers let the event loop turn every 10 ms', async () => {
  vi.useRealTimers();
  vi.useFakeTimers({ toFake: ['performance'] });
  const { queue, runs } = started({ workers: 16, handler: () => void vi.advanceTimersByTime(4) });
  for (let i = 0; i < 100; i++) queue.add(String(i));
  await new Promise(setImmediate);
  expect(runs).toHaveLength(3);
  await queue.idle();
  expect(runs).toHaveLength(100);
});

test("the write limit allows a second's burst, then spaces callers out", async () => {
  const limiter = new RateLimiter(2);
  const origin = performance.now();
  const times = Promise.all([1, 2, 3, 4].map(() => limiter.take().then(() => performance.now() - origin)));
  await vi.runAllTimersAsync();
  expect(await times).toEqual([0, 0, 500, 1000]);
});
