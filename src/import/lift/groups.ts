// Finds environments that share so many differences that a parent profile for them pays.

export interface Group {
  /** Every environment below it. */
  members: string[];
  children: Group[];
  /** The settings that all of its members have, and the defaults do not. */
  shared: Set<string>;
}

/** Pairs are compared again after each merge, which is too slow beyond this. */
const MAX_ENVIRONMENTS = 200;
/** About the bytes of a profile and its sections' headings. */
const PARENT_COST = 300;

function weight(settings: Iterable<string>): number {
  let sum = 0;
  for (const setting of settings) sum += Math.min(setting.length, 1000);
  return sum;
}

function intersection(a: Group, b: Group): string[] {
  return [...a.shared].filter((setting) => b.shared.has(setting));
}

/** A forest whose leaves are the environments. */
export function groupEnvironments(settings: Map<string, Set<string>>): Group[] {
  let groups: Group[] = [...settings].map(([name, shared]) => ({ members: [name], children: [], shared }));
  if (groups.length > MAX_ENVIRONMENTS) return groups;
  const pairsWith = (a: Group, others: Group[]): { a: Group; b: Group; gain: number }[] =>
    others.map((b) => ({ a, b, gain: weight(intersection(a, b)) })).filter(({ gain }) => gain > 0);
  let pairs = groups.flatMap((group, index) => pairsWith(group, groups.slice(index + 1)));
  while (pairs.length > 0) {
    const { a, b } = pairs.reduce((best, pair) => (pair.gain > best.gain ? pair : best));
    const merged = { members: [...a.members, ...b.members], children: [a, b], shared: new Set(intersection(a, b)) };
    const isLeft = (group: Group): boolean => group !== a && group !== b;
    groups = groups.filter(isLeft);
    pairs = [...pairs.filter((pair) => isLeft(pair.a) && isLeft(pair.b)), ...pairsWith(merged, groups)];
    groups.push(merged);
  }
  return groups.flatMap((group) => worthwhile(group, 0));
}

/** The group, or what is below it if it saves less than it costs. */
function worthwhile(group: Group, inherited: number): Group[] {
  if (group.children.length === 0) return [group];
  const own = weight(group.shared);
  const children = group.children.flatMap((child) => worthwhile(child, own));
  if ((own - inherited) * (children.length - 1) > PARENT_COST) return [{ ...group, children }];
  return children;
}
