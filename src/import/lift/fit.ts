// Puts variables into the values that follow them. Each is marked by one private-use character until it has a name.
import { commonest } from '../tree.ts';
import { AGREEMENT, distinct, type Column } from './candidates.ts';
import { NAMES, occurrences, type Grain } from './edits.ts';

export interface Variable {
  mark: string;
  values: Column;
}

interface Attempt {
  variable: Variable;
  column: Column;
  score: number;
}

/** The best fitting variable goes in first, and so on until none fits. */
export function fit(column: Column, variables: Variable[], grain: Grain): Column {
  let current = column;
  let remaining = variables;
  while (distinct(current) > 1) {
    const attempts = remaining.flatMap((variable) => attempt(current, variable, grain) ?? []);
    if (attempts.length === 0) break;
    const best = attempts.reduce((a, b) => (b.score > a.score ? b : a));
    current = best.column;
    remaining = remaining.filter((variable) => variable !== best.variable);
  }
  return current;
}

/** Also puts in variables that a value is not seen to follow, where their text is too long to be there by chance. */
export function fitDistinctive(column: Column, variables: Variable[]): Column {
  return variables.reduce((current, variable) => {
    const places = variable.values.map((value = '', at) =>
      value.length < 12 ? [] : occurrences(current[at] ?? '', value, NAMES),
    );
    return places.some((list) => list.length > 0) ? replaced(current, variable, places, 1) : current;
  }, column);
}

function attempt(column: Column, variable: Variable, grain: Grain): Attempt | undefined {
  if (distinct(variable.values.filter((value, at) => value && column[at]?.includes(value))) < 2) return undefined;
  const result = replaced(column, variable, steadyPlaces(column, variable, grain), AGREEMENT);
  const covered = variable.values.filter((_, at) => result[at] !== column[at]) as string[];
  const present = column.filter((text) => text !== undefined).length;
  if (distinct(covered) < 2 || (covered.length <= present / 2 && distinct(result) >= distinct(column)))
    return undefined;
  return { variable, column: result, score: covered.reduce((sum, value) => sum + value.length + 8, 0) };
}

/** The occurrences that have the same word on one side in most environments. The others are there by chance. */
function steadyPlaces(column: Column, { values }: Variable, grain: Grain): number[][] {
  const counts = new Map<string, number>();
  const found = column.map((text = '', environment) => {
    const value = values[environment] ?? '';
    const places = occurrences(text, value, grain).map((at) => {
      const before = /[\p{L}\p{N}]*[^\p{L}\p{N}]*$/u.exec(text.slice(Math.max(0, at - 24), at));
      const after = /^[^\p{L}\p{N}]*[\p{L}\p{N}]*/u.exec(text.slice(at + value.length, at + value.length + 24));
      return { at, sides: [`<${before?.[0]}`, `>${after?.[0]}`] };
    });
    for (const side of new Set(places.flatMap(({ sides }) => sides))) counts.set(side, (counts.get(side) ?? 0) + 1);
    return places;
  });
  const needed = Math.max(2, AGREEMENT * [...counts.values()].reduce((a, b) => Math.max(a, b), 0));
  return found.map((places) =>
    places.filter(({ sides }) => sides.some((side) => (counts.get(side) ?? 0) >= needed)).map(({ at }) => at),
  );
}

/** A text that stays the same while the variable changes does not follow it, and is left as it is. */
function replaced(column: Column, { mark, values }: Variable, places: number[][], agreement: number): Column {
  const alike = new Map<string | undefined, Column>();
  const results = column.map((text, environment) => {
    const result = text && withMarks(text, places[environment] ?? [], values[environment]?.length ?? 0, mark);
    if (!alike.has(text)) alike.set(text, []);
    alike.get(text)?.push(result);
    return result;
  });
  const agreed = new Map(
    [...alike].map(([text, group]) => {
      const [result, count] = commonest(group);
      return [text, count >= group.length * agreement ? result : text];
    }),
  );
  return results.map((result, at) => (result === agreed.get(column[at]) ? result : column[at]));
}

function withMarks(text: string, places: number[], length: number, mark: string): string {
  const starts = [0, ...places.map((at) => at + length)];
  return starts.map((start, index) => text.slice(start, places[index])).join(mark);
}
