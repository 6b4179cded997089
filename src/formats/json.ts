import { parse as parseWithPositions } from 'lossless-json';
import { isInt64, setKey, sortedKeys, type Json, type JsonObject } from './data.ts';
import { FormatError } from './format-error.ts';
import { positionAt } from './position.ts';
import { syntaxError } from './slips.ts';

const LONG_NUMBER = /(?:^|[\s:,[-])\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|[-\d][\d.eE+-]*/g;
const LONG_INTEGER = /^-?\d{16,400}$/;
const NEEDS_ESCAPE = /[^ !#-[\]-~]/;

/** Like `JSON.parse`, but integers stay exact and errors do not quote the text. */
export function parseJson(text: string): Json {
  const rounded = parseNatively(text);
  if (!LONG_NUMBER.test(text)) return rounded;
  const quoted = text.replace(STRING_OR_NUMBER, (token) => (needsBigInt(token) ? `"${token}"` : token));
  return quoted.length === text.length ? rounded : restoreIntegers(rounded, parseNatively(quoted));
}

/** Past 64 bits, digits that a double prints unchanged are that double: the API server writes 1e20 in full. */
export function needsBigInt(digits: string): boolean {
  if (!LONG_INTEGER.test(digits) || Number.isSafeInteger(Number(digits))) return false;
  return isInt64(BigInt(digits)) || String(Number(digits)) !== digits;
}

/** Where one reading has a number and the other has its digits as a string, puts the exact integer. */
export function restoreIntegers(rounded: Json, quoted: Json): Json {
  const root: JsonObject = { value: rounded };
  const pending: [JsonObject, JsonObject][] = [[root, { value: quoted }]];
  for (const [target, source] of pending) {
    for (const [key, value] of Object.entries(target)) {
      const other = source[key];
      if (typeof value === 'number' && typeof other === 'string') setKey(target, key, BigInt(other));
      else if (typeof value === 'object' && value !== null) pending.push([value as JsonObject, other as JsonObject]);
    }
  }
  return root.value as Json;
}

function parseNatively(text: string): Json {
  try {
    return JSON.parse(text) as Json;
  } catch {
    const offset = errorOffset(text);
    const advice = 'this is not valid JSON; look for a missing or extra comma, quote or bracket';
    throw offset === undefined ? new FormatError(advice) : syntaxError(text, advice, positionAt(text, offset));
  }
}

/** V8 gives no position for the commonest mistakes. */
function errorOffset(text: string): number | undefined {
  try {
    parseWithPositions(text, null, { onDuplicateKey: () => null });
  } catch (error) {
    const digits = /at position (\d+)$/.exec((error as Error).message)?.[1];
    if (digits !== undefined) return Number(digits);
  }
  return undefined;
}

export function quoteJson(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

/** Compact JSON in which bigints are exact and undefined fields are left out. */
export function stringifyJson(value: unknown): string {
  try {
    return JSON.stringify(value) ?? 'null';
  } catch {
    return compact(value, Object.keys);
  }
}

/** Compact JSON with sorted keys: equal values give equal text. */
export function canonicalJson(value: unknown): string {
  return compact(value, sortedKeys);
}

function compact(value: unknown, keysOf: (object: object) => string[]): string {
  if (typeof value === 'string') return quoteJson(value);
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null || value instanceof Date) return JSON.stringify(value) ?? 'null';
  if (Array.isArray(value)) return `[${value.map((item) => compact(item, keysOf)).join(',')}]`;
  let fields = '';
  for (const key of keysOf(value)) {
    const field = (value as Record<string, unknown>)[key];
    if (field !== undefined) fields += `${fields && ','}${quoteJson(key)}:${compact(field, keysOf)}`;
  }
  return `{${fields}}`;
}
