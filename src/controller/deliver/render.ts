import { isError, type Problem } from '../../api/problem.ts';
import type { DataObject } from '../../api/types.ts';
import { conflictProblem, readsOwnOutput, sameNameTwice } from '../../engine/outputs/clashes.ts';
import type { RenderedObject } from '../../engine/outputs/render.ts';
import { toManifest } from '../../engine/outputs/manifest.ts';
import { objectKey, type ObjectRef } from '../../engine/sources/locate.ts';
import { contentDigest, environmentOf, type Output } from '../caches/outputs.ts';
import type { Source } from '../caches/sources.ts';
import { isSame } from '../is-same.ts';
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

/** Compares what the current specs would write with what the held revision does or, with none, with what is there. */
export function previewOf(candidate: Rendered, delivered: Rendered[], existing: Output[]): Preview {
  const { target, version, problems } = candidate;
  const environment = target.environment!.name;
  const live = delivered.find((each) => each.target.environment === target.environment);
  const manifestOf = (object: RenderedObject): DataObject => toManifest(object, version.layer, undefined);
  const effect = ({ objects, reads }: Rendered): unknown => [
    reads,
    objects.map((object) => [object.restart, manifestOf(object)]),
  ];
  const isInPlace = (): boolean => {
    const there = existing
      .filter((output) => environmentOf(output) === environment)
      .map((output) => objectKey(output) + output.digest);
    const wanted = candidate.objects.map((object) => objectKey(object) + contentDigest(manifestOf(object)));
    return wanted.length > 0 && isSame(there.sort(), wanted.sort());
  };
  const unchanged =
    !problems.some(isError) &&
    (live ? !live.problems.some(isError) && isSame(effect(live), effect(candidate)) : isInPlace());
  return { environment, problems, unchanged };
}
