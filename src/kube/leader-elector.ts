import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { KubeClient } from './client.ts';
import { hasStatus, toError } from './errors.ts';
import { LEASE, type KubeObject, type ObjectRef } from './resources.ts';
import { jitter, onAbort, pause } from './timing.ts';

export interface LeaderOptions {
  namespace: string;
  name: string;
  /** Default: the host's name and a UUID. */
  identity?: string;
  /** How long others wait for a silent leader. Default 15 s. */
  leaseDurationMs?: number;
  /** How long a leader goes on without a renewal. Default 10 s. */
  renewDeadlineMs?: number;
  /** Between renewals, and at most between a standby's tries. Default 2 s. */
  retryPeriodMs?: number;
  /** Leadership ended other than by `release`. It is safe to `acquire` again. */
  onLost?: () => void;
  onError?: (error: Error) => void;
}

export interface Lease extends KubeObject {
  spec?: {
    holderIdentity?: string;
    leaseDurationSeconds?: number;
    acquireTime?: string;
    renewTime?: string;
    leaseTransitions?: number;
  };
}

/** Elects one process through a Lease. Only the local monotonic clock is trusted, never the Lease's timestamps. */
export class LeaderElector {
  readonly identity: string;
  private readonly client: KubeClient;
  private readonly ref: ObjectRef;
  private readonly leaseMs: number;
  private readonly deadlineMs: number;
  private readonly retryMs: number;
  /** The Lease as last seen, and when it was last seen to change. */
  private seen: Lease | undefined;
  private changedAt = 0;
  private leadsUntil = -Infinity;
  private term = new AbortController();
  private work: Promise<unknown> = Promise.resolve();

  constructor(
    client: KubeClient,
    private readonly options: LeaderOptions,
  ) {
    this.identity = options.identity ?? `${hostname()}_${randomUUID()}`;
    this.ref = { namespace: options.namespace, name: options.name };
    this.leaseMs = options.leaseDurationMs ?? 15_000;
    this.deadlineMs = options.renewDeadlineMs ?? 10_000;
    this.retryMs = options.retryPeriodMs ?? 2000;
    if (!this.identity) throw new RangeError('Leader election needs an identity.');
    if (!(this.leaseMs > this.deadlineMs && this.deadlineMs > 1.2 * this.retryMs && this.retryMs > 0)) {
      throw new RangeError('Leader election needs lease duration > renew deadline > 1.2 × retry period > 0.');
    }
    // Renewals must not queue behind other writes, nor be stopped by the guard that they feed.
    const timeoutMs = Math.max(1000, this.deadlineMs / 2);
    this.client = client.with({ beforeWrite: undefined, writesPerSecond: undefined, timeoutMs });
  }

  /** Right even just after a long pause, before any timer has had its turn. */
  isLeading(): boolean {
    return performance.now() < this.leadsUntil;
  }

  /** Who held the Lease when it was last seen. */
  get holder(): string | undefined {
    return this.seen?.spec?.holderIdentity || undefined;
  }

  /** Resolves true on becoming leader, and then keeps renewing. False if aborted or released first. */
  acquire(signal?: AbortSignal): Promise<boolean> {
    const term = (this.term = new AbortController());
    if (signal?.aborted) term.abort();
    const unsubscribe = onAbort(signal, () => term.abort());
    const elected = this.campaign(term.signal).finally(unsubscribe);
    this.work = elected.then((won) => (won ? this.lead(term) : undefined));
    return elected;
  }

  /** Stops leading or campaigning, and frees the Lease for a standby. Call it once the work has stopped. */
  async release(): Promise<void> {
    this.term.abort();
    this.leadsUntil = -Infinity;
    await this.work;
    const signal = AbortSignal.timeout(Math.min(this.deadlineMs, 3000));
    for (let attempt = 1; attempt <= 3; attempt++) {
      try {
        const lease = await this.client.get<Lease>(LEASE, this.ref, { signal });
        if (lease?.spec?.holderIdentity !== this.identity) return;
        const spec = { ...lease.spec, holderIdentity: '', leaseDurationSeconds: 1, renewTime: microTime() };
        this.observe(await this.client.update(LEASE, { ...lease, spec }, { signal }));
        return;
      } catch (error) {
        // A renewal that was aborted on its way can still land, and conflict with this.
        if (!hasStatus(error, 409)) return this.options.onError?.(toError(error));
      }
    }
  }

  private async campaign(signal: AbortSignal): Promise<boolean> {
    while (!signal.aborted) {
      const startedAt = performance.now();
      if ((await this.tryToHold(signal, false)) && !signal.aborted) {
        this.leadsUntil = startedAt + this.deadlineMs;
        if (this.isLeading()) return true;
      }
      await pause(jitter(this.retryMs), signal);
    }
    return false;
  }

  private async lead(term: AbortController): Promise<void> {
    const { signal } = term;
    const lose = (): void => {
      if (signal.aborted) return;
      term.abort();
      this.leadsUntil = -Infinity;
      this.options.onLost?.();
    };
    let renewed = true;
    while (!signal.aborted) {
      const deadline = setTimeout(lose, this.leadsUntil - performance.now());
      await pause(renewed ? this.retryMs : this.retryMs / 4, signal);
      // The others count from when they see a renewal, which cannot be before it was sent.
      const startedAt = performance.now();
      renewed = this.isLeading() && (await this.tryToHold(signal, renewed));
      clearTimeout(deadline);
      if (!this.isLeading() || (this.holder !== undefined && this.holder !== this.identity)) lose();
      else if (renewed && !signal.aborted) this.leadsUntil = startedAt + this.deadlineMs;
    }
  }

  private async tryToHold(signal: AbortSignal, trustSeen: boolean): Promise<boolean> {
    try {
      const lease = trustSeen ? this.seen : await this.client.get<Lease>(LEASE, this.ref, { signal });
      if (lease) this.observe(lease);
      if (this.heldByAnother()) return false;

      const now = microTime();
      const takeover = lease?.spec?.holderIdentity !== this.identity && {
        acquireTime: now,
        leaseTransitions: lease ? (lease.spec?.leaseTransitions ?? 0) + 1 : 0,
      };
      const claim = { holderIdentity: this.identity, leaseDurationSeconds: Math.ceil(this.leaseMs / 1000) };
      const spec = { ...lease?.spec, ...claim, ...takeover, renewTime: now };
      const write = lease
        ? this.client.update(LEASE, { ...lease, spec }, { signal })
        : this.client.create(LEASE, { metadata: this.ref, spec }, { signal });
      this.observe(await write);
      return true;
    } catch (error) {
      if (!signal.aborted && !hasStatus(error, 409)) this.options.onError?.(toError(error));
      return false;
    }
  }

  /** A deleted Lease is waited out too, since its holder does not know yet. */
  private heldByAnother(): boolean {
    const expiresAt = this.changedAt + (this.seen?.spec?.leaseDurationSeconds ?? this.leaseMs / 1000) * 1000;
    return this.holder !== undefined && this.holder !== this.identity && performance.now() < expiresAt;
  }

  private observe(lease: Lease): void {
    if (JSON.stringify(lease.spec) !== JSON.stringify(this.seen?.spec)) this.changedAt = performance.now();
    this.seen = lease;
  }
}

/** The API server insists on six fractional digits here. */
function microTime(): string {
  return new Date().toISOString().replace('Z', '000Z');
}
