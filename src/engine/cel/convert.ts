// Between our values and the CEL library's, in which maps are Maps and integers are bigints.
import { exactInteger, isInt64, type Json } from '../../formats/data.ts';
import { celLibrary } from '../libraries.ts';
import { sectionOrigin, type Origin } from '../origin.ts';
import { checkDepth, listValue, mapValue, scalar, toJson, type Value } from '../values/value.ts';
import { FunctionError } from './function-error.ts';
import { durationText, timestampText } from './time.ts';

const converted = new WeakMap<object, unknown>();
const NOWHERE = sectionOrigin({ label: '' });

const numberToCel = (value: unknown): unknown => (Number.isSafeInteger(value) ? BigInt(value as number) : value);

/** Sorted, so that a loop over a map does not depend on how its manifest was ordered. */
function mapToCel<T>(entries: [string, T][], convert: (value: T) => unknown): Map<string, unknown> {
  return new Map(entries.sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, value]) => [key, convert(value)]));
}

export function toCel(value: Value): unknown {
  if (value.kind === 'scalar') return numberToCel(value.value);
  if (value.kind === 'unknown') return null;
  // Copies of a value share their contents.
  const contents = value.kind === 'list' ? value.items : value.entries;
  if (!converted.has(contents))
    converted.set(contents, value.kind === 'list' ? value.items.map(toCel) : mapToCel([...value.entries], toCel));
  return converted.get(contents);
}

export function jsonToCel(data: Json): unknown {
  if (Array.isArray(data)) return data.map(jsonToCel);
  return typeof data === 'object' && data !== null ? mapToCel(Object.entries(data), jsonToCel) : numberToCel(data);
}

export function fromCel(result: unknown, origin: Origin, secret: boolean, depth = 0): Value {
  checkDepth(depth);
  const convert = (child: unknown): Value => fromCel(child, origin, secret, depth + 1);
  if (Array.isArray(result)) return listValue(result.map(convert), origin, secret);
  const isPlainObject =
    typeof result === 'object' && result !== null && Object.getPrototypeOf(result) === Object.prototype;
  const entries: [unknown, unknown][] | undefined =
    result instanceof Map ? [...result] : isPlainObject ? Object.entries(result) : undefined;
  if (entries) return mapValue(new Map(entries.map(([key, child]) => [String(key), convert(child)])), origin, secret);
  return scalar(scalarFromCel(result), origin, secret);
}

function scalarFromCel(result: unknown): string | number | bigint | boolean | null | Uint8Array {
  if (typeof result === 'string') {
    if (!result.isWellFormed()) throw new FunctionError('its result cuts a character in half');
    return result;
  }
  if (result === null || typeof result === 'boolean' || result instanceof Uint8Array) return result;
  if (result instanceof Date) return timestampText(result);
  if (result instanceof celLibrary().Optional)
    throw new FunctionError('its result is optional; end it with .orValue(...)');
  if (result instanceof celLibrary().Duration) return durationText(result);
  const number = (result as object).valueOf() as unknown;
  if (typeof number === 'bigint' && isInt64(number)) return exactInteger(number);
  if (typeof number === 'number' && Number.isFinite(number)) return number + 0;
  throw new FunctionError('its result is not a finite 64-bit number, a string, a boolean, null, a list or a map');
}

export function celToJson(result: unknown): Json {
  return toJson(fromCel(result, NOWHERE, false), (leaf) => {
    if (leaf.kind === 'scalar' && !(leaf.value instanceof Uint8Array)) return leaf.value;
    throw new FunctionError('binary data has no text form; use base64()');
  });
}
