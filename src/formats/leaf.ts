import { isObject, type Json, type JsonObject } from './data.ts';
import { FormatError } from './format-error.ts';
import type { Path } from './path.ts';

export function unwritable(message: string, path: Path): FormatError {
  return new FormatError(message, { path: [...path] });
}

/** Half a surrogate pair has no UTF-8 form, and would be written as U+FFFD. */
export function checkUnicode(text: string, path: Path): string {
  if (text.isWellFormed()) return text;
  throw unwritable('the text holds half of a surrogate pair, which UTF-8 cannot carry; remove it', path);
}

export function requireMap(value: Json, format: string): JsonObject {
  if (isObject(value)) return value;
  throw unwritable(`${format} needs a map at the top; point \`from\` at a map, or choose another format`, []);
}

/** A value as the formats without types write it. */
export function leafText(value: Json, format: string, path: Path): string {
  if (value === null) throw unwritable(`${format} has no null; give the key a value, or remove it`, path);
  if (typeof value !== 'object') return typeof value === 'string' ? checkUnicode(value, path) : String(value);
  const kind = Array.isArray(value) ? 'list' : 'map';
  throw unwritable(`${format} cannot hold a ${kind} here; make it text, as toJson() does, or use another format`, path);
}
