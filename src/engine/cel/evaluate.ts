import { startsWith, type Path } from '../../formats/path.ts';
import { LimitError } from '../limits.ts';
import { clip, type Origin } from '../origin.ts';
import type { Found, Missing } from '../values/lookup.ts';
import type { Run } from '../values/run.ts';
import { holdsSecret, holdsUnknown, unknown, type Value } from '../values/value.ts';
import { fromCel, toCel } from './convert.ts';
import { FunctionError } from './function-error.ts';
import { VARIABLE_MARK, type Expression, type Reference } from './parse.ts';
import { celEnvironment, metered } from './runtime.ts';

export type Lookup = (path: Path, presenceOnly: boolean) => Found;
export type Outcome = Value | { kind: 'unresolved'; path: Path; found: Missing } | { kind: 'failure'; cause: string };

type Input = Reference & { found: Found };

const TYPE_NAMES = new Set(['bool', 'bytes', 'double', 'int', 'list', 'map', 'null_type', 'string', 'type', 'uint']);

/** The result is secret if anything that the expression names is, whichever branches are taken. */
export function evaluateExpression(expression: Expression, lookup: Lookup, origin: Origin, run: Run): Outcome {
  const inputs = expression.references.flatMap((reference) => readInputs(reference, lookup));
  const secret = inputs.some(({ found }) => (found.kind === 'missing' ? found.container?.secret : holdsSecret(found)));
  if (inputs.some(({ found }) => found.kind !== 'missing' && holdsUnknown(found))) return unknown(origin, secret);

  run.current = origin;
  run.budget.spend(inputs.length * (4 + inputs.length / 16));
  const variables = bindVariables(inputs);
  try {
    return fromCel(
      metered(run.budget, () => expression.program(variables) as unknown),
      origin,
      secret,
    );
  } catch (error) {
    if (error instanceof LimitError) throw error;
    const {
      code = 'evaluation_error',
      summary,
      range,
    } = error as { code?: string; summary?: string; range?: { start: number } };
    const input = range && inputs.find(({ start, end }) => start <= range.start && range.start < end);
    if (input?.found.kind === 'missing') return { kind: 'unresolved', path: input.path, found: input.found };
    if (error instanceof FunctionError) return { kind: 'failure', cause: error.message };
    // The library's messages quote data. That about overloads quotes only types.
    const quotable = summary !== undefined && (!secret || code.endsWith('_overload'));
    if (quotable && summary.includes('[object ')) return { kind: 'failure', cause: 'a map or list is used as a key' };
    return {
      kind: 'failure',
      cause: quotable ? clip(summary.replace(/>= size undefined$/, '>= size 0'), 200) : code.replaceAll('_', ' '),
    };
  }
}

/** A list is read whole only where something in it is missing, so that its items may read each other. */
function readInputs(reference: Reference, lookup: Lookup): Input[] {
  const found = lookup(reference.path, reference.presenceOnly);
  if (found.kind !== 'missing') return [{ ...reference, found }];
  const wholeUpTo = (depth: number): Input[] =>
    readInputs({ ...reference, path: reference.path.slice(0, depth), presenceOnly: false }, lookup);
  const index = reference.path.findIndex((segment) => typeof segment === 'number');
  if (index >= 0) return wholeUpTo(index);
  return [{ ...reference, found }, ...(found.container?.kind === 'list' ? wholeUpTo(found.depth) : [])];
}

/** Builds only those branches of the tree that the expression names. A map by index stands for part of a list. */
function bindVariables(inputs: Input[]): Map<unknown, unknown> {
  const variables = new Map<unknown, unknown>();
  const whole: Path[] = [];
  const place = (path: Path, value: unknown, isWhole: boolean): void => {
    if (path.length === 0 || whole.some((prefix) => startsWith(path, prefix))) return;
    let map = variables;
    path.forEach((segment, index) => {
      const key = index === 0 ? VARIABLE_MARK + segment : typeof segment === 'number' ? BigInt(segment) : segment;
      if (index === path.length - 1) map.set(key, isWhole ? value : (map.get(key) ?? value));
      else map = (map.get(key) instanceof Map ? map : map.set(key, new Map())).get(key) as Map<unknown, unknown>;
    });
    if (isWhole) whole.push(path);
  };
  for (const { path, presenceOnly, found } of inputs) {
    if (found.kind !== 'missing') place(path, presenceOnly ? true : toCel(found), !presenceOnly);
    else if (found.container?.kind === 'list')
      continue; // It has an input of its own.
    else if (found.container && found.container.kind !== 'map')
      place(path.slice(0, found.depth), toCel(found.container), true);
    else if (path.length === 1 && TYPE_NAMES.has(path[0] as string))
      place(path, celEnvironment().parse(path[0] as string)(), true);
    else place(path.slice(0, presenceOnly ? -1 : found.depth), new Map(), false);
  }
  return variables;
}
