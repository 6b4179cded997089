// Outputs that this run did not bring up to date: no longer wanted, or kept while their layer fails.
import { ANNOTATION } from '../../api/names.ts';
import type { Problem } from '../../api/problem.ts';
import { covers } from '../../engine/placement/environments.ts';
import { fateOf, fateProblem, type Fate } from '../../engine/placement/fate.ts';
import { objectKey } from '../../engine/sources/locate.ts';
import { keyOf } from '../../kube/index.ts';
import { environmentOf, type Output } from '../caches/outputs.ts';
import type { Services } from '../services.ts';
import { shortHash } from '../short-hash.ts';
import { isPaused, type LayerState, type Plan, type Unit } from '../state.ts';
import { checkPlan } from './apply.ts';
import { ownerReferences } from './desired.ts';

/** What the layer wrote in this namespace. Copies that others made of its outputs are not among them. */
export function outputsOf({ state, namespace }: Unit, { outputs }: Services): Output[] {
  return outputs
    .ownedBy(state.key, namespace)
    .filter((output) => !output.deleting && output.annotations[ANNOTATION.writtenAs] === keyOf(output));
}

export function fateIn({ state, namespace }: Unit, output: Output, { view, revisions }: Services): Fate {
  const space = view.namespace(namespace);
  const isAbandoned = !state.plan && revisions.abandoned(state.key).includes(shortHash(output.uid));
  if (!space || space.terminating || !state.home || isAbandoned) return 'notAdmitted';
  return fateOf(space, environmentOf(output), state.home, view);
}

/** The outputs of a deleted layer that it had lost the right to touch, as the revision store records them. */
export function abandonedOutputs(state: LayerState, services: Services): string[] {
  const closed = [...state.units.values()].flatMap((unit) =>
    outputsOf(unit, services).filter((output) => fateIn(unit, output, services) === 'notAdmitted'),
  );
  return closed.map(({ uid }) => shortHash(uid)).sort();
}

/** Says why an output is stuck, unless the spec no longer asks for anything there. */
export function stuckProblem(unit: Unit, output: Output, plan: Plan, services: Services): Problem | undefined {
  const [fate, environment, space] = [
    fateIn(unit, output, services),
    environmentOf(output),
    services.view.namespace(unit.namespace),
  ];
  if (fate === 'reachable' || !space || space.terminating) return undefined;
  const isStillWanted =
    plan.targeting.wants(space) &&
    covers(plan.layer.resource.spec?.targets?.environments, plan.environments.get(environment ?? ''));
  if (fate === 'notAdmitted' && !isStillWanted) return undefined;
  return { ...fateProblem(fate, plan.layer.resource, environment), environment, namespace: unit.namespace };
}

/** Keeps the records that decide an output's end current, even when its data cannot be. */
export async function recordPolicy(
  unit: Unit,
  output: Output,
  plan: Plan | undefined,
  services: Services,
): Promise<void> {
  const [policy, shard] = [
    unit.state.deletionPolicy,
    plan ? services.settings.layerSelector : output.annotations[ANNOTATION.shard],
  ];
  const isCurrent =
    output.annotations[ANNOTATION.deletionPolicy] === policy && output.annotations[ANNOTATION.shard] === shard;
  if (policy === undefined || isCurrent || fateIn(unit, output, services) === 'notAdmitted') return;
  checkPlan({ unit, plan });
  const annotations = { [ANNOTATION.deletionPolicy]: policy, [ANNOTATION.shard]: shard ?? null };
  await services.outputs.patch(output, {
    annotations,
    ...(plan && { ownerReferences: ownerReferences(plan, output.namespace, output.ownerReferences) }),
  });
}

/** Deletes an unwanted output if every rule allows it, and says whether it did. `plan` is undefined for a deleted layer. */
export async function prune(unit: Unit, output: Output, plan: Plan | undefined, services: Services): Promise<boolean> {
  const { annotations } = output;
  const { clusterName, layerSelector } = services.settings;
  const isOurs = plan !== undefined || layerSelector === undefined || annotations[ANNOTATION.shard] === layerSelector;
  // An operator started with the wrong --cluster-name sees every environment as having left.
  const isSameCluster =
    annotations[ANNOTATION.cluster] === undefined || annotations[ANNOTATION.cluster] === clusterName;
  const policy = unit.state.deletionPolicy ?? annotations[ANNOTATION.deletionPolicy];
  const isFrozen = plan !== undefined && (isPaused(plan) || isHeldWithoutRevision(plan, output));
  if (!isOurs || !isSameCluster || isFrozen || policy !== 'Delete' || fateIn(unit, output, services) !== 'reachable')
    return false;

  const crdUid = await services.guard.confirm(unit.state.key, unit.namespace);
  checkPlan({ unit, plan });
  if (crdUid === undefined || annotations[ANNOTATION.crdUid] !== crdUid) return false;
  await services.outputs.delete(output);
  unit.written.delete(objectKey(output));
  unit.state.activity.deleted++;
  services.metrics.writes.inc({ verb: 'delete' });
  return true;
}

function isHeldWithoutRevision({ holds }: Plan, output: Output): boolean {
  const hold = holds.get(environmentOf(output) ?? '');
  return hold !== undefined && (hold.live === undefined || hold.live.version.problems.length > 0);
}
