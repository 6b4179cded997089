import { plural } from '../../api/plural.ts';
import { isError, type Problem } from '../../api/problem.ts';
import type { EnvironmentStatus, LayerStatus } from '../../api/types.ts';
import { checkIn, idlePartProblems, untargetedEnvironments } from '../../engine/check-layer.ts';
import { isBase } from '../../engine/placement/targets.ts';
import type { Wait } from '../../engine/promotion/gate.ts';
import { isGated } from '../../engine/promotion/order.ts';
import { environmentOf } from '../caches/outputs.ts';
import { revisionsAround } from '../promote/history.ts';
import { liveRevision, pinOf } from '../promote/holds.ts';
import type { Services } from '../services.ts';
import { isPaused, type LayerState, type Plan, type Unit } from '../state.ts';
import { commonStatus, type Verdict } from './conditions.ts';

export interface Findings {
  /** The environments in which it has targets. */
  environments: string[];
  waits: ReadonlyMap<string, Wait>;
  problems: Problem[];
}

const LISTED_OUTPUTS = 50;
const LISTED_ENVIRONMENTS = 256;
const LISTED_REVISIONS = 50;

const NO_TARGETS = 'If you expected some, check that the namespaces exist and that their profiles admit this layer.';

const orNothing = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);

const warnings = new WeakMap<Plan, Problem[]>();

/** The same state always gives the same status, whatever order the work was done in. */
export function layerStatus(state: LayerState, plan: Plan, findings: Findings, services: Services): LayerStatus {
  const units = [...state.units.values()].sort((a, b) => (a.namespace < b.namespace ? -1 : 1));
  const results = units.flatMap((unit) => (state.pending.has(unit) ? [] : (unit.result ?? [])));
  const outcomes = results.flatMap((result) => result.outcomes);
  const problems = [
    ...plan.head.problems,
    ...plan.refusals,
    ...[...plan.holds.values()].flatMap((hold) => hold.problems),
    ...results.flatMap((result) => [...result.outcomes, ...result.previews, result].flatMap((each) => each.problems)),
    ...findings.problems,
    ...warningsOf(plan, findings.environments),
  ];
  const targets = {
    total: units.reduce((sum, unit) => sum + targetCount(unit, plan), 0),
    ready: outcomes.filter(({ current }) => current).length,
  };
  const environments = environmentStatuses(state, plan, findings, problems, services);
  const history = services.revisions
    .of(state.key)
    .slice(0, LISTED_REVISIONS)
    .map(({ id, created }) => ({ revision: id, created: new Date(created).toISOString() }));
  const outputs = outputsOf(state, units, services);
  return {
    ...commonStatus(
      plan.layer.generation,
      problems,
      verdictOf(state, plan, targets, environments),
      state.status?.conditions,
    ),
    targets,
    outputs: orNothing(outputs),
    revision: isBase(plan.layer.resource) ? undefined : plan.revision().id,
    environments: orNothing(environments),
    history: orNothing(history),
  };
}

/** A target that has never passed its gate counts. One that only a held edit adds does not yet. */
function targetCount({ work }: Unit, { holds }: Plan): number {
  return work.deliver.length + work.preview.filter(({ environment }) => !holds.get(environment!.name)?.live).length;
}

/** From the cache, so that the last good outputs of a failing target stay listed. */
function outputsOf(state: LayerState, units: Unit[], services: Services): NonNullable<LayerStatus['outputs']> {
  const listed: NonNullable<LayerStatus['outputs']> = [];
  for (const unit of units) {
    if (listed.length >= LISTED_OUTPUTS) break;
    if (unit.work.deliver.length + unit.work.preview.length === 0) continue;
    const own = services.outputs
      .ownedBy(state.key, unit.namespace)
      .sort((a, b) => (a.kind + a.name < b.kind + b.name ? -1 : 1));
    listed.push(
      ...own.map((output) => ({
        kind: output.kind,
        namespace: output.namespace,
        name: output.name,
        environment: environmentOf(output),
      })),
    );
  }
  return listed.slice(0, LISTED_OUTPUTS);
}

