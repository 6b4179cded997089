// Writes plain data as YAML in its own order, with its comments.
import type { Scalar } from '../formats/data.ts';
import { writeYaml } from '../formats/yaml-write.ts';
import { isTree, type Node, type Tree, type Value } from './tree.ts';

const FLOW_WIDTH = 100;
const LONGEST_KEY = 1000;

export function yamlDocument(root: Tree, comments: string[] = []): string {
  return [...comments.map(comment), ...block(root, '', false), ''].join('\n');
}

/** Comments come from users' files, and must stay comments. */
function comment(text: string): string {
  return text.replace(/[^\t\P{Cc}]|[\u2028\u2029\uFEFF\uFFFE\uFFFF]/gu, ' ').trimEnd();
}

function block(parent: Tree | Node[], indent: string, isData: boolean): string[] {
  const lines: string[] = [];
  const inner = `${indent}  `;
  for (const [step, node] of parent.entries()) {
    const { value } = node;
    const holdsData = isData || step === 'defaults' || step === 'environments';
    const beside = node.beside ? `  ${comment(node.beside)}` : '';
    const lead = typeof step === 'number' ? `${indent}-` : `${indent}${key(step, indent)}:`;
    for (const text of node.above ?? []) lines.push(indent + comment(text));

    if (!isTree(value) && !Array.isArray(value)) {
      const [first, ...rest] = scalarLines(value as Scalar);
      lines.push(`${lead} ${first}${beside}`, ...rest.map((line) => line && indent + line));
      continue;
    }
    const short = shortForm(value, holdsData, FLOW_WIDTH - lead.length);
    if (short !== undefined) {
      lines.push(`${lead} ${short}${beside}`);
      continue;
    }
    const nested = block(value, inner, holdsData);
    const joins = typeof step === 'number' && !beside && !nested[0]?.startsWith(`${inner}#`);
    lines.push(joins ? `${lead} ${nested.shift()?.slice(inner.length)}` : lead + beside);
    for (const line of nested) lines.push(line);
  }
  return lines;
}

/** Outside braces and brackets, a placeholder for a path needs no quotes. */
function scalarLines(value: Scalar): string[] {
  const disguised = typeof value === 'string' ? value.replace(/\$\{[\w.-]+\}/g, 'xx') : value;
  if (disguised !== value && writeYaml(disguised) === `${disguised}\n`) return [String(value)];
  return tabbedBlock(value) ?? writeYaml(value).slice(0, -1).split('\n');
}

/** The writer would put a text with tabs, such as an nginx.conf, on one line. A block holds them, unless one comes first. */
function tabbedBlock(value: Scalar): string[] | undefined {
  if (typeof value !== 'string' || !value.includes('\t') || /^\s/.test(value)) return undefined;
  const [header = '', ...body] = writeYaml(value.replaceAll('\t', 'x')).slice(0, -1).split('\n');
  const lines = value.split('\n');
  return header.startsWith('|') ? [header, ...body.map((line, index) => line && `  ${lines[index]}`)] : undefined;
}

/** Maps of settings stay one key a line, which diffs well. */
function shortForm(value: Tree | Node[], isData: boolean, room: number): string | undefined {
  const short = isData && isTree(value) && !isDirectiveOrEmpty(value) ? undefined : flow(value);
  return short !== undefined && short.length < Math.max(room, 3) ? short : undefined;
}

function isDirectiveOrEmpty(tree: Tree): boolean {
  return (
    tree.size === 0 ||
    (tree.size === 1 && /^\$(?:delete|replace|append|required|optional)$/.test([...tree.keys()].join()))
  );
}

function key(name: string, indent: string): string {
  const written = oneLine(name);
  return written.length > LONGEST_KEY ? `? ${written}\n${indent}` : written;
}

/** A leading blank, taken off again, keeps the writer from choosing a block. */
function oneLine(value: Scalar, quoted = false): string {
  const mustQuote = typeof value === 'string' && (quoted || value.includes('\n'));
  return mustQuote ? `"${writeYaml(` ${value}`).slice(2, -1)}` : writeYaml(value).slice(0, -1);
}

/** On one line, unless that would lose a comment, hide a text's lines or be too long to be worth trying. */
function flow(value: Value): string | undefined {
  if (!isTree(value) && !Array.isArray(value)) {
    if (typeof value === 'string' && value.includes('\n')) return undefined;
    return oneLine(value as Scalar, typeof value === 'string' && value.includes(':'));
  }
  const items: string[] = [];
  for (const [step, node] of value.entries()) {
    const item = node.above || node.beside || items.length > FLOW_WIDTH ? undefined : flow(node.value);
    if (item === undefined || step === 'spec' || step === 'defaults') return undefined;
    items.push(typeof step === 'number' ? item : `${oneLine(step, step.includes(':'))}: ${item}`);
  }
  return isTree(value) ? `{${items.join(', ')}}` : `[${items.join(', ')}]`;
}
