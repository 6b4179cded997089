import type { StoredRevision } from '../caches/revisions.ts';

const KEPT_IN_ALL = 10;
const KEPT_PER_ENVIRONMENT = 3;

/** The revisions that have been live in an environment, the live one first. */
export function staysIn(revisions: StoredRevision[], environment: string): StoredRevision[] {
  return revisions
    .filter(({ stays }) => stays.has(environment))
    .sort((a, b) => b.stays.get(environment)!.live - a.stays.get(environment)!.live);
}

/** The others that have been live there, by when each first was, so that rolling back twice goes back two. */
export function revisionsAround(
  revisions: StoredRevision[],
  environment: string,
): { previous: string[]; later: string[] } {
  const [live, ...others] = staysIn(revisions, environment);
  const first = (revision: StoredRevision): number => revision.stays.get(environment)!.first;
  const ids = (older: boolean): string[] =>
    others
      .filter((other) => first(other) < first(live!) === older)
      .sort((a, b) => first(b) - first(a))
      .map(({ id }) => id);
  return { previous: ids(true), later: ids(false) };
}

export function recordedEnvironments(revisions: StoredRevision[]): Set<string> {
  return new Set(revisions.flatMap(({ stays }) => [...stays.keys()]));
}

/** `revisions` is newest first. Each environment keeps its own last few, so that edits in dev cannot push out production's. */
export function surplusRevisions(revisions: StoredRevision[], needed: string[]): StoredRevision[] {
  const recent = [...recordedEnvironments(revisions)].flatMap((name) =>
    staysIn(revisions, name).slice(0, KEPT_PER_ENVIRONMENT),
  );
  return revisions.slice(KEPT_IN_ALL).filter((revision) => !recent.includes(revision) && !needed.includes(revision.id));
}
