import { parsePath, type Path } from '../../formats/path.ts';
import { changeCase } from '../key-case.ts';
import type { Budget } from '../limits.ts';
import type { MapNode, Node } from '../values/node.ts';

export type FlatStyle = 'env' | 'properties';

export type FindLeaves = (name: string) => Path[];

interface LeafIndex {
  paths: Map<string, Path[]>;
  /** What it cost to build. Every render pays it, so that the outcome does not depend on earlier ones. */
  steps: number;
}

const indexes = {
  env: new WeakMap<MapNode, LeafIndex>(),
  properties: new WeakMap<MapNode, LeafIndex>(),
};

/** The child as it was declared, so that a key removed with `$delete` can still be found. */
export function declaredChild(node: Node | undefined, segment: string | number): Node | undefined {
  if (node?.kind === 'list') return typeof segment === 'number' ? node.items[segment] : undefined;
  return node?.kind === 'map' ? (node.entries.get(String(segment)) ?? node.declared.get(String(segment))) : undefined;
}

/** Finds the declared leaves that a flat name such as `DB_POOL` or `db.pool` can mean. */
export function leafFinder(root: Node | undefined, style: FlatStyle, budget: Budget): FindLeaves {
  if (root?.kind !== 'map') return () => [];
  const known = indexes[style].get(root);
  if (known) budget.spend(known.steps);
  else indexes[style].set(root, indexLeaves(root, style, budget));
  const { paths } = indexes[style].get(root)!;
  return (name) => {
    if (declaredChild(root, name)) return [[name]];
    const bracket = style === 'properties' && !paths.has(name) ? name.indexOf('[') : -1;
    if (bracket < 0) return paths.get(name) ?? [];
    const inList = parsePath(name.slice(bracket));
    return typeof inList?.[0] === 'number'
      ? (paths.get(name.slice(0, bracket)) ?? []).map((path) => [...path, ...inList])
      : [];
  };
}

function indexLeaves(root: MapNode, style: FlatStyle, budget: Budget): LeafIndex {
  const index: LeafIndex = { paths: new Map(), steps: 0 };
  // A leading underscore stays, so that API does not find the private `_api`.
  const spell = (key: string): string =>
    style === 'env' ? (key.startsWith('_') ? '_' : '') + changeCase(key, 'constant') : key;
  const visit = (node: Node, path: string[], name: string): void => {
    const steps = 8 + name.length / 8;
    budget.spend(steps);
    index.steps += steps;
    if (node.kind === 'map') {
      const stem = path.length === 0 ? '' : name + (style === 'env' ? '_' : '.');
      const visitChild = (child: Node, key: string): void => visit(child, [...path, key], stem + spell(key));
      node.declared.forEach((declaration, key) => visitChild(node.entries.get(key) ?? declaration, key));
      node.entries.forEach((child, key) => node.declared.has(key) || visitChild(child, key));
    } else if (index.paths.has(name)) index.paths.get(name)!.push(path);
    else index.paths.set(name, [path]);
  };
  visit(root, [], '');
  return index;
}
