import { getKey, isObject, type Json } from '../formats/data.ts';
import { canonicalJson } from '../formats/json.ts';
import type { Path } from '../formats/path.ts';

/** An added key has no `before`, and a removed one no `after`. */
export interface Change {
  path: Path;
  before?: Json;
  after?: Json;
}

/** The leaves that differ, in the order of their paths. A list of scalars is one leaf. */
export function diffValues(before: Json | undefined, after: Json | undefined): Change[] {
  const changes: Change[] = [];
  const visit = (old: Json | undefined, next: Json | undefined, path: Path): void => {
    if (old === next) return;
    const steps = sharedSteps(old, next);
    for (const step of steps) visit(childOf(old, step), childOf(next, step), [...path, step]);
    if (steps.length > 0 || (old !== undefined && next !== undefined && canonicalJson(old) === canonicalJson(next)))
      return;
    changes.push({ path, ...(old !== undefined && { before: old }), ...(next !== undefined && { after: next }) });
  };
  visit(before, after, []);
  return changes;
}

/** The keys or indexes by which two values can be compared. None where they differ in kind. */
function sharedSteps(before: Json | undefined, after: Json | undefined): Path {
  const sides = [before, after].filter((side) => side !== undefined);
  if (sides.every(isObject)) return [...new Set(sides.flatMap((side) => Object.keys(side)))].sort();
  if (!sides.every((side) => Array.isArray(side))) return [];
  if (!sides.some((list) => list.some((item) => typeof item === 'object' && item !== null))) return [];
  return Array.from({ length: Math.max(...sides.map((list) => list.length)) }, (_, index) => index);
}

function childOf(value: Json | undefined, step: string | number): Json | undefined {
  return Array.isArray(value) ? value[step as number] : isObject(value) ? getKey(value, step as string) : undefined;
}

export interface LineChange {
  sign: '-' | '+';
  /** Counted from 1, on its own side. */
  line: number;
  text: string;
}

/** Past this many pairs of lines, the whole changed stretch is shown. */
const MAX_LINE_PAIRS = 4_000_000;

/** For a value that is itself a text, such as a template: the lines that were removed and added. */
export function diffLines(before: string, after: string): LineChange[] {
  const [old, next] = [before.split('\n'), after.split('\n')];
  let start = 0;
  while (start < old.length && old[start] === next[start]) start++;
  while (Math.min(old.length, next.length) > start && old.at(-1) === next.at(-1))
    [old.length, next.length] = [old.length - 1, next.length - 1];
  const [a, b] = [old.slice(start), next.slice(start)];
  const common = a.length * b.length <= MAX_LINE_PAIRS ? commonLengths(a, b) : () => 0;
  const changes: LineChange[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    if (a[i] === b[j]) [i, j] = [i + 1, j + 1];
    else if (j === b.length || (i < a.length && common(i + 1, j) >= common(i, j + 1))) {
      changes.push({ sign: '-', line: start + i + 1, text: a[i++]! });
    } else changes.push({ sign: '+', line: start + j + 1, text: b[j++]! });
  }
  return changes;
}

/** The length of the longest common subsequence of `a` from `i` and `b` from `j`. */
function commonLengths(a: string[], b: string[]): (i: number, j: number) => number {
  const width = b.length + 1;
  const table = new Uint16Array((a.length + 1) * width);
  const at = (i: number, j: number): number => table[i * width + j]!;
  for (let i = a.length - 1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      table[i * width + j] = a[i] === b[j] ? at(i + 1, j + 1) + 1 : Math.max(at(i + 1, j), at(i, j + 1));
    }
  }
  return at;
}
