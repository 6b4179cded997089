// What CEL's values and calls cost, in the steps of a render's budget.
import { checkSize } from '../values/value.ts';
import { isWide } from './standard.ts';
import { TIMESTAMP_FIELDS } from './time.ts';

type Cost = (operands: unknown[]) => number;

const weights = new WeakMap<object, number>();

const lengthOf = (value: unknown): number => (typeof value === 'string' || Array.isArray(value) ? value.length : 0);
const scanning: Cost = ([text]) => lengthOf(text);
const counting: Cost = ([text]) => (isWide(text) ? lengthOf(text) / 8 : 0);
/** V8 searches in linear time only for parts of up to 250 characters. */
const searching: Cost = ([text, part]) => lengthOf(text) * (1 / 8 + Math.max(0, lengthOf(part) - 250) / 200);
const parsing: Cost = ([text]) => lengthOf(text) ** 2 / 100;
/** Each use of a time zone builds a formatter. */
const zoning: Cost = (operands) => (operands.length > 1 ? 2000 : 0);

const each = (cost: Cost, ...names: string[]): [string, Cost][] => names.map((name) => [name, cost]);

/** Calls that can cost far more than the size of their operands, and so are paid for in advance. */
export const ADVANCE_COSTS = new Map<string, Cost>([
  ['indexOf', (operands) => searching(operands) + counting(operands)],
  ['lastIndexOf', ([text, part]) => (lengthOf(text) * lengthOf(part)) / 100 + counting([text])],
  ['substring', counting],
  ['join', ([items, separator]) => (lengthOf(items) * lengthOf(separator)) / 16],
  ['toYaml', ([value]) => weigh(value) * 8],
  ['toJson', ([value]) => weigh(value) * 3],
  ['indent', (operands) => Math.max(...operands.map(lengthOf)) / 4],
  ...each(([text]) => lengthOf(text) / 8, 'lowerAscii', 'upperAscii'),
  ...each(searching, 'contains', 'split', 'replace'),
  ...each(scanning, 'camel', 'pascal', 'kebab', 'snake', 'constantCase', 'fromJson', 'urlEncode'),
  ...each(parsing, 'int', 'uint', 'double'),
  ...each(([text]) => 10 + lengthOf(text) * 2, 'duration', 'timestamp'),
  ...each(zoning, ...Object.keys(TIMESTAMP_FIELDS)),
]);

/** The steps that it takes to read a value whole. A part that it holds twice counts twice. */
export function weigh(value: unknown): number {
  if (typeof value === 'string' || value instanceof Uint8Array) {
    checkSize(value.length);
    return 1 + value.length / 16;
  }
  if (!(Array.isArray(value) || value instanceof Map)) return 1;
  let weight = weights.get(value);
  if (weight === undefined) {
    weight = 1;
    for (const child of value.values()) weight += weigh(child);
    weights.set(value, weight);
  }
  return weight;
}
