import type { Problem } from '../../api/problem.ts';
import type { PromotionSpec } from '../../api/types.ts';
import { fieldOrigin, problemAt, refOf } from '../origin.ts';
import { covers, type Environment, type Environments } from '../placement/environments.ts';

export function isGated({ promotion }: Environment): boolean {
  return (promotion?.after?.length ?? 0) > 0 || promotion?.approval === 'Manual' || soakMilliseconds(promotion) > 0;
}

const UNIT_MILLISECONDS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

export function soakMilliseconds(promotion: PromotionSpec | undefined): number {
  const terms = [...(promotion?.soak ?? '').matchAll(/([\d.]+)(ms|s|m|h)/g)];
  return terms.reduce((total, [, amount, unit]) => total + Number(amount) * UNIT_MILLISECONDS[unit!]!, 0);
}

/**
 * The environments that `after` means. A name covers its descendants, but not this environment or its own
 * descendants, nor a sibling that inherits the very same gate.
 */
export function predecessorsOf(environment: Environment, environments: Environments): Environment[] {
  const after = environment.promotion?.after ?? [];
  return environments.all.filter(
    (other) => covers(after, other) && (after.includes(other.name) ? true : other.promotion !== environment.promotion),
  );
}

const LONGEST_ANNOTATION_NAME = 63;

export function promotionProblems(environment: Environment, environments: Environments): Problem[] {
  const owner = environment.ancestry
    .map((name) => environments.get(name)?.profile)
    .find((profile) => profile?.spec?.promotion);
  if (!owner) return [];
  const origin = fieldOrigin(refOf(owner), 'promotion', 'after');
  const problems = (environment.promotion?.after ?? [])
    .filter((name) => !environments.get(name))
    .map((name) =>
      problemAt(
        'ProfileNotFound',
        origin,
        `names "${name}", and no such profile exists, so the gate stays shut. Create it, or correct the name.`,
      ),
    );
  const ring = findRing(environment, environments);
  if (ring)
    problems.push(
      problemAt(
        'InheritanceCycle',
        origin,
        `waits for itself: ${ring.join(' -> ')}. Remove one of these, or give one profile a promotion of its own.`,
      ),
    );
  if (isGated(environment) && environment.name.length > LONGEST_ANNOTATION_NAME) {
    const message =
      `applies to an environment whose name has over ${LONGEST_ANNOTATION_NAME} characters, so Kubernetes refuses ` +
      'the annotations that approve or pin a revision there. Give the profile a shorter name.';
    const problem = problemAt('LimitExceeded', fieldOrigin(refOf(owner), 'promotion'), message);
    problems.push({ ...problem, severity: 'Warning' });
  }
  return problems;
}

function findRing(start: Environment, environments: Environments): string[] | undefined {
  const seen = new Set<Environment>();
  const search = (current: Environment, trail: string[]): string[] | undefined => {
    for (const next of predecessorsOf(current, environments)) {
      if (next === start) return [...trail, next.name];
      const ring = seen.has(next) ? undefined : seen.add(next) && search(next, [...trail, next.name]);
      if (ring) return ring;
    }
    return undefined;
  };
  return search(start, [start.name]);
}
