import { PINNED_PREFIX } from '../../api/names.ts';
import type { Problem } from '../../api/problem.ts';
import { clip, fieldOrigin, problemAt, refOf } from '../../engine/origin.ts';
import type { Environment } from '../../engine/placement/environments.ts';
import { isGated } from '../../engine/promotion/order.ts';
import { restoreSnapshot } from '../../engine/promotion/revision.ts';
import { isSame } from '../is-same.ts';
import type { Services } from '../services.ts';
import type { Hold, LayerState, Plan } from '../state.ts';
import { Version } from '../version.ts';
import { staysIn } from './history.ts';

export const pinOf = ({ layer }: Plan, environment: string): string | undefined =>
  layer.decisions[PINNED_PREFIX + environment];

/**
 * The revision that an environment is on. The status is a second witness: if it names a later one than is stored,
 * that one was lost, and falling back to an older one would be a rollback that nobody asked for.
 */
export function liveRevision(
  state: LayerState,
  plan: Plan,
  environment: string,
  { revisions }: Services,
): { id: string; since: number } | undefined {
  const [stored] = staysIn(revisions.of(state.key), environment);
  const recorded = stored && { id: stored.id, since: stored.stays.get(environment)!.live };
  const { live, since = '' } = state.statusOf(plan)?.environments?.find(({ name }) => name === environment) ?? {};
  return live !== undefined && Date.parse(since) > (recorded?.since ?? 0)
    ? { id: live, since: Date.parse(since) }
    : recorded;
}

/** The environments that a gate or a pin keeps from the current specs. */
export async function findHolds(
  state: LayerState,
  plan: Plan,
  aimed: Environment[],
  services: Services,
): Promise<Map<string, Hold>> {
  const holds = new Map<string, Hold>();
  for (const environment of plan.environments.all) {
    const { name } = environment;
    const pin = pinOf(plan, name);
    if ((pin === undefined && !isGated(environment)) || !plan.environments.isLocal(environment)) continue;
    const live = liveRevision(state, plan, name, services)?.id;
    if (live === undefined && !aimed.includes(environment)) continue;

    const stays = staysIn(services.revisions.of(state.key), name);
    const isValidPin = pin === live || stays.some(({ id }) => id === pin);
    const id = isValidPin ? (pin ?? live) : live;
    const problems = pin === undefined || isValidPin ? [] : [badPin(plan, name, pin)];
    if (id === plan.revision().id && problems.length === 0 && !plan.head.incomplete) continue;

    const loaded = id === undefined ? undefined : await load(id, state, plan, [...holds.values()], services);
    if (id !== undefined && !loaded) problems.push(lost(plan, name, id));
    holds.set(name, { environment, live: loaded, pinned: pin !== undefined, problems });
  }
  return holds;
}

async function load(
  id: string,
  state: LayerState,
  plan: Plan,
  found: Hold[],
  { revisions, view }: Services,
): Promise<Hold['live']> {
  const stored = revisions.of(state.key).find((revision) => revision.id === id);
  const known = [...found, ...(state.plan?.holds.values() ?? [])].find(({ live }) => live?.id === id)?.live;
  const snapshot = stored && (known?.snapshot ?? (await revisions.load(stored)));
  if (!snapshot) return undefined;
  const { problems, ...recipe } = restoreSnapshot(snapshot, plan.targeting.home, view);
  const consent = (layers: typeof recipe.layers, faults: Problem[]): unknown => [
    layers.map(({ spec }) => spec?.sources),
    faults,
  ];
  const before = known && consent(known.version.recipe.layers, known.version.incomplete ? known.version.problems : []);
  return known && isSame(before, consent(recipe.layers, problems))
    ? known
    : { id, snapshot, version: new Version(recipe, problems) };
}

function revisionProblem({ layer }: Plan, environment: string, fault: string): Problem {
  return { ...problemAt('RevisionNotFound', fieldOrigin(refOf(layer.resource)), fault), environment };
}

function badPin(plan: Plan, environment: string, pin: string): Problem {
  const fix = `Choose one from "laminate history", or remove the annotation ${PINNED_PREFIX}${environment}.`;
  return revisionProblem(
    plan,
    environment,
    `pins ${environment} to "${clip(pin, 40)}", which is not a stored revision that has been live there. It stays as it is. ${fix}`,
  );
}

function lost(plan: Plan, environment: string, id: string): Problem {
  const fix = 'Restore its ControllerRevision, or promote a newer revision.';
  return revisionProblem(
    plan,
    environment,
    `is on the revision ${id} in ${environment}, which has been lost. The outputs there are kept, but not repaired. ${fix}`,
  );
}
