// How new values are typed into a file.
import { isObject, type Json } from '../../formats/data.ts';
import { stringifyJson } from '../../formats/json.ts';
import { writeYaml } from '../../formats/yaml-write.ts';

/** `json` is flow style in a file that must stay JSON. */
export type Style = 'block' | 'flow' | 'json';

/** Punctuation that means nothing to YAML after a scalar's first character, outside brackets. */
const HARMLESS_IN_BLOCK = /(?<!^)[${}()[\]?&%*,'!<>|~;]|^\$(?=\{)/g;

export const isFilled = (value: Json): boolean =>
  typeof value === 'object' && value !== null && Object.keys(value).length > 0;

const isPlain = (text: string): boolean => writeYaml(text) === `${text}\n`;

/** The writer quotes any text that starts with a space. */
const doubleQuoted = (text: string): string => `"${writeYaml(` ${text}`).slice(2, -1)}`;

/** On one line. `quotes` is the type of the scalar that it replaces. */
export function inline(value: Json, style: Style, quotes?: string): string {
  if (style === 'json') return stringifyJson(value);
  if (Array.isArray(value)) return `[${value.map((item) => inline(item, 'flow')).join(', ')}]`;
  if (isObject(value)) {
    const pairs = Object.entries(value).map(([key, child]) => pair(key, child, 'flow'));
    return pairs.length > 0 ? `{ ${pairs.join(', ')} }` : '{}';
  }
  if (typeof value !== 'string') return writeYaml(value).trimEnd();
  if (quotes === 'QUOTE_SINGLE' && /^[\p{L}\p{N} -~]*$/u.test(value)) return `'${value.replaceAll("'", "''")}'`;
  const bare = isPlain(style === 'block' ? value.replace(HARMLESS_IN_BLOCK, 'x') : value);
  return bare && quotes !== 'QUOTE_DOUBLE' ? value : doubleQuoted(value);
}

/** An entry of a map. In block style, later lines are indented from column 0. */
export function pair(key: string, value: Json, style: Style): string {
  const name = inline(key, style === 'json' ? style : 'flow');
  if (style !== 'block') return `${name}: ${inline(value, style)}`;
  return isFilled(value) ? `${name}:${indent(`\n${block(value)}`, 2)}` : `${name}: ${block(value)}`;
}

export function item(value: Json, style: Style): string {
  if (style !== 'block') return inline(value, style);
  return `- ${isFilled(value) ? indent(block(value), 2) : block(value)}`;
}

/** Keys keep their order. */
export function block(value: Json): string {
  if (!isFilled(value)) return literal(value) ?? inline(value, 'block');
  const lines = Array.isArray(value)
    ? value.map((child) => item(child, 'block'))
    : Object.entries(value as object).map(([key, child]) => pair(key, child as Json, 'block'));
  return lines.join('\n');
}

/** A text of several lines after `|`, where that can carry it. */
export function literal(value: Json): string | undefined {
  const text = typeof value === 'string' ? writeYaml(value) : '';
  return text.startsWith('|') ? text.slice(0, -1) : undefined;
}

/** Every line but the first. */
export function indent(text: string, columns: number): string {
  return text.replace(/\n(?=.)/g, `\n${' '.repeat(columns)}`);
}
