// Spells a layer's values as the engine reads them: placeholders, escapes, nulls and directives.
import { Directive, isTree, looksLikeDirective, Template, treeOf, walk } from './tree.ts';
import type { Node, Part, Value } from './tree.ts';

export interface Delimiters {
  open: string;
  close: string;
}

export const STANDARD: Delimiters = { open: '${', close: '}' };
const ALTERNATIVES: Delimiters[] = [
  STANDARD,
  { open: '<%', close: '%>' },
  { open: '@{', close: '}' },
  { open: '~{', close: '}' },
];
/** More escapes than this read worse than other delimiters do. */
const MOST_ESCAPES = 2;

export function chooseDelimiters(values: Value): Delimiters {
  const texts: Part[][] = [];
  const collect = (value: Value): void => {
    if (value instanceof Directive) collect(value.argument);
    else if (value instanceof Template) texts.push(value.parts);
    else if (typeof value === 'string') texts.push([value]);
  };
  walk(values, (node) => collect(node.value));
  const suits = (delimiters: Delimiters): boolean => {
    const escapes = texts.reduce((sum, parts) => sum + escapesNeeded(parts, delimiters), 0);
    return escapes <= (delimiters === STANDARD ? MOST_ESCAPES : 0);
  };
  let chosen = ALTERNATIVES.find(suits);
  for (let number = 1; !chosen; number++) chosen = [{ open: `@${number}{`, close: '}' }].find(suits);
  return chosen;
}

/** Infinite where no escape helps: a `$` just before a placeholder would itself read as one. */
function escapesNeeded(parts: Part[], { open }: Delimiters): number {
  let count = 0;
  for (const [index, part] of parts.entries()) {
    if (typeof part !== 'string') continue;
    if (index < parts.length - 1 && part.endsWith(open.charAt(0))) return Infinity;
    count += part.split(open).length - 1;
  }
  return count;
}

/** The result is plain data. */
export function spell(value: Value, delimiters: Delimiters): Value {
  const { open, close } = delimiters;
  const spellPart = (part: Part): string =>
    typeof part === 'string' ? part.split(open).join(open.charAt(0) + open) : open + part.expression + close;
  const spellNode = (node: Node): Node => ({ ...node, value: spell(node.value, delimiters) });

  if (value === null) return spellPart({ expression: 'null' });
  if (typeof value === 'string') return spellPart(value);
  if (value instanceof Template) return value.parts.map(spellPart).join('');
  if (value instanceof Directive) return treeOf([[value.name, spell(value.argument, delimiters)]]);
  if (Array.isArray(value)) return value.map((item) => (item.value === null ? item : spellNode(item)));
  if (!isTree(value)) return value;
  if (!looksLikeDirective(value)) return new Map([...value].map(([key, node]) => [key, spellNode(node)]));
  // Nothing is interpolated inside $literal, and kubectl would drop a null from it.
  let isLiteral = true;
  walk(value, (node) => void (isLiteral &&= node.value !== null && !(node.value instanceof Template)));
  return isLiteral ? treeOf([['$literal', value]]) : spellPart({ expression: asExpression(value) });
}

/** Items are cast to `dyn`, since CEL wants one type throughout a literal. */
function asExpression(value: Value): string {
  if (value instanceof Template) {
    return value.parts
      .map((part) => (typeof part === 'string' ? asExpression(part) : `string(${indexed(part.expression)})`))
      .join(' + ');
  }
  if (Array.isArray(value)) return `[${value.map((item) => `dyn(${asExpression(item.value)})`).join(', ')}]`;
  if (!isTree(value)) return typeof value === 'bigint' ? String(value) : JSON.stringify(value);
  return `{${[...value].map(([key, node]) => `${JSON.stringify(key)}: dyn(${asExpression(node.value)})`).join(', ')}}`;
}

/** Inside an expression, a hyphen in a bare name would subtract. */
function indexed(expression: string): string {
  return /^[\w-]*-[\w-]*$/.test(expression) ? `self["${expression}"]` : expression;
}
