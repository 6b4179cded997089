// Lays documents of flat properties over each other, and nests the result again.
import type { Report } from '../report.ts';
import { isTree, type Node, type Tree, type Value } from '../tree.ts';
import { identityOf, relaxed, type Property } from './documents.ts';

/** Loggers are named by their packages, which read best in one piece. */
const LOGGER = /^(logging)\.(level)\.(.+)$/s;

/** The last document wins. A property keeps the place, the spelling and the comments that it first had. */
export function overlay(documents: Property[][], report: Report): Property[] {
  const merged = new Map<string, Property[]>();
  for (const properties of documents) {
    for (const [identity, group] of settingsIn(properties)) {
      const old = merged.get(identity) ?? [];
      merged.set(identity, old.length === 1 && group.length === 1 ? [over(old[0]!, group[0]!, report)] : group);
    }
  }
  return [...merged.values()].flat();
}

/** A list's items are one setting. Numbers that do not start at 0, as in `pages[404]`, are the keys of a map. */
function settingsIn(properties: Property[]): Map<string, Property[]> {
  const lists = new Set(properties.filter(({ name }) => /\[\d+\]/.exec(name)?.[0] === '[0]').map(identityOf));
  const settings = new Map<string, Property[]>();
  for (const property of new Map(properties.map((each) => [each.name, each])).values()) {
    const identity = lists.has(identityOf(property)) ? identityOf(property) : relaxed(property.name);
    if (!settings.has(identity)) settings.set(identity, []);
    settings.get(identity)!.push(property);
  }
  return settings;
}

function over(old: Property, next: Property, report: Report): Property {
  if (/\[\d+\]/.test(old.name + next.name)) return next;
  if (old.name !== next.name)
    report.warn(`Spring binds ${next.name} and ${old.name} alike, so it is written ${old.name}.`, next.where);
  const comments = (old.node.above ?? old.node.beside) ? old.node : next.node;
  return { ...next, name: old.name, node: { ...comments, value: typedLike(old.node.value, next.node.value) } };
}

/** A properties file has only text, which Spring converts. */
function typedLike(old: Value, value: Value): Value {
  if (typeof value !== 'string') return value;
  if (typeof old === 'boolean' && /^(?:true|false)$/.test(value)) return value === 'true';
  return typeof old === 'number' && /^-?\d/.test(value) && String(Number(value)) === value ? Number(value) : value;
}

export function asFlatTree(properties: Property[]): Tree {
  return new Map(properties.map(({ name, node }) => [name, node]));
}

/** Splits names at their dots, except below a name that has a value itself, which a map could not hold. */
export function asNestedTree(properties: Property[]): Tree {
  const isBlank = ({ node: { value } }: Property): boolean => value === null || isTree(value);
  const parents = new Set(properties.flatMap(({ name }) => ancestorsOf(stepsOf(name))));
  const kept = properties.filter((property) => !isBlank(property) || !parents.has(property.name));
  const valued = new Set(kept.map(({ name }) => name));
  const root: Tree = new Map();
  for (const { name, node } of kept) {
    const steps = stepsOf(name);
    const clash = ancestorsOf(steps).findIndex((ancestor) => valued.has(ancestor));
    const keys = clash < 0 ? steps : [...steps.slice(0, clash), joined(steps.slice(clash))];
    // Spring reads a key with nothing after it as empty text.
    put(root, keys, { ...node, value: node.value ?? '' });
  }
  for (const node of root.values()) restoreLists(node);
  return root;
}

function stepsOf(name: string): string[] {
  const steps =
    (name.includes('[') ? undefined : LOGGER.exec(name)?.slice(1)) ?? name.match(/\[[^\]]*\]|[^.[]+/g) ?? [];
  return steps.length > 0 && joined(steps) === name ? steps : [name];
}

function joined(steps: string[]): string {
  return steps.map((step, index) => (index === 0 || step.startsWith('[') ? step : `.${step}`)).join('');
}

function ancestorsOf(steps: string[]): string[] {
  return steps.slice(1).map((_, index) => joined(steps.slice(0, index + 1)));
}

/** A comment goes above the outermost key that the property brings in. */
function put(tree: Tree, [key = '', ...rest]: string[], node: Node): void {
  if (rest.length === 0) return void tree.set(key, node);
  const known = tree.get(key)?.value;
  if (isTree(known)) return put(known, rest, node);
  const value: Tree = new Map();
  tree.set(key, { value, above: node.above });
  put(value, rest, { ...node, above: undefined });
}

/** `hosts[0]` and `hosts[1]` are a list. */
function restoreLists(node: Node): void {
  const { value } = node;
  if (!isTree(value) || value.size === 0) return;
  for (const child of value.values()) restoreLists(child);
  const items = Array.from({ length: value.size }, (_, index) => value.get(`[${index}]`));
  if (items.every((item) => item !== undefined)) node.value = items;
}
