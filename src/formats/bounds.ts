import { FormatError } from './format-error.ts';
import type { Path } from './path.ts';

export const MAX_DEPTH = 100;

/** How many characters YAML aliases may add to a file. */
export const MAX_ALIAS_GROWTH = 8 * 1024 * 1024;

export function tooDeep(): FormatError {
  return new FormatError(`the data is nested more than ${MAX_DEPTH} levels deep; flatten it`, { overLimit: true });
}

export function notFinite(path: Path): FormatError {
  return new FormatError('a number is infinite or not a number; put it in quotes to keep it as text', {
    path: [...path],
  });
}

export function checkBounds(value: unknown, path: (string | number)[] = []): void {
  if (typeof value === 'number' && !Number.isFinite(value)) throw notFinite(path);
  if (typeof value !== 'object' || value === null) return;
  if (path.length >= MAX_DEPTH) throw tooDeep();
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const child = (value as Record<string, unknown>)[key];
    if (typeof child === 'string') continue;
    path.push(key);
    checkBounds(child, path);
    path.pop();
  }
}
