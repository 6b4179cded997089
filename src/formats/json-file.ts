import JSON5 from 'json5';
import { checkBounds, MAX_DEPTH } from './bounds.ts';
import { sortedKeys, type Json } from './data.ts';
import { escapeCodeUnit } from './encoding.ts';
import { FormatError } from './format-error.ts';
import { needsBigInt, parseJson, quoteJson, restoreIntegers } from './json.ts';

// Closing marks are optional in these patterns, so that broken input is scanned once.
const STRING = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*"?`;
const COMMENT = String.raw`//.*|/\*[^]*?(?:\*/|$)`;
const JSON_TOKEN = new RegExp(`${STRING}|${COMMENT}`, 'g');
const JSON5_TOKEN = new RegExp(`${STRING}|${STRING.replaceAll('"', "'")}|${COMMENT}|[\\w$.+-]+`, 'g');

/** Comments are allowed, as in appsettings.json and tsconfig.json. */
export function readJson(text: string): Json {
  try {
    return parseJson(text);
  } catch {
    const bare = withoutComments(text);
    return bare.trim() === '' ? {} : parseJson(bare);
  }
}

function withoutComments(text: string): string {
  const isComment = (token: string): boolean => token.startsWith('//') || (token[0] === '/' && token.endsWith('*/'));
  return text.replace(JSON_TOKEN, (token) => (isComment(token) ? token.replace(/./g, ' ') : token));
}

export function readJson5(text: string): Json {
  if (withoutComments(text).trim() === '') return {};
  // The library prints a warning for each of these two characters in a string.
  const quiet = text.replace(JSON5_TOKEN, (token) =>
    /^["']/.test(token) ? token.replace(/\\[^]|[\u2028\u2029]/g, (s) => (s[1] ? s : escapeCodeUnit(s))) : token,
  );
  const rounded = parseJson5(quiet);
  const quoted = quiet.replace(JSON5_TOKEN, (token) => {
    const hex = /^([-+]?)(0x[\da-f]{14,32})$/i.exec(token);
    const digits = (hex ? `${hex[1]}${BigInt(hex[2] as string)}` : token).replace(/^\+/, '');
    return needsBigInt(digits) ? `"${digits}"` : token;
  });
  return quoted === quiet ? rounded : restoreIntegers(rounded, parseJson5(quoted));
}

function parseJson5(text: string): Json {
  try {
    return JSON5.parse<Json>(text);
  } catch (error) {
    const { lineNumber: line, columnNumber: column } = error as { lineNumber?: number; columnNumber?: number };
    throw new FormatError('this is not valid JSON5; look for a missing comma, quote or bracket', { line, column });
  }
}

export function writeJson(value: Json): string {
  if (suitsNativeWriter(value, 0)) return `${JSON.stringify(value, null, 2)}\n`;
  checkBounds(value);
  return `${indented(value, '\n')}\n`;
}

/** The native writer is quicker, but knows nothing of bigints, bounds or key order. Keys are usually sorted already. */
function suitsNativeWriter(value: Json, depth: number): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object' || value === null) return typeof value !== 'bigint';
  if (depth >= MAX_DEPTH) return false;
  if (Array.isArray(value)) return value.every((item) => suitsNativeWriter(item, depth + 1));
  let previous = '';
  for (const key in value) {
    const child = value[key] as Json;
    if (key < previous || (typeof child !== 'string' && !suitsNativeWriter(child, depth + 1))) return false;
    previous = key;
  }
  return true;
}

function indented(value: Json, newline: string): string {
  if (typeof value === 'string') return quoteJson(value);
  if (typeof value !== 'object' || value === null) return String(value);
  const inner = `${newline}  `;
  const comma = `,${inner}`;
  let text = '';
  if (Array.isArray(value)) {
    for (const item of value) text += (text === '' ? inner : comma) + indented(item, inner);
    return text === '' ? '[]' : `[${text}${newline}]`;
  }
  for (const key of sortedKeys(value)) {
    text += `${text === '' ? inner : comma}${quoteJson(key)}: ${indented(value[key] as Json, inner)}`;
  }
  return text === '' ? '{}' : `{${text}${newline}}`;
}
