import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ApiError, LeaderElector } from '../../../src/kube/index.ts';

// The timing rules, on a fake clock. test/cluster/kube.test.ts runs elections on a real server.
let lease: any;
beforeEach(() => {
  vi.useFakeTimers();
  lease = undefined;
});
afterEach(() => void vi.useRealTimers());

function candidate(identity: string, options = {}) {
  const link = { up: true };
  const reach = async (act: () => unknown) => {
    if (!link.up) throw new Error('unreachable');
    return act();
  };
  const write = (_: unknown, next: any) =>
    reach(() => {
      if (next.metadata.resourceVersion !== lease?.metadata.resourceVersion) throw new ApiError('PUT', 409);
      return (lease = { ...next, metadata: { resourceVersion: (lease?.metadata.resourceVersion ?? 0) + 1 } });
    });
  const client: any = { with: () => client, get: () => reach(() => lease), create: write, update: write };
  const onLost = vi.fn();
  const elector = new LeaderElector(client, { namespace: 'n', name: 'l', identity, onLost, ...options });
  void elector.acquire();
  return { elector, link, onLost };
}
const pass = (seconds: number) => vi.advanceTimersByTimeAsync(seconds * 1000);

test('one of two leads for as long as it renews, and the other follows within 2 s of a release', async () => {
  const [a, b] = [candidate('a'), candidate('b')];
  await pass(0);
  const { acquireTime } = lease.spec;
  await pass(120);
  expect([a.elector.isLeading(), b.elector.isLeading()]).toEqual([true, false]);
  expect(lease.spec).toMatchObject({ acquireTime, leaseTransitions: 0, renewTime: expect.stringMatching(/\.\d{6}Z$/) });
  await a.elector.release();
  await pass(2);
  expect([a.elector.isLeading(), b.elector.isLeading(), a.onLost.mock.calls.length]).toEqual([false, true, 0]);
});

test('a leader outlasts a short outage, gives up after the deadline, and can be elected again', async () => {
  const { elector, link, onLost } = candidate('a');
  await pass(0);
  link.up = false;
  await pass(9);
  link.up = true;
  await pass(5);
  expect(elector.isLeading()).toBe(true);
  link.up = false;
  await pass(10);
  expect([elector.isLeading(), onLost.mock.calls.length]).toEqual([false, 1]);
  link.up = true;
  expect(await elector.acquire()).toBe(true);
});

test("a newcomer waits out the record's duration, however old its timestamps", async () => {
  const spec = { holderIdentity: 'dead', leaseDurationSeconds: 30, renewTime: '2001-01-01T00:00:00.000000Z' };
  lease = { metadata: { resourceVersion: 1 }, spec };
  const { elector } = candidate('a');
  await pass(29);
  expect(elector.isLeading()).toBe(false);
  await pass(3);
  expect(elector.isLeading()).toBe(true);
});

test('a paused process knows that it no longer leads before any timer fires', async () => {
  const { elector, onLost } = candidate('a');
  await pass(1);
  const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 10_000);
  expect([elector.isLeading(), onLost.mock.calls.length]).toEqual([false, 0]);
  clock.mockRestore();
});

test("a leader that finds another's name in the Lease stops, and leaves it there", async () => {
  const { elector, onLost } = candidate('a');
  await pass(1);
  lease = { metadata: { resourceVersion: 99 }, spec: { holderIdentity: 'b', leaseDurationSeconds: 15 } };
  await pass(2);
  await elector.release();
  expect([onLost.mock.calls.length, lease.spec.holderIdentity]).toEqual([1, 'b']);
});

test('durations that could give two leaders are refused', () => {
  expect(() => candidate('a', { renewDeadlineMs: 15_000 })).toThrow('lease duration > renew deadline');
});
