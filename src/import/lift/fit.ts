// Puts variables into the values that follow them. Each is marked by one private-use character until it has a name.
import { commonest } from '../tree.ts';
import { distinct, type Column } from './candidates.ts';
import { occurrences } from './edits.ts';

export interface Variable {
  mark: string;
  values: Column;
}

/** Where a variable's text occurs several times in a value: all of them, or only one of the first few. */
const CHOICES = [undefined, 0, 1, 2, 3];

/** The best fitting variable goes in first, and so on until none fits. */
export function fit(column: Column, variables: Variable[]): Column {
  let current = column;
  let remaining = distinct(column) > 1 ? variables : [];
  for (;;) {
    const attempts = remaining.flatMap((variable) => attempt(current, variable) ?? []);
    if (attempts.length === 0) return current;
    const best = attempts.reduce((a, b) => (b.score > a.score ? b : a));
    current = best.column;
    remaining = remaining.filter((variable) => variable !== best.variable);
  }
}

/** Also puts in variables that a value is not seen to follow, where their text is too long to be there by chance. */
export function fitDistinctive(column: Column, variables: Variable[]): Column {
  return variables.reduce((current, variable) => {
    const places = variable.values.map((value = '', environment) =>
      value.length < 12 ? [] : occurrences(current[environment] ?? '', value),
    );
    return places.some((list) => list.length > 0) ? replaced(current, variable, places, 1) : current;
  }, column);
}

interface Attempt {
  variable: Variable;
  column: Column;
  score: number;
}

function attempt(column: Column, variable: Variable): Attempt | undefined {
  const found = variable.values.filter((value, environment) => value && column[environment]?.includes(value));
  if (distinct(found) < 2) return undefined;
  const places = column.map((text, environment) => occurrences(text ?? '', variable.values[environment] ?? ''));
  const most = places.reduce((count, list) => Math.max(count, list.length), 0);
  const choices = most > 1 ? CHOICES.slice(0, most + 1) : [undefined];
  const results = choices.map((choice) =>
    replaced(
      column,
      variable,
      places.map((list) => (choice === undefined ? list : list.slice(choice, choice + 1))),
    ),
  );
  const result = results.reduce((a, b) => (distinct(b) < distinct(a) ? b : a));

  const covered = variable.values.filter((_, environment) => result[environment] !== column[environment]) as string[];
  const present = column.filter((text) => text !== undefined).length;
  if (distinct(covered) < 2 || (covered.length <= present / 2 && distinct(result) >= distinct(column)))
    return undefined;
  return { variable, column: result, score: covered.reduce((sum, value) => sum + value.length + 4, 0) };
}

/** A text that stays the same while the variable changes does not follow it, and is left as it is. */
function replaced(column: Column, { mark, values }: Variable, places: number[][], agreement = 0.7): Column {
  const alike = new Map<string | undefined, Column>();
  const results = column.map((text, environment) => {
    const length = values[environment]?.length ?? 0;
    const result =
      text && places[environment]?.reduceRight((rest, at) => rest.slice(0, at) + mark + rest.slice(at + length), text);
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
  return results.map((result, environment) =>
    result === agreed.get(column[environment]) ? result : column[environment],
  );
}
