// What importers build: data that keeps its order and its comments, with placeholders not yet spelt out.
import { isDirectiveKey } from '../engine/index.ts';
import { isObject, setKey, type Json, type JsonObject, type Scalar } from '../formats/data.ts';
import { formatPath, type Path } from '../formats/path.ts';

export interface Node {
  value: Value;
  /** Comment lines above it, and the comment at the end of its line, each with its `#`. */
  above?: string[];
  beside?: string;
  line?: number;
  /** The environment whose own text set it. */
  setIn?: string;
}

export type Tree = Map<string, Node>;

/** A string here is literal text, whatever it holds. */
export type Value = Scalar | Template | Directive | Node[] | Tree;

export type Part = string | { expression: string };

/** Text with placeholders. It always gives a string. */
export class Template {
  constructor(readonly parts: Part[]) {}
}

export class Directive {
  constructor(
    readonly name: '$delete' | '$replace' | '$append' | '$required' | '$optional',
    readonly argument: Value,
  ) {}
}

export const ENVIRONMENT: Part = { expression: 'ctx.environment' };

const RESERVED_NAME =
  /^(?:self|profile|ctx|null|true|false|in|as|break|const|continue|else|for|function|if|import|let|loop|package|namespace|return|var|void|while)$/;

export function isTree(value: unknown): value is Tree {
  return value instanceof Map;
}

/** Whether the engine would take the map for a directive, so that it has to be written whole. */
export function looksLikeDirective(tree: Tree): boolean {
  for (const key of tree.keys()) if (isDirectiveKey(key)) return true;
  return false;
}

export function isMergeable(value: Value | undefined): value is Tree {
  return isTree(value) && !looksLikeDirective(value);
}

export function text(parts: Part[]): string | Template {
  const joined: Part[] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (typeof part === 'string' && typeof last === 'string') joined[joined.length - 1] = last + part;
    else if (part !== '') joined.push(part);
  }
  return joined.every((part) => typeof part === 'string') ? joined.join('') : new Template(joined);
}

/** The placeholder for a key. With `asText`, it gives a string even where it is the whole value. */
export function reference(path: Path, asText = false): Part {
  const written = formatPath(path);
  const bare = !written.startsWith('[') && !RESERVED_NAME.test(String(path[0]));
  if (!asText) return { expression: bare ? written : `self${written.startsWith('[') ? '' : '.'}${written}` };
  // Inside an expression, a hyphen would subtract.
  const indexed = `self${path.map((step) => `[${JSON.stringify(step)}]`).join('')}`;
  return { expression: `string(${bare && !written.includes('-') ? written : indexed})` };
}

export function kindOf(value: Value): 'string' | 'number' | 'boolean' | 'list' | 'map' | 'null' | 'directive' {
  if (value === null) return 'null';
  if (value instanceof Directive) return 'directive';
  if (value instanceof Template || typeof value === 'string') return 'string';
  if (typeof value === 'object') return isTree(value) ? 'map' : 'list';
  return typeof value === 'boolean' ? 'boolean' : 'number';
}

/** Equal for values that mean the same, whatever their order and comments. */
export function fingerprint(value: Value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Template) return `T${JSON.stringify(value.parts)}`;
  if (value instanceof Directive) return `${value.name}(${fingerprint(value.argument)})`;
  if (Array.isArray(value)) return `[${value.map((item) => fingerprint(item.value)).join()}]`;
  const entries = [...value].map(([key, node]) => `${JSON.stringify(key)}:${fingerprint(node.value)}`);
  return `{${entries.sort().join()}}`;
}

export function same(a: Value | undefined, b: Value | undefined): boolean {
  return a === b || (typeof a === 'object' && typeof b === 'object' && fingerprint(a) === fingerprint(b));
}

export function treeOf(entries: Iterable<readonly [string, Value | undefined]>): Tree {
  const tree: Tree = new Map();
  for (const [key, value] of entries) if (value !== undefined) tree.set(key, { value });
  return tree;
}

export function fromJson(json: Json): Value {
  if (Array.isArray(json)) return json.map((item) => ({ value: fromJson(item) }));
  return isObject(json) ? treeOf(Object.entries(json).map(([key, child]) => [key, fromJson(child)])) : json;
}

/** For plain data, with neither templates nor directives. */
export function toJson(value: Value): Json {
  if (Array.isArray(value)) return value.map((item) => toJson(item.value));
  if (!isTree(value)) return value as Scalar;
  const object: JsonObject = {};
  for (const [key, node] of value) setKey(object, key, toJson(node.value));
  return object;
}

/** A deep copy in which each literal string has gone through `change`. */
export function mapStrings(node: Node, change: (text: string, node: Node) => Value): Node {
  const { value } = node;
  if (typeof value === 'string') return { ...node, value: change(value, node) };
  if (Array.isArray(value)) return { ...node, value: value.map((item) => mapStrings(item, change)) };
  if (!isTree(value)) return { ...node };
  return { ...node, value: new Map([...value].map(([key, child]) => [key, mapStrings(child, change)])) };
}

/** Visits every node below a value, parents first. Returning false skips a node's children. */
export function walk(value: Value, visit: (node: Node, path: Path) => unknown, path: Path = []): void {
  if (value instanceof Directive) return walk(value.argument, visit, path);
  if (!Array.isArray(value) && !isTree(value)) return;
  for (const [step, node] of value.entries()) {
    const here = [...path, step];
    if (visit(node, here) !== false) walk(node.value, visit, here);
  }
}

/** The commonest item and its count. The earliest wins a tie. */
export function commonest<T>(
  items: Iterable<T>,
  keyOf: (item: T) => unknown = (item) => item,
): [T | undefined, number] {
  const counts = new Map<unknown, [T, number]>();
  for (const item of items) {
    const key = keyOf(item);
    const entry = counts.get(key) ?? [item, 0];
    entry[1]++;
    counts.set(key, entry);
  }
  let best: [T | undefined, number] = [undefined, 0];
  for (const entry of counts.values()) if (entry[1] > best[1]) best = entry;
  return best;
}
