import { isError, type Problem } from '../../api/problem.ts';
import { objectKey, type ObjectRef } from '../../engine/sources/locate.ts';
import { environmentOf } from '../caches/outputs.ts';
import type { Source } from '../caches/sources.ts';
import type { Damper } from '../damper.ts';
import type { Services } from '../services.ts';
import type { Outcome, Plan, Unit, UnitResult } from '../state.ts';
import { applyTarget, checkPlan, type ApplyContext } from './apply.ts';
import { desire } from './desired.ts';
import { fateIn, outputsOf, prune, recordPolicy, stuckProblem } from './leftovers.ts';
import { previewOf, readsOf, refuseClashes, renderAssignment, type Rendered } from './render.ts';

export interface Pace {
  repairs: Damper;
  runAgainIn(ms: number): void;
}

/** A render that takes longer than this earns its layer a rest of three times as long. */
const SLOW_RENDER_MS = 150;

/** Reconciles one layer in one namespace: gather, render, write, prune. */
export async function reconcile(unit: Unit, services: Services, pace: Pace): Promise<UnitResult> {
  const { plan } = unit.state;
  if (!plan) {
    services.sources.follow(unit, []);
    return { outcomes: [], previews: [], ...(await clearAway(unit, plan, [], true, services)) };
  }
  const { delivered, previewed, reads } = await render(unit, plan, services);
  const followed = [...reads];
  const follow = (refs: ObjectRef[]): void => void (followed.push(...refs) && services.sources.follow(unit, followed));
  const context: ApplyContext = { unit, plan, services, ...pace, follow };

  const outcomes: Outcome[] = [];
  for (const rendered of delivered) outcomes.push(await deliver(rendered, context));

  // Nothing goes until what replaces it is in place, nor on the word of a layer that is broken.
  const awaitsGate = previewed.some(({ target }) => !plan.holds.get(target.environment!.name)?.live);
  const mayPrune =
    !awaitsGate && (outcomes.length > 0 ? outcomes.every(({ current }) => current) : plan.head.problems.length === 0);
  const wanted = outcomes.flatMap(({ current, objects }) => (current ? objects : []));
  const previews = previewed.map((candidate) => previewOf(candidate, delivered, outputsOf(unit, services)));
  return { outcomes, previews, ...(await clearAway(unit, plan, wanted, mayPrune, services)) };
}

async function render(
  unit: Unit,
  plan: Plan,
  services: Services,
): Promise<{ delivered: Rendered[]; previewed: Rendered[]; reads: ObjectRef[] }> {
  const { deliver, preview } = unit.work;
  const candidates = preview.map((target) => ({ target, version: plan.head }));
  const reads = [...deliver, ...candidates].flatMap((assignment) => readsOf(assignment, plan));
  services.sources.follow(unit, reads);
  const fetched = reads.length === 0 ? [] : await Promise.all(reads.map((ref) => services.sources.read(ref)));
  const sources = new Map<string, Source | undefined>(reads.map((ref, index) => [objectKey(ref), fetched[index]]));
  checkPlan({ unit, plan });

  const start = performance.now();
  const [delivered, previewed] = [deliver, candidates].map((all) =>
    refuseClashes(all.map((each) => renderAssignment(each, unit, plan, sources))),
  );
  const spent = performance.now() - start;
  if (spent > SLOW_RENDER_MS) unit.state.restUntil = performance.now() + spent * 3;
  services.metrics.renders.inc(deliver.length + candidates.length);
  return { delivered: delivered!, previewed: previewed!, reads };
}

async function deliver(
  { target, version, problems, objects, madeFrom }: Rendered,
  context: ApplyContext,
): Promise<Outcome> {
  const { unit, plan, services } = context;
  const environment = target.environment?.name;
  const refs = objects.map(({ kind, namespace, name }) => ({ kind, namespace, name }));
  // Such outputs are not rewritten from the parent that now selects their namespace. `clearAway` says so.
  const isStranded = outputsOf(unit, services).some(
    (output) => environmentOf(output) !== environment && fateIn(unit, output, services).startsWith('profile'),
  );
  if (isStranded || problems.some(isError)) return { target, version, problems, objects: [], current: false };

  const applied = await applyTarget(
    objects.map((object) => desire(object, plan, environment, madeFrom, services)),
    context,
  );
  const all = [...problems, ...applied.problems.map((problem) => ({ ...problem, environment }))];
  return { target, version, problems: all, objects: refs, current: applied.current };
}

async function clearAway(
  unit: Unit,
  plan: Plan | undefined,
  wanted: ObjectRef[],
  mayPrune: boolean,
  services: Services,
): Promise<Pick<UnitResult, 'problems' | 'hasLeftovers'>> {
  const keys = new Set(wanted.map(objectKey));
  const problems: Problem[] = [];
  let hasLeftovers = false;
  for (const output of outputsOf(unit, services).filter((each) => !keys.has(objectKey(each)))) {
    if (mayPrune && (await prune(unit, output, plan, services))) continue;
    hasLeftovers = true;
    await recordPolicy(unit, output, plan, services);
    // A target that is still in its recorded environment reports that environment's faults itself.
    const isReported = unit.work.deliver.some(({ target }) => target.environment?.name === environmentOf(output));
    const problem = plan && !isReported ? stuckProblem(unit, output, plan, services) : undefined;
    if (problem) problems.push(problem);
  }
  return { problems, hasLeftovers };
}
