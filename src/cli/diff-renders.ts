// The comparisons that need no cluster's objects: two environments, and two trees of manifests.
import { groupProblems, type Problem } from '../api/problem.ts';
import { layerKey, type Job, type Rendering, type Workspace } from '../engine/index.ts';
import { compareGuards } from './diff-guards.ts';
import { compareObjects, comparisonFor, differencesOf, kindOfChange, type Placed } from './diff-objects.ts';
import type { Diff, Difference } from './diff-output.ts';
import { compareRecipes, compareValues } from './diff-values.ts';
import { UsageError } from './errors.ts';
import {
  allProblems,
  checkNames,
  hasErrors,
  openInputs,
  requireManifests,
  whyUntargeted,
  type Inputs,
} from './inputs.ts';
import type { InputOptions } from './options.ts';
import { tellProblems } from './problems.ts';
import { Progress, tell } from './terminal.ts';

/** Tells the problems. True if none of them is an error. */
export async function isSound(inputs: Inputs, found: Problem[]): Promise<boolean> {
  const problems = allProblems(inputs, groupProblems(found));
  await tellProblems(problems, inputs.files);
  return !hasErrors(problems);
}

export function renderAll({ workspace, query }: Inputs): ReturnType<Workspace['render']> {
  return Progress.during('Rendering target', (update) => workspace.render(query, update));
}

export function placedObjects(renderings: Rendering[]): Placed[] {
  return renderings.flatMap(({ layer, target, objects }) => {
    const files = layer.spec?.outputs?.flatMap((output) => output.files ?? []) ?? [];
    const formats = Object.fromEntries(files.map(({ name, format }) => [name, format]));
    return objects.map((object) => ({ ...object, environment: target.environment?.name, formats }));
  });
}

export async function compareEnvironments(options: InputOptions): Promise<Diff | undefined> {
  const inputs = await openInputs(options);
  const { workspace, query } = inputs;
  const names = query.environments ?? [];
  if (names.length !== 2) throw new UsageError('give two different environments, as in -e staging -e prod');
  const problems: Problem[] = [];
  const differences = workspace.selectLayers(query).flatMap((layer): Difference[] => {
    const subject = `ConfigLayer ${layerKey(layer)}`;
    const [before, after] = names.map((name) => {
      const job = chooseJob(
        workspace.jobs({ ...query, targetNamespaces: undefined, layers: [layerKey(layer)], environments: [name] }),
        query.targetNamespaces,
      );
      return job && workspace.hydrate(job);
    });
    problems.push(...(before?.problems ?? []), ...(after?.problems ?? []));
    if (before && after) return compareValues(subject, before, after, options.reveal === true);
    return before || after ? [{ subject, path: '', change: kindOfChange(before, after) }] : [];
  });
  if (!(await isSound(inputs, problems))) return undefined;
  const vacant = workspace.jobs(query).length === 0 ? whyUntargeted(inputs) : undefined;
  return { comparisons: [{ title: names.join(' -> '), differences }], vacant };
}

function chooseJob(jobs: Job[], namespaces: string[] | undefined): Job | undefined {
  const chosen = jobs.find(({ target }) => namespaces?.includes(target.namespace.name));
  const [first] = jobs;
  if (!chosen && first && jobs.length > 1) {
    const { environment, namespace } = first.target;
    tell(
      `${layerKey(first.layer)} has ${jobs.length} targets in ${environment?.name}. Using ${namespace.name}; choose with --target-namespace.`,
    );
  }
  return chosen ?? first;
}

export async function compareTrees(
  before: Inputs,
  after: Inputs,
  paths: string[],
  reveal: boolean,
): Promise<Diff | undefined> {
  if (!before.files?.holdsOwnKinds) requireManifests(after.files!, paths);
  checkNames(before, after);
  const [old, next] = [renderAll(before), renderAll(after)];
  // A change that mends a broken tree is still worth seeing.
  if (!(await isSound(before, old.problems)))
    tell(`warning: ${paths[0]} has errors, so what fails there shows as added.`);
  if (!(await isSound(after, next.problems))) return undefined;

  const comparisons = compareObjects(placedObjects(old.renderings), placedObjects(next.renderings), reveal);
  const identity = ({ layer, target }: Job): string =>
    `${layerKey(layer)} ${target.environment?.name} ${target.namespace.name}`;
  const earlier = new Map(old.renderings.map((rendering) => [identity(rendering), rendering]));
  for (const now of next.renderings) {
    const then = earlier.get(identity(now));
    if (!then || ![...then.objects, ...now.objects].some(({ incomplete }) => incomplete)) continue;
    const subject = `ConfigLayer ${layerKey(now.layer)}`;
    comparisonFor(comparisons, now.target.environment?.name, now.target.namespace.name).differences.push(
      ...compareRecipes(subject, before.workspace.hydrate(then), after.workspace.hydrate(now)),
      ...differencesOf(subject, { sources: sourcesOf(before, then) }, { sources: sourcesOf(after, now) }),
    );
  }
  return {
    comparisons: [...comparisons.values()],
    guards: compareGuards(before.workspace, after.workspace, after.query),
    vacant: old.renderings.length + next.renderings.length === 0 ? whyUntargeted(after) : undefined,
  };
}

function sourcesOf({ workspace }: Inputs, { layer, target }: Job): string[] {
  const { hydrator, home } = workspace.place(layer);
  const from = (namespace: string): string => (namespace === target.namespace.name ? '' : `${namespace}/`);
  return hydrator.sourcesOf(target, home).map(({ kind, namespace, name }) => `${kind} ${from(namespace)}${name}`);
}
