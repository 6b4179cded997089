import { Properties } from 'properties-file/parser';
import { isObject, setKey, sortedKeys, type Json, type JsonObject } from './data.ts';
import { escapeCodeUnit } from './encoding.ts';
import { FormatError } from './format-error.ts';
import { leafText, requireMap, unwritable } from './leaf.ts';
import type { Path } from './path.ts';

const SPECIAL_IN_KEY = /[^!-~]|[\\=:#!]/g;
const SPECIAL_IN_VALUE = /[^ -~]|\\|^ | $/g;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\f': '\\f' };

export function readProperties(text: string): JsonObject {
  const values: JsonObject = {};
  try {
    for (const node of new Properties(text).nodes) {
      // The library makes a property of a backslash alone on its line, where Java sees none.
      if (node.type === 'property' && (node.key !== '' || node.separatorChar)) setKey(values, node.key, node.value);
    }
  } catch {
    const isBroken = (line: string): boolean =>
      !/^\s*[#!]/.test(line) && /\\u(?![\da-fA-F]{4})/.test(line.replaceAll('\\\\', ''));
    const line = text.split('\n').findIndex(isBroken) + 1;
    throw new FormatError('\\u needs four hex digits after it; write a backslash as \\\\', line ? { line } : {});
  }
  return values;
}

/** The name of a leaf in a properties file: `a.b[0].c`, with every key as it is. */
export function propertyName(path: Path): string {
  return path.map((step, index) => (typeof step === 'number' ? `[${step}]` : index ? `.${step}` : step)).join('');
}

/** An empty list is an empty value, as Spring flattens it. An empty map has no leaves, and so no line. */
export function writeProperties(value: Json): string {
  const names = new Set<string>();
  let text = '';
  const visit = (node: Json, path: Path): void => {
    if (isObject(node)) for (const key of sortedKeys(node)) visit(node[key] as Json, [...path, key]);
    else if (Array.isArray(node) && node.length > 0) node.forEach((item, index) => visit(item, [...path, index]));
    else {
      const name = propertyName(path);
      if (names.has(name)) throw unwritable('two keys flatten to the same property name; rename one', path);
      names.add(name);
      const leaf = Array.isArray(node) ? '' : leafText(node, 'a properties file', path);
      text += `${name.replace(SPECIAL_IN_KEY, escape)}=${leaf.replace(SPECIAL_IN_VALUE, escape)}\n`;
    }
  };
  visit(requireMap(value, 'a properties file'), []);
  return text;
}

function escape(character: string): string {
  return SHORT_ESCAPES[character] ?? (/[ -~]/.test(character) ? `\\${character}` : escapeCodeUnit(character));
}
