import type { KubeClient, ListOptions } from './client.ts';
import { ApiError, ConnectionError, KubeconfigError, toError } from './errors.ts';
import type { KubeObject, Resource } from './resources.ts';
import { backoff, jitter, onAbort, pause } from './timing.ts';

export interface WatchSettings extends Omit<ListOptions, 'signal'> {
  /** Each watch is renewed within this time, and a dead one is noticed a fifth later. Default 50, at least 1. */
  watchTimeoutSeconds?: number;
  /** Told of each failure. The reflector goes on trying. */
  onError?: (error: Error) => void;
}

export interface ReflectorOptions<T> extends WatchSettings {
  /** Lists only to learn where to start watching. `onListed` then means that any change may have been missed. */
  skipList?: boolean;
  /** Gets each listed object as `LISTED`, then each change. If it throws, everything is listed again. */
  onEvent: (type: 'LISTED' | 'ADDED' | 'MODIFIED' | 'DELETED', object: T) => void;
  /** A list begins. It may fail, and begin again. */
  onListStart?: () => void;
  /** A list is complete. */
  onListed?: () => void;
}

export interface WatchHealth {
  /** Whether a list has ever been completed. */
  readonly synced: boolean;
  /** Cleared once watching works again. */
  readonly lastError: Error | undefined;
  readonly secondsSinceContact: number;
}

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 3000;
/** A watch that lasts this long was working, however it ended. */
const HEALTHY_WATCH_MS = 900;

/** Lists, then watches, for as long as it runs. It keeps no objects. */
export class Reflector<T extends KubeObject = KubeObject> implements WatchHealth {
  synced = false;
  lastError: Error | undefined;
  private contactAt = performance.now();
  /** Where the next watch starts. Undefined when a list is due. */
  private resourceVersion: string | undefined;
  private failures = 0;
  private running: Promise<void> | undefined;
  private readonly stopping = new AbortController();
  private readonly syncWaiters: (() => void)[] = [];

  constructor(
    private readonly client: KubeClient,
    readonly resource: Resource,
    private readonly options: ReflectorOptions<T>,
  ) {}

  get secondsSinceContact(): number {
    return (performance.now() - this.contactAt) / 1000;
  }

  start(): void {
    this.running ??= this.run();
  }

  /** No handler is called after this. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  /** Resolves after the first complete list, or when stopped: `synced` tells which. */
  whenSynced(): Promise<void> {
    if (this.synced || this.stopping.signal.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      this.syncWaiters.push(resolve);
      onAbort(this.stopping.signal, () => resolve());
    });
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      let leastDelayMs = 0;
      try {
        if (this.resourceVersion === undefined) await this.list();
        if (await this.watch()) continue;
      } catch (thrown) {
        if (signal.aborted) return;
        const error = toError(thrown);
        if (!canResume(error)) this.resourceVersion = undefined;
        if (error instanceof ApiError) leastDelayMs = Math.min(error.retryAfterSeconds ?? 0, 60) * 1000;
        this.report(error);
      }
      await pause(leastDelayMs + jitter(backoff(this.failures++, FIRST_RETRY_MS, LONGEST_RETRY_MS)), signal);
    }
  }

  private report(error: Error): void {
    this.lastError = error;
    try {
      this.options.onError?.(error);
    } catch {
      // A broken reporter must not end the watch, and `lastError` still tells.
    }
  }

  private async list(): Promise<void> {
    const { skipList, onEvent } = this.options;
    const { signal } = this.stopping;
    const request = { ...this.options, signal, ...(skipList && { pageSize: 1, metadataOnly: true }) };
    let resourceVersion: string | undefined;
    let failure: Error | undefined;
    this.options.onListStart?.();
    for await (const page of this.client.pages<T>(this.resource, request)) {
      signal.throwIfAborted();
      this.contactAt = performance.now();
      resourceVersion ??= page.resourceVersion;
      if (skipList) break;
      for (const item of page.items) {
        try {
          onEvent('LISTED', item);
        } catch (error) {
          failure ??= toError(error); // The objects behind this one are still delivered.
        }
      }
    }
    if (failure) throw failure;
    signal.throwIfAborted();
    this.options.onListed?.();
    this.resourceVersion = resourceVersion;
    this.synced = true;
    for (const wake of this.syncWaiters.splice(0)) wake();
  }

  /** Returns false if the server ended the watch so soon that starting the next at once could be a hot loop. */
  private async watch(): Promise<boolean> {
    const longest = Math.max(1, this.options.watchTimeoutSeconds ?? 50);
    let openedAt: number | undefined;
    const lasted = (): boolean => openedAt !== undefined && performance.now() - openedAt >= HEALTHY_WATCH_MS;
    try {
      await this.client.watch<T>(this.resource, {
        ...this.options,
        resourceVersion: this.resourceVersion ?? '',
        timeoutSeconds: Math.ceil(longest * (0.8 + Math.random() / 5)),
        signal: this.stopping.signal,
        onContact: () => {
          this.contactAt = performance.now();
          openedAt ??= this.contactAt;
          this.lastError = undefined;
        },
        onEvent: (type, object) => {
          this.stopping.signal.throwIfAborted();
          if (type !== 'BOOKMARK') this.options.onEvent(type, object);
          this.resourceVersion = object.metadata.resourceVersion;
        },
      });
      return lasted();
    } finally {
      if (lasted()) this.failures = 0;
    }
  }
}

/** Whether watching can go on from the last event. Otherwise only a list shows what was missed. */
function canResume(error: Error): boolean {
  if (error instanceof ApiError) return [401, 403, 429, 502, 503].includes(error.status);
  return error instanceof KubeconfigError || (error instanceof ConnectionError && error.code !== 'EBADMSG');
}
