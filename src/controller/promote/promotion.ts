import { APPROVED_PREFIX } from '../../api/names.ts';
import { decideGate, type Standing, type Wait } from '../../engine/promotion/gate.ts';
import { isGated, predecessorsOf } from '../../engine/promotion/order.ts';
import type { Snapshot } from '../../engine/promotion/revision.ts';
import type { Stay, StoredRevision } from '../caches/revisions.ts';
import type { Services } from '../services.ts';
import type { Hold, LayerState, Plan } from '../state.ts';
import { recordedEnvironments, surplusRevisions } from './history.ts';
import { liveRevision, pinOf } from './holds.ts';
import { unfinishedRollout, type Survey } from './survey.ts';

const ROLLOUT_WORDS = {
  pending: 'is about to be restarted',
  rolling: 'has not rolled out',
  degraded: 'has lost pods',
  failed: 'has failed to roll out',
};

const aimsOf = (snapshot: Snapshot | undefined): Set<string> => new Set(snapshot?.environments.map(([name]) => name));

/** One look at a layer's gates: notes where each revision is live and ready, and lets the newest through where it may. */
export class Promotion {
  /** Why each held environment is still held. */
  readonly waits = new Map<string, Wait>();
  readonly opened: string[] = [];
  private readonly stored: StoredRevision[];
  private readonly head: string;
  private readonly now = Date.now();
  /** The new records of the revisions that need a write. */
  private readonly changes = new Map<string, Map<string, Stay>>();

  constructor(
    private readonly state: LayerState,
    private readonly plan: Plan,
    private readonly surveys: Map<string, Survey>,
    private readonly services: Services,
  ) {
    this.stored = services.revisions.of(state.key);
    this.head = plan.revision().id;
    this.noteDeliveries();
    const standings = this.standings();
    for (const hold of plan.holds.values()) if (!hold.pinned) this.decide(hold, standings);
  }

  /** Stores the decisions. A promotion counts only from here on. */
  async commit(): Promise<void> {
    const { revisions } = this.services;
    for (const [id, stays] of this.changes) {
      const stored = this.stored.find((revision) => revision.id === id);
      if (stored) await revisions.record(stored, stays);
      else if (id === this.head)
        await revisions.create(this.state.key, this.plan.revision().snapshot, stays, this.plan.crdUid);
    }
    const needed = [this.head, ...Object.values(this.plan.layer.decisions)];
    for (const revision of surplusRevisions(revisions.of(this.state.key), needed)) await revisions.delete(revision);
  }

  private noteDeliveries(): void {
    const { plan, surveys } = this;
    for (const name of new Set([...surveys.keys(), ...recordedEnvironments(this.stored)])) {
      const [hold, survey, environment] = [plan.holds.get(name), surveys.get(name), plan.environments.get(name)];
      if (hold) {
        if (hold.live) this.noteLive(hold.live.id, name);
      } else if (survey) {
        const isDecided = isGated(environment!) || pinOf(plan, name) !== undefined;
        if (isDecided || (!survey.pending && survey.outcomes.some(({ current }) => current)))
          this.noteLive(this.head, name);
      } else if (environment && plan.head.problems.length === 0 && !aimsOf(plan.revision().snapshot).has(name)) {
        // Otherwise a gate added later would bring back a revision that still targeted it.
        this.noteLive(this.head, name);
      }
    }
  }

  private standings(): Map<string, Standing> {
    const { environments } = this.plan;
    const awaited = new Set(environments.all.filter(isGated).flatMap((gated) => predecessorsOf(gated, environments)));
    const standings = new Map<string, Standing>();
    for (const { name } of awaited) {
      const survey = this.surveys.get(name);
      if (survey?.targeted) standings.set(name, this.standingIn(name, survey));
    }
    return standings;
  }

  private standingIn(name: string, survey: Survey): Standing {
    const stay = this.staysOf(this.head).get(name);
    const notReady: Wait = { waitingFor: 'Environment', message: `it is not ready in ${name}` };
    if (this.plan.holds.has(name) || !stay || survey.pending) return notReady;
    const rollout = unfinishedRollout(survey, this.services);
    const failing = survey.outcomes.some(({ current }) => !current);
    // Trouble starts the soak again. An ordinary rollout, as when an autoscaler adds pods, only holds the gate.
    const troubled = failing || rollout?.rollout === 'failed' || rollout?.rollout === 'degraded';
    const ready = troubled ? undefined : rollout ? stay.ready : (stay.ready ?? this.now);
    if (ready !== stay.ready) this.change(this.head).set(name, { ...stay, ready });
    if (failing) return notReady;
    return rollout
      ? { waitingFor: 'Rollout', message: `${rollout.workload} ${ROLLOUT_WORDS[rollout.rollout]} in ${name}` }
      : { readySince: ready! };
  }

  private decide({ environment, live }: Hold, standings: Map<string, Standing>): void {
    const { plan, head, now } = this;
    const { name } = environment;
    const effect = plan.head.problems.length > 0 ? 'fails' : (this.surveys.get(name)?.effect ?? 'changes');
    const wait = decideGate(environment, {
      environments: plan.environments,
      candidate: head,
      createdAt: this.stored.find(({ id }) => id === head)?.created ?? now,
      now,
      effect,
      aimedAt: aimsOf(plan.revision().snapshot),
      aimedAtBefore: aimsOf(live?.snapshot),
      standings,
      approved: plan.layer.decisions[APPROVED_PREFIX + name],
    });
    if (wait) {
      this.waits.set(name, wait);
      // Stored while it waits, so that a soak that counts from now survives a restart.
      if (effect === 'changes' && !this.stored.some(({ id }) => id === head)) this.change(head);
    } else {
      this.noteLive(head, name);
      this.opened.push(name);
    }
  }

  private noteLive(id: string, environment: string): void {
    const live = liveRevision(this.state, this.plan, environment, this.services);
    if (live?.id === id && this.staysOf(id).get(environment)?.live === live.since) return;
    // Never behind the last one, whatever the clock of an earlier leader said.
    const at = Math.max(this.now, (live?.since ?? 0) + 1);
    this.change(id).set(environment, { first: this.staysOf(id).get(environment)?.first ?? at, live: at });
  }

  private staysOf(id: string): ReadonlyMap<string, Stay> {
    return this.changes.get(id) ?? this.stored.find((revision) => revision.id === id)?.stays ?? new Map();
  }

  private change(id: string): Map<string, Stay> {
    if (!this.changes.has(id)) this.changes.set(id, new Map(this.staysOf(id)));
    return this.changes.get(id)!;
  }
}
