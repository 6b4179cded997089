// Written so that YAML 1.1 and 1.2 readers, kubectl among them, all get the same value.
import { sortedKeys, type Json } from './data.ts';
import { escapeCodeUnit } from './encoding.ts';
import { checkUnicode } from './leaf.ts';

const PLAIN = /^(?:[A-Za-z/]|[_$][A-Za-z])[\w ./@+=:-]*$/;
const NOT_PLAIN = /: |[: ]$|^(?:y|n|yes|no|on|off|true|false|null|e[-+]?\d+)$/i;
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\uFEFF\uFFFE\uFFFF]/g;
const NOT_LITERAL = /^\s| $| \n|\n\n$|[^\n\P{Cc}]|[\u2028\u2029\uFEFF\uFFFE\uFFFF]/u;
/** YAML allows 1,024 characters between the start of an ordinary key and its colon. */
const LONGEST_KEY = 1000;

type Steps = (string | number)[];

export function writeYaml(value: Json): string {
  return `${isBlock(value) ? block(value, '\n', []) : scalar(value, '\n  ', [])}\n`;
}

function isBlock(value: Json): value is Extract<Json, object> {
  if (typeof value !== 'object' || value === null) return false;
  return (Array.isArray(value) ? value : Object.keys(value)).length > 0;
}

function block(value: Extract<Json, object>, newline: string, path: Steps): string {
  const inner = `${newline}  `;
  const lines: string[] = [];
  for (const step of Array.isArray(value) ? value.keys() : sortedKeys(value)) {
    const child = (value as Record<string, Json>)[step] as Json;
    path.push(step);
    const nested = isBlock(child);
    const text = nested ? block(child, inner, path) : scalar(child, inner, path);
    if (typeof step === 'number') lines.push(`- ${text}`);
    else {
      const key = oneLine(step, path);
      lines.push(`${key.length > LONGEST_KEY ? `? ${key}${newline}` : key}:${nested ? inner : ' '}${text}`);
    }
    path.pop();
  }
  return lines.join(newline);
}

function scalar(value: Json, newline: string, path: Steps): string {
  // YAML 1.1 takes an exponent only after a decimal point.
  if (typeof value === 'number') return String(value).replace(/^(-?\d)e/, '$1.0e');
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? '[]' : '{}';
  if (typeof value !== 'string') return String(value);
  if (!value.includes('\n') || NOT_LITERAL.test(value)) return oneLine(value, path);
  const ended = checkUnicode(value, path).endsWith('\n');
  const lines = (ended ? value.slice(0, -1) : value).split('\n');
  return (ended ? '|' : '|-') + lines.map((line) => (line === '' ? '\n' : newline + line)).join('');
}

function oneLine(text: string, path: Steps): string {
  if (PLAIN.test(text) && !NOT_PLAIN.test(text)) return text;
  return JSON.stringify(checkUnicode(text, path)).replace(UNPRINTABLE, escapeCodeUnit);
}
