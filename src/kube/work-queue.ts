import { toError } from './errors.ts';
import { FairQueue } from './fair-queue.ts';
import { backoff } from './timing.ts';

export interface WorkQueueOptions {
  /** If it throws, the key is retried with backoff. If it ends without calling `retry`, the backoff is reset. */
  handler: (key: string) => void | Promise<void>;
  /** Default 1. */
  workers?: number;
  /** Groups take turns, so that a large one cannot hold up a small one. */
  groupOf?: (key: string) => string;
  onError?: (key: string, error: Error) => void;
  /** The first retry's delay, which doubles up to `maxRetryMs`. Defaults: 50 ms and 30 s. */
  firstRetryMs?: number;
  maxRetryMs?: number;
}

/** How long handlers may be started back to back before timers and sockets get a turn. */
const SLICE_MS = 10;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Runs a handler for each key. A key never runs twice at once, and any adds during its run cause one more run. */
export class WorkQueue {
  private readonly ready = new FairQueue();
  /** Keys that are due a run: those in `ready`, and running ones that were added again. */
  private readonly dirty = new Set<string>();
  private readonly running = new Set<string>();
  private readonly failures = new Map<string, number>();
  private readonly timers = new Map<string, { dueAt: number; timer: NodeJS.Timeout }>();
  private readonly idleWaiters: (() => void)[] = [];
  private state: 'new' | 'started' | 'closed' = 'new';
  private dispatchQueued = false;
  private sliceEndsAt: number | undefined;

  constructor(private readonly options: WorkQueueOptions) {}

  /** Keys waiting to run, not counting those on a timer. */
  get depth(): number {
    return this.dirty.size;
  }

  get active(): number {
    return this.running.size;
  }

  /** Keys added before this wait for it. */
  start(): void {
    if (this.state === 'new') this.state = 'started';
    this.queueDispatch();
  }

  /** Neither waits for nor cancels the key's timer, so a fresh change is not held up by backoff. */
  add(key: string): void {
    if (this.state === 'closed' || this.dirty.has(key)) return;
    this.dirty.add(key);
    if (!this.running.has(key)) this.enqueue(key);
  }

  /** A key has one timer, and the earlier time wins. A delay beyond 24 days is cut to that. */
  addAfter(key: string, delayMs: number): void {
    if (delayMs <= 0) return this.add(key);
    const dueAt = performance.now() + delayMs;
    const pending = this.timers.get(key);
    if (this.state === 'closed' || (pending && pending.dueAt <= dueAt)) return;
    clearTimeout(pending?.timer);
    const fire = (): void => {
      this.timers.delete(key);
      this.add(key);
    };
    this.timers.set(key, { dueAt, timer: setTimeout(fire, Math.min(delayMs, LONGEST_TIMER_MS)) });
  }

  /** Counts a failure, and adds the key after its backoff or `atLeastMs`. */
  retry(key: string, atLeastMs = 0): void {
    const { firstRetryMs = 50, maxRetryMs = 30_000 } = this.options;
    const earlier = this.failuresOf(key);
    this.failures.set(key, earlier + 1);
    this.addAfter(key, Math.max(atLeastMs, backoff(earlier, firstRetryMs, maxRetryMs)));
  }

  /** Failures in a row. */
  failuresOf(key: string): number {
    return this.failures.get(key) ?? 0;
  }

  /** Resolves when nothing is running or waiting to, timers aside. */
  idle(): Promise<void> {
    return this.isIdle() ? Promise.resolve() : new Promise((resolve) => this.idleWaiters.push(resolve));
  }

  /** Drops waiting keys and timers, and resolves when the running handlers have ended. */
  shutdown(): Promise<void> {
    this.state = 'closed';
    for (const { timer } of this.timers.values()) clearTimeout(timer);
    this.timers.clear();
    this.dirty.clear();
    this.wakeIfIdle();
    return this.idle();
  }

  private isIdle(): boolean {
    return this.running.size === 0 && this.dirty.size === 0;
  }

  private wakeIfIdle(): void {
    if (this.isIdle()) for (const wake of this.idleWaiters.splice(0)) wake();
  }

  private enqueue(key: string): void {
    this.ready.push(this.options.groupOf?.(key) ?? '', key);
    this.queueDispatch();
  }

  /** In a microtask, so that no handler runs inside its caller's `add`. */
  private queueDispatch(): void {
    if (this.dispatchQueued) return;
    this.dispatchQueued = true;
    queueMicrotask(() => {
      this.dispatchQueued = false;
      this.dispatch();
    });
  }

  private dispatch(): void {
    const workers = this.options.workers ?? 1;
    while (this.state === 'started' && this.running.size < workers && !this.ready.empty && this.hasTime()) {
      void this.run(this.ready.shift() as string);
    }
  }

  private hasTime(): boolean {
    if (this.sliceEndsAt !== undefined) return performance.now() < this.sliceEndsAt;
    this.sliceEndsAt = performance.now() + SLICE_MS;
    setImmediate(() => {
      this.sliceEndsAt = undefined;
      this.dispatch();
    });
    return true;
  }

  private async run(key: string): Promise<void> {
    this.dirty.delete(key);
    this.running.add(key);
    const earlier = this.failuresOf(key);
    try {
      await this.options.handler(key);
      if (this.failuresOf(key) === earlier) this.failures.delete(key);
    } catch (error) {
      if (this.failuresOf(key) === earlier) this.retry(key);
      this.options.onError?.(key, toError(error));
    } finally {
      this.running.delete(key);
      if (this.dirty.has(key)) this.enqueue(key);
      this.queueDispatch();
      this.wakeIfIdle();
    }
  }
}
