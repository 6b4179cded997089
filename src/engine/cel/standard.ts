// Where the library departs from CEL's definition: overloads that it lacks, and calls that it answers wrongly.
import { Buffer, isUtf8 } from 'node:buffer';
import type { Environment } from '@marcbachmann/cel-js';
import type { Duration } from '@marcbachmann/cel-js/evaluator';
import { isInt64 } from '../../formats/data.ts';
import { celLibrary } from '../libraries.ts';
import { FunctionError } from './function-error.ts';
import { durationOf, durationText, nanosecondsOf, parseDuration, parseTimestamp } from './time.ts';
import { TIMESTAMP_FIELDS, timestampText, wallClock } from './time.ts';

/** Takes a call's receiver and arguments. Where it returns undefined, the library answers. */
type Correction = (operands: unknown[]) => unknown;

const TIMESTAMP = 'google.protobuf.Timestamp';
const DURATION = 'google.protobuf.Duration';

export function addMissingOverloads(environment: Environment): void {
  environment
    .registerFunction('int(uint): int', (value: { valueOf(): bigint }) => int64(value.valueOf()))
    .registerFunction(`int(${TIMESTAMP}): int`, (date: Date) => BigInt(Math.floor(date.getTime() / 1000)))
    .registerFunction(`string(${TIMESTAMP}): string`, timestampText)
    .registerFunction(`string(${DURATION}): string`, durationText)
    .registerFunction(`timestamp(${TIMESTAMP}): ${TIMESTAMP}`, (date: Date) => date)
    .registerFunction(`duration(${DURATION}): ${DURATION}`, (duration: Duration) => duration);
  for (const [operator, orders] of Object.entries({ '<': [-1], '<=': [-1, 0], '>': [1], '>=': [0, 1] })) {
    environment.registerOperator(`bytes ${operator} bytes`, (a: Uint8Array, b: Uint8Array) =>
      orders.includes(Buffer.compare(a, b)),
    );
  }
  // Its own sums are a second out when they meet a negative fraction, and an operator cannot be replaced.
  Object.assign(celLibrary().Duration.prototype, {
    addDuration(this: Duration, other: Duration) {
      return durationOf(nanosecondsOf(this) + nanosecondsOf(other));
    },
    subtractDuration(this: Duration, other: Duration) {
      return durationOf(nanosecondsOf(this) - nanosecondsOf(other));
    },
  });
}

function int64(value: bigint): bigint {
  if (isInt64(value)) return value;
  throw new FunctionError('int was given a number that does not fit in 64 bits');
}

function refuseEmpty([value]: unknown[]): undefined {
  if (value === '') throw new FunctionError('empty text is not a number');
}

function refuseBinary([value]: unknown[]): undefined {
  if (value instanceof Uint8Array && !isUtf8(value))
    throw new FunctionError('binary data has no text form; use base64()');
}

const ofText =
  (correct: (text: string, ...rest: unknown[]) => unknown): Correction =>
  ([text, ...rest]) =>
    typeof text === 'string' ? correct(text, ...rest) : undefined;

/** CEL counts characters, and the library UTF-16 units. They differ only in text with an emoji or the like. */
export const isWide = (text: unknown): boolean => typeof text === 'string' && /[\ud800-\udfff]/.test(text);

const ofWideText = (correct: (characters: string[], ...rest: unknown[]) => unknown): Correction =>
  ofText((text, ...rest) => (isWide(text) ? correct([...text], ...rest) : undefined));

function indexInto(characters: string[], index: unknown, least = 0): number {
  const isInteger = typeof index === 'bigint' || index === characters.length;
  if (isInteger && index >= least && index <= characters.length) return Number(index);
  throw new FunctionError('an index is not an integer inside the text');
}

function substring(characters: string[], start: unknown, end: unknown = characters.length): string {
  const from = indexInto(characters, start);
  return characters.slice(from, indexInto(characters, end, from)).join('');
}

const search = (method: 'indexOf' | 'lastIndexOf'): Correction =>
  ofWideText((characters, part, start) => {
    if (typeof part !== 'string') return undefined;
    const text = characters.join('');
    const from = start === undefined ? undefined : characters.slice(0, indexInto(characters, start)).join('').length;
    const found = text[method](part, from);
    return BigInt(found < 0 ? found : [...text.slice(0, found)].length);
  });

const timestampField =
  (read: (clock: Date) => number): Correction =>
  ([date, zone = '00:00']) =>
    date instanceof Date && typeof zone === 'string' ? BigInt(read(wallClock(date, zone))) : undefined;

export const CORRECTIONS = new Map<string, Correction>([
  ['int', ([value]) => (Number.isFinite(value) ? int64(BigInt(Math.trunc(value as number))) : refuseEmpty([value]))],
  ['uint', refuseEmpty],
  ['string', refuseBinary],
  ['duration', ofText(parseDuration)],
  ['timestamp', ofText(parseTimestamp)],
  ['lowerAscii', ofText((text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()))],
  ['upperAscii', ofText((text) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()))],
  ['substring', ofWideText(substring)],
  ['split', ofWideText((characters, at, limit) => (at === '' && limit === undefined ? characters : undefined))],
  ['indexOf', search('indexOf')],
  ['lastIndexOf', search('lastIndexOf')],
  ...Object.entries(TIMESTAMP_FIELDS).map(([name, read]) => [name, timestampField(read)] as const),
]);
