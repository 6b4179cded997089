import { parsePath, type Path } from '../../formats/path.ts';
import { changeCase } from '../key-case.ts';
import type { MapNode, Node } from '../values/node.ts';

export type FlatStyle = 'env' | 'properties';

const indexes = {
  env: new WeakMap<MapNode, Map<string, Path[]>>(),
  properties: new WeakMap<MapNode, Map<string, Path[]>>(),
};

/** The child as it was declared, so that a key removed with `$delete` can still be found. */
export function declaredChild(node: Node | undefined, segment: string | number): Node | undefined {
  if (node?.kind === 'list') return typeof segment === 'number' ? node.items[segment] : undefined;
  return node?.kind === 'map' ? (node.entries.get(String(segment)) ?? node.declared.get(String(segment))) : undefined;
}

/** The declared leaves that a flat name such as `DB_POOL` or `db.pool` can mean. */
export function findLeaves(root: Node | undefined, name: string, style: FlatStyle): Path[] {
  if (root?.kind !== 'map') return [];
  if (declaredChild(root, name)) return [[name]];
  if (!indexes[style].has(root)) indexes[style].set(root, indexLeaves(root, style));
  const index = indexes[style].get(root)!;
  const bracket = style === 'properties' && !index.has(name) ? name.indexOf('[') : -1;
  if (bracket < 0) return index.get(name) ?? [];
  const inList = parsePath(name.slice(bracket));
  return typeof inList?.[0] === 'number'
    ? (index.get(name.slice(0, bracket)) ?? []).map((path) => [...path, ...inList])
    : [];
}

function indexLeaves(root: MapNode, style: FlatStyle): Map<string, Path[]> {
  const index = new Map<string, Path[]>();
  // A leading underscore stays, so that API does not find the private `_api`.
  const variable = (key: string): string => (key.startsWith('_') ? '_' : '') + changeCase(key, 'constant');
  const visit = (node: Node, path: string[]): void => {
    if (node.kind === 'map') {
      for (const key of new Set([...node.declared.keys(), ...node.entries.keys()]))
        visit(declaredChild(node, key)!, [...path, key]);
      return;
    }
    const name = style === 'env' ? path.map(variable).join('_') : path.join('.');
    index.set(name, [...(index.get(name) ?? []), path]);
  };
  visit(root, []);
  return index;
}
