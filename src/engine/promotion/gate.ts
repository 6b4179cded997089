import { APPROVED_PREFIX } from '../../api/names.ts';
import { covers, type Environment, type Environments } from '../placement/environments.ts';
import { predecessorsOf, promotionProblems, soakMilliseconds } from './order.ts';

export interface Wait {
  waitingFor: 'Environment' | 'Rollout' | 'Soak' | 'Approval';
  message: string;
  /** When to look again, for a wait that ends by itself. */
  until?: number;
}

/** How the candidate is doing in an environment where it has targets. */
export type Standing = { readySince: number } | Wait;

export interface GateFacts {
  environments: Environments;
  candidate: string;
  /** When the candidate was first seen. */
  createdAt: number;
  now: number;
  /** What rendering the candidate in this environment showed. */
  effect: 'none' | 'changes' | 'fails' | 'unknown';
  /** The environments that the candidate aims at, and that this environment's live revision did. */
  aimedAt: ReadonlySet<string>;
  aimedAtBefore: ReadonlySet<string>;
  standings: ReadonlyMap<string, Standing>;
  approved: string | undefined;
}

const waitFor = (message: string): Wait => ({ waitingFor: 'Environment', message });

/** What keeps the candidate out of a gated environment, or undefined if it may go in. */
export function decideGate(environment: Environment, facts: GateFacts): Wait | undefined {
  const { effect, candidate, now } = facts;
  if (effect === 'none') return undefined;
  if (effect !== 'changes')
    return waitFor(effect === 'fails' ? 'it has errors in this environment' : 'it is still being checked here');

  const { after = [], approval } = environment.promotion ?? {};
  const standings = after.flatMap((name) => standingsUnder(name, environment, facts));
  const blocker = standings.find((standing) => 'waitingFor' in standing);
  if (promotionProblems(environment, facts.environments).some(({ code }) => code === 'InheritanceCycle')) {
    return waitFor("the profile's promotion.after makes a cycle");
  }
  if (blocker) return blocker;

  const starts =
    after.length === 0
      ? [facts.createdAt]
      : standings.flatMap((standing) => ('readySince' in standing ? standing.readySince : []));
  const soak = soakMilliseconds(environment.promotion);
  const until = Math.max(...starts) + soak;
  if (soak > 0 && now < until) return { waitingFor: 'Soak', message: `it soaks until ${describeTime(until)}`, until };

  if (approval !== 'Manual' || facts.approved === candidate) return undefined;
  return {
    waitingFor: 'Approval',
    message: `it needs the annotation ${APPROVED_PREFIX}${environment.name}=${candidate}`,
  };
}

function describeTime(time: number): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? 'further notice' : date.toISOString();
}

/** Nothing, if the layer has no business in the environments that this name covers. */
function standingsUnder(
  name: string,
  gated: Environment,
  { environments, aimedAt, aimedAtBefore, standings }: GateFacts,
): Standing[] {
  const named = environments.get(name);
  if (!named) return [waitFor(`the profile ${name} does not exist`)];
  if (!environments.isLocal(named)) return [waitFor(`${name} is not in this cluster`)];
  const relevant = predecessorsOf(gated, environments).filter(
    (each) => covers([name], each) && (aimedAt.has(each.name) || aimedAtBefore.has(each.name)),
  );
  const found = relevant.flatMap((each): Standing | [] => {
    if (!environments.isLocal(each)) return waitFor(`${each.name} is not in this cluster`);
    // Otherwise an edit could skip staging by no longer targeting it.
    if (!aimedAt.has(each.name)) return waitFor(`it no longer targets ${each.name}, which promotion.after names`);
    return standings.get(each.name) ?? [];
  });
  return relevant.length > 0 && found.length === 0 ? [waitFor(`it has no namespace in ${name} yet`)] : found;
}
