import { setMaxListeners } from 'node:events';
import { toError } from './errors.ts';

/** Calls `listener` on abort, and returns the function that unsubscribes. */
export function onAbort(signal: AbortSignal | undefined, listener: (reason: Error) => void): () => void {
  if (!signal) return () => {};
  const notify = (): void => listener(toError(signal.reason));
  setMaxListeners(0, signal); // One shutdown signal is shared by every request in flight.
  signal.addEventListener('abort', notify, { once: true });
  return () => signal.removeEventListener('abort', notify);
}

/** Resolves after the delay, or at once on abort. */
export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  if (signal?.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      unsubscribe();
      resolve();
    };
    const timer = setTimeout(finish, ms);
    const unsubscribe = onAbort(signal, finish);
  });
}

/** Between half of `ms` and all of it, so that replicas do not act in step. */
export function jitter(ms: number): number {
  return ms * (0.5 + Math.random() / 2);
}

export function backoff(earlierFailures: number, firstMs: number, capMs: number): number {
  return Math.min(firstMs * 2 ** earlierFailures, capMs);
}

/** A token bucket that holds one second's worth. Callers are served in the order they came. */
export class RateLimiter {
  private tokens: number;
  private updatedAt = performance.now();

  constructor(private readonly perSecond: number) {
    this.tokens = Math.max(1, perSecond);
  }

  async take(signal?: AbortSignal): Promise<void> {
    const now = performance.now();
    const earned = ((now - this.updatedAt) / 1000) * this.perSecond;
    this.tokens = Math.min(Math.max(1, this.perSecond), this.tokens + earned) - 1;
    this.updatedAt = now;
    if (this.tokens < 0) await pause((-this.tokens / this.perSecond) * 1000, signal);
  }
}
