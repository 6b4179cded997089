import type { ConfigLayer } from '../api/types.ts';
import { resolveLineage } from '../engine/placement/lineage.ts';
import { Targeting, type Target } from '../engine/placement/targets.ts';
import { aimedAt, revisionName, takeSnapshot } from '../engine/promotion/revision.ts';
import { type Watched } from './caches/cluster-view.ts';
import { isSame } from './is-same.ts';
import { findHolds } from './promote/holds.ts';
import type { Services } from './services.ts';
import type { LayerState, Plan, Work } from './state.ts';
import { Version } from './version.ts';

export const noWork = (): Work => ({ deliver: [], preview: [] });

const sameItems = <T>(a: readonly T[], b: readonly T[], same: (a: T, b: T) => boolean = Object.is): boolean =>
  a.length === b.length && a.every((item, index) => same(item, b[index]!));

/** Decides which version of a layer goes to which namespace. It renders nothing. */
export async function makePlan(
  state: LayerState,
  layer: Watched<ConfigLayer>,
  services: Services,
): Promise<{ plan: Plan; work: Map<string, Work> }> {
  const { view } = services;
  const { layers, sought, problems } = resolveLineage(layer.resource, view);
  const before = state.plan?.head;
  const isUnchanged =
    before && sameItems(before.recipe.layers, layers) && isSame(before.incomplete ? before.problems : [], problems);
  const head = isUnchanged ? before : new Version({ layers }, problems);
  const targeting = new Targeting(layer.resource, view, head.needsEnvironment);
  const aimed = aimedAt(layer.resource, targeting.home, view);
  const targets = targeting.all();

  let revision: ReturnType<Plan['revision']> | undefined;
  const plan: Plan = {
    layer,
    head,
    targeting,
    sought,
    environments: view.environments,
    crdUid: view.crdUid,
    refusals: targeting.refusals(),
    holds: new Map(),
    revision: () => {
      const snapshot = revision?.snapshot ?? takeSnapshot(layers, aimed);
      return (revision ??= { id: revisionName(snapshot), snapshot });
    },
  };
  plan.holds = await findHolds(state, plan, aimed, services);

  const work = new Map<string, Work>();
  const workIn = ({ namespace: { name } }: Target): Work => work.get(name) ?? work.set(name, noWork()).get(name)!;
  for (const target of targets) {
    if (plan.holds.has(target.environment?.name ?? '')) workIn(target).preview.push(target);
    else workIn(target).deliver.push({ target, version: head });
  }
  for (const { environment, live } of plan.holds.values()) {
    const held = live
      ? new Targeting(live.version.layer, view, true).all().filter((target) => target.environment === environment)
      : [];
    for (const target of held) workIn(target).deliver.push({ target, version: live!.version });
  }
  return { plan, work };
}

function isSameTarget(a: Target, b: Target): boolean {
  return (
    a.namespace === b.namespace &&
    a.environment === b.environment &&
    sameItems(a.selecting, b.selecting) &&
    a.obstacle?.message === b.obstacle?.message
  );
}

export function isSameWork(a: Work, b: Work): boolean {
  return (
    sameItems(a.preview, b.preview, isSameTarget) &&
    sameItems(a.deliver, b.deliver, (x, y) => x.version === y.version && isSameTarget(x.target, y.target))
  );
}

/** Whether something changed that every target depends on. */
export function affectsAllTargets(before: Plan | undefined, now: Plan): boolean {
  if (!before) return true;
  const sameLayer = before.layer.uid === now.layer.uid && before.layer.deleting === now.layer.deleting;
  return (
    !sameLayer ||
    before.head !== now.head ||
    before.crdUid !== now.crdUid ||
    before.targeting.home !== now.targeting.home
  );
}

/** Whether something may have changed that decides the fate of outputs which no target wants. */
export function affectsLeftovers(before: Plan | undefined, now: Plan | undefined): boolean {
  return !before || !now || before.environments !== now.environments || before.holds.size + now.holds.size > 0;
}
