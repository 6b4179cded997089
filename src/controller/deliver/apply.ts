import { ANNOTATION } from '../../api/names.ts';
import type { Problem } from '../../api/problem.ts';
import { conflictProblem } from '../../engine/outputs/clashes.ts';
import { objectKey, type ObjectRef } from '../../engine/sources/locate.ts';
import { ownerOf, type Output } from '../caches/outputs.ts';
import type { Damper } from '../damper.ts';
import type { Services } from '../services.ts';
import { isPaused, type Plan, type Unit } from '../state.ts';
import { shortHash } from '../short-hash.ts';
import { isUpToDate, mayWrite, type Desired } from './desired.ts';
import { NotYet } from './failure.ts';
import { writeOutput } from './write.ts';

export interface Applied {
  current: boolean;
  problems: Problem[];
}

export interface ApplyContext {
  unit: Unit;
  plan: Plan;
  services: Services;
  repairs: Damper;
  /** Asks to be run again when someone else's object changes. */
  follow(refs: ObjectRef[]): void;
  runAgainIn(ms: number): void;
}

const WRITE_ATTEMPTS = 3;

/** Throws NotYet if the plan was overtaken, so that nothing is written on a right that has just been withdrawn. */
export function checkPlan({ unit: { state }, plan }: Pick<ApplyContext, 'unit'> & { plan: Plan | undefined }): void {
  if (state.stale || state.plan !== plan) throw new NotYet();
}

/** Brings one target's objects up to date. If any of them belongs to someone else, none is written. */
export async function applyTarget(objects: Desired[], context: ApplyContext): Promise<Applied> {
  const { unit, services } = context;
  // A lone new object is simply created, and the refusal shows a conflict. That saves a read on first delivery.
  const suspectsConflict = unit.state.status?.problems?.some(({ code }) => code === 'Conflict') ?? false;
  const found: (Output | undefined)[] = [];
  for (const desired of objects) {
    const cached = services.outputs.get(desired);
    const looksFirst = objects.length > 1 || suspectsConflict || unit.written.has(objectKey(desired));
    found.push(cached ?? (looksFirst ? await services.outputs.refresh(desired) : undefined));
  }
  const conflicts: Problem[] = [];
  for (const [index, desired] of objects.entries())
    conflicts.push(...(await conflictOver(desired, found[index], context)));
  if (conflicts.length > 0) return { current: false, problems: conflicts };

  const result: Applied = { current: true, problems: [] };
  for (const [index, desired] of objects.entries()) {
    const { current, problems } = await applyObject(desired, found[index], context);
    result.current &&= current;
    result.problems.push(...problems);
  }
  return result;
}

async function conflictOver(desired: Desired, seen: Output | undefined, context: ApplyContext): Promise<Problem[]> {
  const { unit, plan, services } = context;
  const isFree = (output: Output | undefined): boolean =>
    !output || mayWrite(unit.state.key, output, unit.written.get(objectKey(desired))?.uid);
  if (isFree(seen)) return [];
  // Read again once subscribed, or a change in between would be missed.
  context.follow([desired]);
  const current = await services.outputs.refresh(desired);
  if (isFree(current)) throw new NotYet();
  unit.written.delete(objectKey(desired));
  const owner = ownerOf(current!);
  const mayName = owner?.startsWith(`${plan.targeting.home.name}/`) || desired.namespace === plan.targeting.home.name;
  const whose =
    owner === undefined
      ? 'it exists and was not made by Laminate'
      : `it belongs to ${mayName ? `ConfigLayer ${owner}` : 'another layer'}`;
  return [
    conflictProblem(
      plan.layer.resource,
      desired,
      `${whose}. Rename the output, or hand the object over with the annotation ${ANNOTATION.adopt}=${unit.state.key}.`,
    ),
  ];
}

async function applyObject(desired: Desired, seen: Output | undefined, context: ApplyContext): Promise<Applied> {
  const { unit, plan, services, repairs } = context;
  const key = objectKey(desired);
  for (let [attempt, current] = [0, seen]; attempt < WRITE_ATTEMPTS; attempt++) {
    const conflict = attempt === 0 ? [] : await conflictOver(desired, current, context);
    if (conflict.length > 0) return { current: false, problems: conflict };
    if (current && isUpToDate(desired, current, plan)) return settled(desired, current, context);
    if (isPaused(plan)) return { current: false, problems: [] };

    const isRepair = unit.written.get(key)?.digest === signatureOf(desired);
    if (isRepair && current?.rival) unit.rival = current.rival;
    const wait = isRepair ? repairs.wait(key) : 0;
    if (wait > 0) {
      context.runAgainIn(wait);
      return { current: false, problems: [fightProblem(desired, context)] };
    }
    checkPlan(context);
    const written = await writeOutput(desired, current, plan, services);
    if (written) {
      if (isRepair) repairs.note(key);
      if (isRepair) services.metrics.repairs.inc();
      unit.state.activity.written++;
      return settled(desired, written, context);
    }
    current = await services.outputs.refresh(desired);
  }
  throw new NotYet();
}

/** Equal only if nothing that we want of the object has changed. */
const signatureOf = ({ labels, annotations }: Desired): string => shortHash(JSON.stringify([labels, annotations]));

function settled(desired: Desired, output: Output, context: ApplyContext): Applied {
  const key = objectKey(desired);
  context.unit.written.set(key, { uid: output.uid, digest: signatureOf(desired) });
  const fighting = context.repairs.dampedFor(key);
  if (fighting <= 0) return { current: true, problems: [] };
  context.runAgainIn(fighting);
  return { current: true, problems: [{ ...fightProblem(desired, context), severity: 'Warning' }] };
}

function fightProblem(desired: Desired, { unit, plan }: ApplyContext): Problem {
  const who = unit.rival ? `the field manager "${unit.rival}"` : 'something else';
  return conflictProblem(
    plan.layer.resource,
    desired,
    `${who} keeps changing it, so repairs are slowed down. Stop that from writing it, or rename the output.`,
  );
}
