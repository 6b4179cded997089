import { isError, type Problem } from '../../api/problem.ts';
import { conflictProblem, readsOwnOutput, sameNameTwice } from '../../engine/outputs/clashes.ts';
import type { RenderedObject } from '../../engine/outputs/render.ts';
import { toManifest } from '../../engine/outputs/manifest.ts';
import { objectKey, type ObjectRef } from '../../engine/sources/locate.ts';
import { isSame } from '../caches/cluster-view.ts';
import type { Source } from '../caches/sources.ts';
import { shortHash } from '../short-hash.ts';
import type { Assignment, Plan, Preview, Unit } from '../state.ts';

export interface Rendered extends Assignment {
  problems: Problem[];
  objects: RenderedObject[];
  reads: ObjectRef[];
  /** Hashes of the units whose outputs it was made from, directly or not. */
  madeFrom: string[];
}

const MAX_MADE_FROM = 200;

export function readsOf({ target, version }: Assignment, plan: Plan): ObjectRef[] {
  return version.incomplete ? [] : version.hydrator.sourcesOf(target, plan.targeting.home);
}

export function renderAssignment(
  assignment: Assignment,
  unit: Unit,
  plan: Plan,
  sources: ReadonlyMap<string, Source | undefined>,
): Rendered {
  const { target, version } = assignment;
  const reads = readsOf(assignment, plan);
  const failed = (problems: Problem[]): Rendered => ({ ...assignment, problems, objects: [], reads, madeFrom: [] });
  if (version.incomplete) return failed(version.problems);

  // Outputs record what fed them, so a loop shows even when it passes through another operator's layers.
  const upstream = (ref: ObjectRef): string[] => {
    const writer = sources.get(objectKey(ref))?.writtenBy;
    return writer ? [shortHash(`${writer.layer}/${ref.namespace}`), ...writer.madeFrom] : [];
  };
  const { problems, objects } = version.hydrator.render(target, plan.targeting.home, (ref) =>
    sources.get(objectKey(ref)),
  );
  const loop = reads.find(
    (ref) =>
      objects.some((object) => objectKey(object) === objectKey(ref)) || upstream(ref).includes(shortHash(unit.key)),
  );
  if (loop)
    return failed([
      { ...readsOwnOutput(version.layer, loop), environment: target.environment?.name, namespace: unit.namespace },
    ]);
  return {
    ...assignment,
    problems,
    objects,
    reads,
    madeFrom: [...new Set(reads.flatMap(upstream))].sort().slice(0, MAX_MADE_FROM),
  };
}

/** Several environments in one namespace must not write the same object. If they do, neither is written. */
export function refuseClashes(all: Rendered[]): Rendered[] {
  if (all.length < 2) return all;
  return all.map((rendered) => {
    for (const object of rendered.objects) {
      const rivals = all.filter(({ objects }) => objects.some((other) => objectKey(other) === objectKey(object)));
      if (rivals.length === 1) continue;
      const problem = conflictProblem(
        rendered.version.layer,
        object,
        sameNameTwice(rivals.map(({ target }) => target.environment?.name)),
      );
      return {
        ...rendered,
        objects: [],
        problems: [...rendered.problems, { ...problem, environment: rendered.target.environment?.name }],
      };
    }
    return rendered;
  });
}

/** Compares what the current specs would write with what the held revision does. */
export function previewOf(candidate: Rendered, delivered: Rendered[]): Preview {
  const { environment } = candidate.target;
  const live = delivered.find(({ target }) => target.environment === environment);
  const effect = ({ objects, reads }: Rendered): unknown => [
    reads,
    objects.map((object) => [object.restart, toManifest(object, candidate.version.layer, undefined)]),
  ];
  const unchanged =
    live !== undefined &&
    ![...live.problems, ...candidate.problems].some(isError) &&
    isSame(effect(live), effect(candidate));
  return { environment: environment!.name, problems: candidate.problems, unchanged };
}
