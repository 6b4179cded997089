import { declaration } from '../sections.ts';
import {
  commonest,
  fingerprint,
  isMergeable,
  isTree,
  kindOf,
  same,
  type Node,
  type Tree,
  type Value,
} from '../tree.ts';

function keysOf(trees: Tree[]): Set<string> {
  return new Set(trees.flatMap((tree) => [...tree.keys()]));
}

/** The base's value where an environment keeps it, or else what most agree on. Any other key is only declared. */
export function commonDefaults(trees: Tree[], base?: Value): Tree {
  const defaults: Tree = new Map();
  for (const key of keysOf(trees)) {
    const nodes = trees.flatMap((tree) => tree.get(key) ?? []);
    const { above, beside } = nodes.find((node) => node.above ?? node.beside) ?? {};
    defaults.set(key, {
      value: commonValue(nodes, trees.length, isTree(base) ? base.get(key)?.value : undefined).value,
      above,
      beside,
    });
  }
  return defaults;
}

function commonValue(nodes: Node[], environments: number, base: Value | undefined): Node {
  const [kind] = commonest(nodes.flatMap(({ value }) => (value === null ? [] : kindOf(value))));
  const typical = nodes.filter(({ value }) => kindOf(value) === kind);
  const example = typical[0]?.value ?? null;
  const maps = typical.map(({ value }) => value).filter(isMergeable);
  const [usual, count] = commonest(nodes, ({ value }) => fingerprint(value));

  // For a key that nearly all have, a default and a few `$delete` are shorter than `$optional`.
  const isWidespread = maps.length > 1 ? maps.length > environments / 2 : count >= Math.max(4, environments * 0.75);
  if (nodes.length < environments && !isWidespread) return declaration('$optional', example);
  if (maps.length > nodes.length / 2) return { value: commonDefaults(maps, base) };
  const kept = nodes.find(({ value }) => same(value, base));
  if (kept) return kept;
  if (usual && (count > 1 || environments === 1)) return usual;
  return nodes.some(({ value }) => value === null) ? { value: null } : declaration('$required', example);
}

/** The values of a parent of these environments: what it inherits itself, and whatever they all agree on. */
export function sharedValues(members: Tree[], inherited: Tree): Tree {
  const shared: Tree = new Map();
  for (const key of keysOf([inherited, ...members])) {
    const values = members.map((member) => member.get(key)?.value);
    const [first] = values;
    const old = inherited.get(key);
    if (isMergeable(old?.value) && values.every(isMergeable))
      shared.set(key, { value: sharedValues(values, old.value) });
    else if (!values.every((value) => same(value, first))) {
      if (old) shared.set(key, old);
    } else if (first !== undefined) shared.set(key, { value: first });
  }
  return shared;
}
