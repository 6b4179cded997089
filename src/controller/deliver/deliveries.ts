import { fieldOrigin, problemAt, refOf } from '../../engine/origin.ts';
import { ApiError, toError, WorkQueue } from '../../kube/index.ts';
import { Damper } from '../damper.ts';
import { noWork } from '../plan.ts';
import type { Services } from '../services.ts';
import type { LayerState, Unit, UnitResult } from '../state.ts';
import { describeFailure, isPassing, NotYet, safeCause } from './failure.ts';
import { reconcile } from './reconcile.ts';

/** After this long a run gives up its place, so that a namespace whose writes hang does not hold up the others. */
const SLOW_RUN_MS = 1000;
const SLOW_RUNS_PER_WORKER = 4;
const SILENT_FAILURES = 4;

/** Runs units, taking the layers in turn. */
export class Deliveries {
  readonly queue: WorkQueue;
  private readonly units = new Map<string, Unit>();
  private readonly slowRuns = new Set<Promise<void>>();
  private readonly pendingIn = new Map<string, number>();
  private readonly repairs = new Damper({ free: 10, firstDelayMs: 1000, longestDelayMs: 60_000, quietMs: 10_000 });

  constructor(
    private readonly services: Services,
    private readonly onDone: (unit: Unit) => void,
  ) {
    this.queue = new WorkQueue({
      workers: services.settings.concurrentWrites,
      groupOf: (key) => key.slice(0, key.lastIndexOf('/')),
      handler: (key) => this.start(key),
    });
  }

  unitOf(state: LayerState, namespace: string): Unit {
    let unit = state.units.get(namespace);
    if (!unit) {
      unit = {
        key: `${state.key}/${namespace}`,
        state,
        namespace,
        work: noWork(),
        result: undefined,
        dirty: false,
        running: false,
        failures: 0,
        written: new Map(),
      };
      state.units.set(namespace, unit);
      this.units.set(unit.key, unit);
    }
    return unit;
  }

  schedule(unit: Unit): void {
    unit.dirty = true;
    unit.state.activity.since ??= performance.now();
    this.setPending(unit, true);
    if (!unit.state.stale) this.queue.add(unit.key);
  }

  remove(unit: Unit): void {
    this.setPending(unit, false);
    this.services.sources.follow(unit, []);
    unit.state.units.delete(unit.namespace);
    this.units.delete(unit.key);
  }

  isDeliveringTo(namespace: string): boolean {
    return this.pendingIn.has(namespace);
  }

  async shutdown(): Promise<void> {
    await this.queue.shutdown();
    await Promise.all(this.slowRuns);
  }

  private setPending(unit: Unit, pending: boolean): void {
    if (unit.state.pending.has(unit) === pending) return;
    unit.state.pending[pending ? 'add' : 'delete'](unit);
    const count = (this.pendingIn.get(unit.namespace) ?? 0) + (pending ? 1 : -1);
    if (count > 0) this.pendingIn.set(unit.namespace, count);
    else this.pendingIn.delete(unit.namespace);
  }

  private start(key: string): Promise<void> | undefined {
    const unit = this.units.get(key);
    if (!unit) return undefined;
    // The next plan, or the end of the run under way, queues it again.
    if (unit.running || unit.state.stale) return this.deferred(unit);
    const rest = unit.state.restUntil - performance.now();
    if (rest > 0) return void this.queue.addAfter(key, rest);

    const run = this.run(unit);
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        if (this.slowRuns.size >= this.services.settings.concurrentWrites * SLOW_RUNS_PER_WORKER) return;
        this.slowRuns.add(run);
        resolve();
      }, SLOW_RUN_MS);
      void run.finally(() => {
        clearTimeout(timer);
        this.slowRuns.delete(run);
        resolve();
      });
    });
  }

  private deferred(unit: Unit): undefined {
    unit.dirty = true;
    this.setPending(unit, true);
    return undefined;
  }

  private async run(unit: Unit): Promise<void> {
    const { metrics } = this.services;
    Object.assign(unit, { running: true, dirty: false });
    let finished = true;
    try {
      const runAgainIn = (ms: number): void => this.queue.addAfter(unit.key, ms);
      unit.result = await reconcile(unit, this.services, { repairs: this.repairs, runAgainIn });
      unit.failures = 0;
      metrics.reconciles.inc({ result: 'success' });
    } catch (error) {
      finished = this.failed(unit, toError(error));
    }
    unit.running = false;
    if (this.units.get(unit.key) !== unit) return this.services.sources.follow(unit, []);
    if (unit.dirty) this.queue.add(unit.key);
    else this.setPending(unit, !finished);
    this.onDone(unit);
  }

  /** Arranges the retry. Returns whether the failure is now the unit's result. */
  private failed(unit: Unit, error: Error): boolean {
    const retryAfter = error instanceof ApiError ? (error.retryAfterSeconds ?? 0) * 1000 : 0;
    this.queue.addAfter(
      unit.key,
      Math.max(retryAfter, Math.min(25 * 2 ** unit.failures, error instanceof NotYet ? 2000 : 15_000)),
    );
    unit.failures++;
    const isGoing = error instanceof ApiError && error.causeReasons.includes('NamespaceTerminating');
    if (error instanceof NotYet || isGoing) return false;

    this.services.metrics.reconciles.inc({ result: 'error' });
    // Logged at the 1st, 2nd, 4th, 8th... failure in a row.
    if ((unit.failures & (unit.failures - 1)) === 0) {
      this.services.log.warn(
        { layer: unit.state.key, namespace: unit.namespace, cause: safeCause(error) },
        'delivery failed and will be retried',
      );
    }
    if (isPassing(error) && unit.failures <= SILENT_FAILURES) return false;
    unit.result = failedResult(unit, error);
    return true;
  }
}

function failedResult({ state, work, namespace }: Unit, error: Error): UnitResult {
  const layer = state.plan?.layer.resource;
  const problem =
    layer &&
    problemAt(
      'WriteFailed',
      fieldOrigin(refOf(layer), 'outputs'),
      `cannot be brought up to date: ${describeFailure(error)}`,
    );
  const problemsIn = (environment?: string): UnitResult['problems'] =>
    problem ? [{ ...problem, environment, namespace }] : [];
  return {
    outcomes: work.deliver.map((assignment) => ({
      ...assignment,
      problems: problemsIn(assignment.target.environment?.name),
      objects: [],
      current: false,
    })),
    previews: work.preview.map(({ environment }) => ({
      environment: environment!.name,
      problems: problemsIn(environment!.name),
      unchanged: false,
    })),
    problems: work.deliver.length + work.preview.length > 0 ? [] : problemsIn(),
    hasLeftovers: true,
  };
}
