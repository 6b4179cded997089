import { ANNOTATION } from '../../api/names.ts';
import { hasStatus, isNotFound, toError, WorkQueue } from '../../kube/index.ts';
import { ownerOf, type Output } from '../caches/outputs.ts';
import { Damper } from '../damper.ts';
import { describeFailure, safeCause } from '../deliver/failure.ts';
import type { Services } from '../services.ts';
import { useOf, workloadKey, type Workload } from './workload.ts';

export interface RestartHost {
  /** Whether the layer has finished writing in the namespace, and may restart workloads there. */
  mayRestart(layer: string, namespace: string): boolean;
  isDeliveringTo(namespace: string): boolean;
  progressed(layer: string): void;
}

/** A rollout that takes longer stops counting against the cap, so that stuck ones cannot block all others. */
const ROLLOUT_PATIENCE_MS = 300_000;
/** How many restart delays a stream of changes can put a restart off by. */
const LONGEST_DEBOUNCE = 10;

const changeOf = (output: Output): string => output.annotations[ANNOTATION.restartPending]!;

/**
 * A changed output is marked with a random token in the same write as its data. Each workload that uses it is
 * stamped with that token, and then the mark is removed. So a crash at any point still ends in exactly one rollout.
 */
export class Restarter {
  readonly queue: WorkQueue;
  private readonly debounces = new Map<string, { first: number; last: number }>();
  /** When each rollout that we started was first seen under way. */
  private readonly rolling = new Map<string, number>();
  private readonly waitingForSlot = new Set<string>();
  private readonly repeats = new Damper({ free: 5, firstDelayMs: 5000, longestDelayMs: 300_000, quietMs: 60_000 });
  private readonly failures = new Map<string, string>();

  constructor(
    private readonly services: Services,
    private readonly host: RestartHost,
  ) {
    this.queue = new WorkQueue({
      handler: (namespace) => this.restartIn(namespace),
      onError: (namespace, error) =>
        services.log.warn({ namespace, cause: safeCause(error) }, 'a restart failed and will be retried'),
    });
  }

  outputMarked(namespace: string): void {
    const now = performance.now();
    this.debounces.set(namespace, { first: this.debounces.get(namespace)?.first ?? now, last: now });
    this.queue.add(namespace);
  }

  /** Called when something that held restarts back may have changed. */
  nudge(namespace: string): void {
    if (this.services.outputs.pendingRestarts(namespace).length > 0) this.queue.add(namespace);
  }

  workloadChanged(now: Workload | undefined, before: Workload | undefined): void {
    const key = workloadKey((now ?? before)!);
    if (!now) this.failures.delete(key);
    if (now?.rollout === 'rolling' && Object.keys(now.restartedFor).length > 0) {
      // After a failover every such rollout may be ours. Later, only those that we start are.
      if (!before && !this.rolling.has(key)) this.rolling.set(key, performance.now());
    } else if (this.rolling.delete(key)) {
      for (const namespace of this.waitingForSlot) this.queue.add(namespace);
      this.waitingForSlot.clear();
    }
  }

  /** Why a user of this output could not be restarted, if one could not. */
  failureFor(output: Output): string | undefined {
    const failed = this.services.workloads.usersOf(output).find((user) => this.failures.has(workloadKey(user)));
    return failed && `${workloadKey(failed)}: ${this.failures.get(workloadKey(failed))}`;
  }

  private async restartIn(namespace: string): Promise<void> {
    const { outputs, workloads } = this.services;
    const delay = this.debounce(namespace);
    if (delay > 0) return this.queue.addAfter(namespace, delay);
    this.debounces.delete(namespace);

    const marked = outputs
      .pendingRestarts(namespace)
      .filter((output) => this.host.mayRestart(ownerOf(output)!, namespace));
    const behind = (output: Output): Workload[] =>
      workloads.usersOf(output).filter((user) => user.restartedFor[useOf(output)] !== changeOf(output));
    for (const workload of new Set(marked.flatMap(behind))) await this.restart(workload, marked);
    for (const output of marked) {
      try {
        if (behind(output).length === 0)
          await outputs.patch(output, { annotations: { [ANNOTATION.restartPending]: null } });
      } catch (error) {
        if (!hasStatus(error, 404, 409)) throw error;
        this.queue.retry(namespace);
      }
      this.host.progressed(ownerOf(output)!);
    }
  }

  /** Waits for the other outputs of the same edit, which may come from other layers. */
  private debounce(namespace: string): number {
    const seen = this.debounces.get(namespace);
    if (!seen) return 0;
    const [now, delay] = [performance.now(), this.services.settings.restartDelay * 1000];
    const quietAt = this.host.isDeliveringTo(namespace) ? now + delay : seen.last + delay;
    return Math.min(quietAt, seen.first + delay * LONGEST_DEBOUNCE) - now;
  }

  private async restart(workload: Workload, marked: Output[]): Promise<void> {
    const [key, { namespace }] = [workloadKey(workload), workload];
    const wait = this.repeats.wait(key) || this.waitForSlot(key, namespace);
    if (wait > 0) return this.queue.addAfter(namespace, wait);
    try {
      await this.services.workloads.restart(
        workload,
        Object.fromEntries(marked.map((output) => [useOf(output), changeOf(output)])),
      );
    } catch (error) {
      if (!isNotFound(error)) this.failures.set(key, describeFailure(toError(error)));
      return this.queue.retry(namespace);
    }
    this.failures.delete(key);
    this.repeats.note(key);
    const now = this.services.workloads
      .usersOf(marked.find((output) => workload.uses.includes(useOf(output)))!)
      .find(({ uid }) => uid === workload.uid);
    if (now?.rollout === 'rolling') this.rolling.set(key, performance.now());
    this.services.metrics.restarts.inc();
    this.services.log.info({ workload: key }, 'restarted a workload');
  }

  private waitForSlot(key: string, namespace: string): number {
    const now = performance.now();
    for (const [other, since] of this.rolling) if (now - since >= ROLLOUT_PATIENCE_MS) this.rolling.delete(other);
    if (this.rolling.has(key) || this.rolling.size < this.services.settings.concurrentRollouts) return 0;
    this.waitingForSlot.add(namespace);
    return Math.min(...this.rolling.values()) + ROLLOUT_PATIENCE_MS - now;
  }
}