/** Sections that no target uses are checked all the same, with only what the layer may see. */
function warningsOf(plan: Plan, targeted: string[]): Problem[] {
  if (!warnings.has(plan)) {
    const { layer, environments, head, targeting } = plan;
    const visible = targeting.reachable(undefined);
    const untargeted = head.incomplete
      ? []
      : untargetedEnvironments(
          layer.resource,
          environments,
          targeted.flatMap((name) => environments.get(name) ?? []),
        );
    const found = [
      ...idlePartProblems(layer.resource, environments, visible),
      ...checkUntilLimit(untargeted, (environment) =>
        checkIn(head.hydrator, environment, targeting.home, !visible.includes(environment)),
      ),
    ];
    warnings.set(
      plan,
      found.map((problem) => ({ ...problem, severity: 'Warning' })),
    );
  }
  return warnings.get(plan)!;
}

/** A layer that passes a limit in one environment would take as long in each of the others. */
function checkUntilLimit<T>(environments: T[], check: (environment: T) => Problem[]): Problem[] {
  const problems: Problem[] = [];
  for (const environment of environments) {
    problems.push(...check(environment));
    if (problems.some(({ code }) => code === 'LimitExceeded')) break;
  }
  return problems;
}

function environmentStatuses(
  state: LayerState,
  plan: Plan,
  findings: Findings,
  problems: Problem[],
  services: Services,
): EnvironmentStatus[] {
  const failing = new Set(problems.filter(isError).map(({ environment }) => environment));
  const stored = services.revisions.of(state.key);
  const isGoverned = (name: string): number => Number(plan.holds.has(name) || isGated(plan.environments.get(name)!));
  const names = [...new Set([...findings.environments, ...plan.holds.keys()])]
    .sort()
    .sort((a, b) => isGoverned(b) - isGoverned(a));
  return names.slice(0, LISTED_ENVIRONMENTS).map((name) => {
    const live = liveRevision(state, plan, name, services);
    const [wait, { previous, later }] = [findings.waits.get(name), revisionsAround(stored, name)];
    return {
      name,
      failing: failing.has(name) || plan.head.problems.length > 0 || undefined,
      live: live?.id,
      since: live && new Date(live.since).toISOString(),
      previous: orNothing(previous.slice(0, 20)),
      later: orNothing(later.slice(0, 20)),
      pinned: pinOf(plan, name) !== undefined || undefined,
      waiting: wait && plan.revision().id,
      waitingFor: wait?.waitingFor,
      message: wait && `${plan.revision().id} is held because ${wait.message}.`,
    };
  });
}

function verdictOf(
  state: LayerState,
  plan: Plan,
  { total, ready }: { total: number; ready: number },
  environments: EnvironmentStatus[],
): Verdict {
  const count = `${ready} of ${plural(total, 'target')} current`;
  const [held, pinned] = [environments.filter(({ waiting }) => waiting), environments.filter((each) => each.pinned)];
  if (isPaused(plan))
    return { state: ready < total ? 'paused' : 'ready', reason: 'Suspended', message: `Suspended, with ${count}.` };
  if (state.pending.size > 0) return { state: 'working', reason: 'Progressing', message: `Delivering: ${count}.` };
  if (held[0]) {
    // An environment that runs an earlier revision is healthy. One that has nothing yet is not.
    const others = held.length > 1 ? ` ${plural(held.length - 1, 'more environment')} waiting.` : '';
    return {
      state: ready < total ? 'working' : 'ready',
      reason: 'AwaitingPromotion',
      message: `${held[0].name}: ${held[0].message}${others}`,
    };
  }
  if (pinned[0] && ready === total)
    return {
      state: 'ready',
      reason: 'Pinned',
      message: `${count}; ${pinned.map(({ name, live }) => `${name} is pinned to ${live}`).join(', ')}.`,
    };
  if (isBase(plan.layer.resource) && total === 0)
    return { state: 'ready', reason: 'Base', message: 'A base: it has no outputs of its own.' };
  return {
    state: ready < total ? 'working' : 'ready',
    reason: ready < total ? 'Progressing' : 'Delivered',
    message: total === 0 ? `${count}. ${NO_TARGETS}` : `${count}.`,
  };
}
