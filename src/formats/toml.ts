import { parse, TomlError } from 'smol-toml';
import { MAX_DEPTH, tooDeep } from './bounds.ts';
import { isInt64, isObject, setKey, sortedKeys, type Json, type JsonObject } from './data.ts';
import { FormatError } from './format-error.ts';
import { quoteJson } from './json.ts';
import { checkUnicode, requireMap, unwritable } from './leaf.ts';
import type { Path } from './path.ts';
import { syntaxError } from './slips.ts';

const TIME = String.raw`\d\d:\d\d(?::\d\d(?:\.\d+)?)?`;
const DATE = String.raw`(?<![\w-])(?:\d{4}-\d\d-\d\d(?:[Tt ]${TIME}(?:[Zz]|[-+]\d\d:\d\d)?)?|${TIME})(?![\w-])`;
const TEXT = String.raw`#[^\n]*|"""(?:[^\\]|\\[^])*?"{3,5}|'''[^]*?'{3,5}|"[^"\\]*(?:\\.[^"\\]*)*"|'[^']*'`;
const TEXT_OR_DATE = new RegExp(`${TEXT}|(${DATE})`, 'g');

export function readToml(text: string): Json {
  const table = parseToml(text);
  if (!new RegExp(DATE).test(text)) return plainObjects(table, 0);
  // A Date would lose the spelling and the microseconds, so valid input is read again with its dates in quotes.
  return plainObjects(parseToml(text.replace(TEXT_OR_DATE, (token, date?: string) => (date ? `"${date}"` : token))), 0);
}

function parseToml(text: string): Json {
  try {
    return parse(text, { integersAsBigInt: 'asNeeded', unsafeKeyBehaviour: 'keep', maxDepth: 2 * MAX_DEPTH }) as Json;
  } catch (error) {
    if (!(error instanceof TomlError)) throw new FormatError('this is not valid TOML');
    const reason = error.message.split('\n', 1)[0] as string;
    if (reason.includes('excessively nested')) throw tooDeep();
    const advice = reason.includes('redefine')
      ? 'a key or table is defined twice; keep one'
      : 'this is not valid TOML; look for text without quotes, or a missing = or bracket';
    throw syntaxError(text, advice, error);
  }
}

function plainObjects(value: Json, depth: number): Json {
  if (typeof value !== 'object' || value === null) return value;
  if (depth >= MAX_DEPTH) throw tooDeep();
  if (Array.isArray(value)) return value.map((item) => plainObjects(item, depth + 1));
  const object: JsonObject = {};
  for (const [key, child] of Object.entries(value)) setKey(object, key, plainObjects(child, depth + 1));
  return object;
}

// The library's writer cannot sort integer-like keys, and drops nulls.
export function writeToml(value: Json): string {
  const blocks: string[] = [];
  writeTable(requireMap(value, 'TOML'), [], '', blocks);
  return blocks.join('\n');
}

function writeTable(table: JsonObject, path: Path, name: string, blocks: string[]): void {
  let entries = '';
  const nested: [JsonObject, Path, string][] = [];
  for (const key of sortedKeys(table)) {
    const child = table[key] as Json;
    const at = [...path, key];
    const written = keyText(key, at);
    const childName = name === '' ? written : `${name}.${written}`;
    if (isObject(child)) nested.push([child, at, childName]);
    else if (Array.isArray(child) && child.length > 0 && child.every(isObject)) {
      child.forEach((item, index) => nested.push([item, [...at, index], childName]));
    } else entries += `${written} = ${inline(child, at)}\n`;
  }
  if (typeof path.at(-1) === 'number') blocks.push(`[[${name}]]\n${entries}`);
  else if (name !== '' && (entries !== '' || nested.length === 0)) blocks.push(`[${name}]\n${entries}`);
  else if (entries !== '') blocks.push(entries);
  for (const child of nested) writeTable(...child, blocks);
}

function keyText(key: string, path: Path): string {
  return /^[\w-]+$/.test(key) ? key : inline(key, path);
}

function inline(value: Json, path: Path): string {
  if (value === null) throw unwritable('TOML has no null; give the key a value, or remove it', path);
  if (typeof value === 'string') return quoteJson(checkUnicode(value, path)).replaceAll('\x7f', '\\u007f');
  if (typeof value === 'bigint' && !isInt64(value)) {
    throw unwritable('a TOML integer has at most 64 bits; make the value a string', path);
  }
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential();
  if (typeof value !== 'object') return String(value);
  if (Array.isArray(value)) return `[${value.map((item, index) => inline(item, [...path, index])).join(', ')}]`;
  const entries = sortedKeys(value).map(
    (key) => `${keyText(key, [...path, key])} = ${inline(value[key] as Json, [...path, key])}`,
  );
  return entries.length === 0 ? '{}' : `{ ${entries.join(', ')} }`;
}
