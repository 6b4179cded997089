// Finds text that changes with the environment in the same way in several values.
//
// Each value is compared with its counterpart in one reference environment. An edit that recurs in other values is a
// variable changing; one that does not is an ordinary override. The places of recurring edits are the holes of a value,
// and holes that agree from environment to environment are one variable.
import { commonest } from '../tree.ts';
import { editsBetween, occurrences, type Edit, type Grain } from './edits.ts';

/** One text for each environment. Undefined where it is missing or unknown. */
export type Column = (string | undefined)[];

type Span = readonly [start: number, end: number];

interface Cluster {
  values: Column;
  members: Column[];
  /** For a span over several holes: the clusters of its first and last. */
  parts?: Cluster[];
}

const MAX_CANDIDATES = 200;
const MAX_HOLES = 12;
export const AGREEMENT = 0.7;
/** An edit with less reach recurs by chance. More is asked where most of the value changed, as overrides look so. */
const REACH = 0.04;
const REACH_IN_REWRITE = 0.4;
const WELL_CUT = /^[\p{L}\p{N}/](?:[^\ue000-\uf8ff]*[\p{L}\p{N}/])?$/u;

/** Repeating such a text in every section costs more than a variable that it alone uses. */
export function isLong(column: Column): boolean {
  return column.some((text) => text !== undefined && (text.length > 160 || text.trimEnd().includes('\n')));
}

export function distinct(column: Column): number {
  return new Set(column.filter((text) => text !== undefined)).size;
}

export function findCandidates(columns: Column[], grain: Grain): Column[] {
  const varying = columns.filter((column) => distinct(column) > 1);
  const base = referenceEnvironment(varying);
  const compared = varying.flatMap((column) => {
    const from = column[base];
    if (!from) return [];
    const known = new Map(
      [...new Set(column)].map((text) => [
        text,
        text === undefined ? undefined : editsBetween(from, text, grain.token),
      ]),
    );
    return { from, long: isLong(column), edits: column.map((text) => known.get(text)) };
  });
  const reachOf = recurrence(
    compared,
    columns.map((column) => column[base] ?? ''),
    grain,
  );

  const clusters = new Map<string, Cluster[]>();
  for (const { from, long, edits } of compared) {
    const trusted = new Set(
      edits.flatMap((list = [], environment) => {
        const share = list.reduce((sum, { start, end }) => sum + end - start, 0) / from.length;
        if (long && list.length <= MAX_HOLES && share < 1 / 3) return list;
        const needed = list.length > 1 && share > 1 / 2 ? REACH_IN_REWRITE : REACH;
        return list.filter((edit) => reachOf(from, environment, edit) >= needed);
      }),
    );
    const join = (span: Span): Cluster => {
      const column = edits.map((list) => list && valueIn(span, from, list, trusted));
      return addTo(clusters, from.slice(...span), column, long);
    };
    const holes = holesOf([...trusted]).slice(0, 4 * MAX_HOLES);
    const own = holes.map(join);
    for (const [first, [start]] of holes.entries()) {
      for (const [more, [, end]] of holes.slice(first + 1, first + 6).entries()) {
        if (!from.slice(start, end).includes('\n'))
          join([start, end]).parts ??= [own[first], own[first + 1 + more]] as Cluster[];
      }
    }
  }
  // Several holes are one variable only if they mostly come together.
  const isWhole = ({ members, parts }: Cluster): boolean =>
    !parts ||
    (members.length > 2 &&
      parts.every((part) => distinct(part.values) > 1) &&
      parts.some((part) => members.length >= AGREEMENT * part.members.length));
  return [...clusters.values()]
    .flat()
    .filter((cluster) => cluster.members.length > 1 && distinct(cluster.values) > 1 && isWhole(cluster))
    .sort((a, b) => b.members.length - a.members.length)
    .slice(0, MAX_CANDIDATES)
    .map(({ members, values }) => values.map((_, environment) => vote(members, environment)))
    .filter((values) => WELL_CUT.test(values[base] ?? ''))
    .filter(
      (values, index, all) =>
        !all.slice(0, index).some((other) => other[base] === values[base] && agree(values, other, values[base])),
    );
}

/** The share of the values holding an edit's old text in which that edit occurs. Zero if it occurs only once. */
function recurrence(
  compared: { from: string; edits: (Edit[] | undefined)[] }[],
  texts: string[],
  grain: Grain,
): (from: string, environment: number, edit: Edit) => number {
  const keyOf = (from: string, environment: number, { start, end, text }: Edit): string =>
    `${environment}\0${from.slice(start, end)}\0${text}`;
  const counts = new Map<string, number>();
  for (const { from, edits } of compared) {
    const keys = edits.flatMap((list, environment) => list?.map((edit) => keyOf(from, environment, edit)) ?? []);
    for (const key of new Set(keys)) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  // Counted at once for single tokens, which most edits replace, and on demand for longer texts.
  const holders = new Map<string, number>();
  for (const text of texts)
    for (const token of new Set(text.match(grain.token))) holders.set(token, (holders.get(token) ?? 0) + 1);
  return (from, environment, edit) => {
    const [count = 0, old] = [counts.get(keyOf(from, environment, edit)), from.slice(edit.start, edit.end)];
    if (count < 2) return 0;
    if (!holders.has(old)) holders.set(old, texts.filter((text) => occurrences(text, old, grain).length > 0).length);
    return count / (holders.get(old) ?? 1);
  };
}

/** The environment that most often has the usual value. */
function referenceEnvironment(columns: Column[]): number {
  const votes = columns.flatMap((column) => {
    const [usual, count] = commonest(column.filter((text) => text !== undefined));
    return column.flatMap((text, environment) =>
      text !== undefined && (count === 1 || text === usual) ? environment : [],
    );
  });
  return commonest(votes)[0] ?? 0;
}

function holesOf(edits: Edit[]): Span[] {
  const holes: [number, number][] = [];
  for (const { start, end } of edits.sort((a, b) => a.start - b.start)) {
    const last = holes.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else holes.push([start, end]);
  }
  return holes;
}

/** What a span has become. Unknown if an override has touched it. */
function valueIn([start, end]: Span, from: string, edits: Edit[], trusted: Set<Edit>): string | undefined {
  let [value, done] = ['', start];
  for (const edit of edits.filter((each) => each.start < end && each.end > start)) {
    if (!trusted.has(edit) || edit.start < start || edit.end > end) return undefined;
    value += from.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return value + from.slice(done, end);
}

/** Environments in which both have the usual text say nothing. */
function agree(a: Column, b: Column, usual: string | undefined): boolean {
  const telling = a.flatMap((text, environment) => {
    const other = b[environment];
    return text === undefined || other === undefined || (text === usual && other === usual) ? [] : [text === other];
  });
  return telling.length > 0 && telling.filter(Boolean).length >= AGREEMENT * telling.length;
}

function addTo(clusters: Map<string, Cluster[]>, usual: string, column: Column, long: boolean): Cluster {
  const rivals = clusters.get(usual) ?? [];
  let cluster = rivals.slice(0, MAX_CANDIDATES).find(({ values }) => agree(column, values, usual));
  if (!cluster) rivals.push((cluster = { values: column, members: [] }));
  clusters.set(usual, rivals);
  const { members } = cluster;
  members.push(column, ...(long ? [column] : []));
  // The first few members settle what the rest are compared with.
  if (members.length < 8) cluster.values = column.map((_, environment) => vote(members, environment));
  return cluster;
}

function vote(members: Column[], environment: number): string | undefined {
  return commonest(members.flatMap((member) => member[environment] ?? []))[0];
}
