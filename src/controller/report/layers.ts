import { LAYER_RESOURCE } from '../../api/names.ts';
import { plural } from '../../api/plural.ts';
import type { Problem } from '../../api/problem.ts';
import { fieldOrigin, problemAt, refOf } from '../../engine/origin.ts';
import { hasStatus, parseKey, toError, WorkQueue } from '../../kube/index.ts';
import { describeFailure, isPassing, NotYet, safeCause } from '../deliver/failure.ts';
import { abandonedOutputs } from '../deliver/leftovers.ts';
import { Promotion } from '../promote/promotion.ts';
import { surveyEnvironments } from '../promote/survey.ts';
import type { Restarter } from '../restart/restarter.ts';
import type { Services } from '../services.ts';
import { isPaused, type LayerState, type Plan } from '../state.ts';
import { layerStatus } from './layer-status.ts';
import type { Publisher, Subject } from './publish.ts';

export interface ReportHost {
  stateOf(key: string): LayerState | undefined;
  replan(key: string): void;
  forget(state: LayerState): void;
}

/** While a delivery runs, its status is written this often at most. */
const PROGRESS_INTERVAL_MS = 2000;

/** What follows a delivery: record the revision, move the gates, write the status. */
export class LayerReporter {
  readonly queue: WorkQueue;

  constructor(
    private readonly services: Services,
    private readonly publisher: Publisher,
    private readonly restarter: Restarter,
    private readonly host: ReportHost,
  ) {
    this.queue = new WorkQueue({
      workers: 4,
      handler: (key) => this.conclude(key),
      maxRetryMs: 15_000,
      onError: (layer, error) =>
        error instanceof NotYet ||
        services.log.warn({ layer, cause: safeCause(error) }, 'reporting failed and will be retried'),
    });
  }

  schedule(state: LayerState): void {
    this.queue.addAfter(state.key, state.pending.size > 0 ? PROGRESS_INTERVAL_MS : 0);
  }

  private async conclude(key: string): Promise<void> {
    const state = this.host.stateOf(key);
    if (!state || state.stale) return;
    const { plan } = state;
    if (!plan) return this.bury(state);

    const surveys = surveyEnvironments(state);
    const promotion = new Promotion(state, plan, surveys, this.services);
    const [problems, busy] = [this.restartProblems(state, plan), state.pending.size > 0];
    const subject = { resource: LAYER_RESOURCE, ...parseKey(key), uid: plan.layer.uid };
    if (!isPaused(plan)) problems.push(...(await this.commit(promotion, state, plan, subject)));
    if (state.stale || state.plan !== plan || busy !== state.pending.size > 0) return this.schedule(state);
    for (const { until } of promotion.waits.values())
      if (until !== undefined) this.queue.addAfter(key, Math.max(1, until - Date.now()));

    // Merely checking outputs that turn out to be right, as after a restart, is not progress to report.
    const { activity } = state;
    const changed = activity.written + activity.deleted > 0;
    if (busy && !changed && state.status?.observedGeneration === plan.layer.generation) return;
    const status = layerStatus(
      state,
      plan,
      { environments: [...surveys.keys()], waits: promotion.waits, problems },
      this.services,
    );
    if (!busy) state.activity = { written: 0, deleted: 0, since: undefined };
    if (!busy && changed && activity.since)
      this.services.metrics.deliverySeconds.observe((performance.now() - activity.since) / 1000);
    await this.publisher.status(subject, status, state.status);
    state.reported = { era: plan.layer.statusEra, status };
    if (!busy && changed)
      await this.publisher.event(
        subject,
        'Normal',
        'Delivered',
        `Wrote ${plural(activity.written, 'object')} and deleted ${activity.deleted}.`,
      );
  }

  private async commit(promotion: Promotion, state: LayerState, plan: Plan, subject: Subject): Promise<Problem[]> {
    try {
      await promotion.commit();
      await this.services.revisions.setAbandoned(state.key, []);
    } catch (error) {
      if (hasStatus(error, 409) || (isPassing(toError(error)) && !hasStatus(error, 404, 500))) throw error;
      this.queue.retry(state.key);
      const problem = problemAt(
        'WriteFailed',
        fieldOrigin(refOf(plan.layer.resource)),
        `cannot have its revision stored: ${describeFailure(toError(error))}`,
      );
      // Without gates only rollback is lost.
      return [{ ...problem, severity: plan.holds.size > 0 ? 'Error' : 'Warning' }];
    }
    if (promotion.opened.length === 0) return [];
    this.host.replan(state.key);
    await this.publisher.event(
      subject,
      'Normal',
      'Promoted',
      `${plan.revision().id} goes to ${promotion.opened.join(', ')}.`,
    );
    return [];
  }

  private restartProblems(state: LayerState, plan: Plan): Problem[] {
    return [...state.units.keys()].sort().flatMap((namespace) => {
      const marked = this.services.outputs.pendingRestarts(namespace);
      const failures =
        marked.length === 0
          ? []
          : this.services.outputs.ownedBy(state.key, namespace).filter((output) => marked.includes(output));
      return failures.flatMap((output) => {
        const failure = this.restarter.failureFor(output);
        return failure
          ? {
              ...problemAt(
                'WriteFailed',
                fieldOrigin(refOf(plan.layer.resource), 'outputs'),
                `cannot restart ${failure}`,
              ),
              namespace,
            }
          : [];
      });
    });
  }

  /** A deleted layer's history goes with it. */
  private async bury(state: LayerState): Promise<void> {
    const { revisions, guard } = this.services;
    if (state.pending.size > 0) return;
    const abandoned = abandonedOutputs(state, this.services);
    const hasWork = revisions.of(state.key).length > 0 || abandoned.join() !== revisions.abandoned(state.key).join();
    const crdUid = hasWork ? await guard.confirm(state.key) : undefined;
    if (crdUid !== undefined) await revisions.setAbandoned(state.key, abandoned);
    for (const revision of revisions.of(state.key)) {
      if (state.stale || state.plan) return;
      if (crdUid !== undefined && revision.crdUid === crdUid) await revisions.delete(revision);
    }
    if (!state.stale && !state.plan && state.units.size === 0) this.host.forget(state);
  }
}
