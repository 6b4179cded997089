// Patches from data that is not a manifest's: no directives, no placeholders.
import { sortedKeys, type Json } from '../../formats/data.ts';
import type { Path } from '../../formats/path.ts';
import { childOrigin, HIDDEN_KEY, type Origin } from '../origin.ts';
import type { MapPatch, Node, Patch } from '../values/node.ts';
import { checkDepth } from '../values/value.ts';
import { declaredChild } from './declared-leaves.ts';

export interface DataTraits {
  secret: boolean;
  untyped: boolean;
  /** Keys inside a secret file are secret too, unless the layer declares them itself. */
  hidesKeys: boolean;
}

export function keyOrigin(
  parent: Origin,
  key: string | number,
  declared: Node | undefined,
  traits: DataTraits,
): Origin {
  const hidden = traits.hidesKeys && typeof key === 'string' && (!declared || declared.origin.key === HIDDEN_KEY);
  return childOrigin(parent, hidden ? HIDDEN_KEY : key);
}

export function dataPatch(
  data: Json | Uint8Array,
  origin: Origin,
  declared: Node | undefined,
  traits: DataTraits,
): Patch {
  const { secret, untyped } = traits;
  if (typeof data !== 'object' || data === null || data instanceof Uint8Array)
    return { kind: 'scalar', value: data, origin, secret, untyped };
  if (Array.isArray(data)) {
    return {
      kind: 'list',
      origin,
      secret,
      items: data.map((item, index) => dataPatch(item, childOrigin(origin, index), undefined, traits)),
    };
  }
  const entries = sortedKeys(data).map((key): [string, Patch] => {
    const child = declaredChild(declared, key);
    return [key, dataPatch(data[key]!, keyOrigin(origin, key, child, traits), child, traits)];
  });
  return { kind: 'map', origin, entries: new Map(entries), open: false };
}

export function originAt(origin: Origin, path: Path): Origin {
  return path.reduce<Origin>((parent, segment) => childOrigin(parent, segment), origin);
}

export function nodeAt(root: Node | undefined, path: Path): Node | undefined {
  return path.reduce(declaredChild, root);
}

/** Adds `value` to `root` at a path that is not empty, and that the value's origin ends in. */
export function setPatch(root: MapPatch, path: Path, value: Patch): MapPatch {
  checkDepth(path.length);
  if (typeof path[0] === 'number') return setPatch(root, path.with(0, String(path[0])), value);
  // Taken from the value's, in which secret keys are hidden already.
  const origins = [value.origin];
  while (origins.length < path.length) origins.unshift(origins[0]!.parent!);
  let entries = root.entries as Map<string | number, Patch>;
  for (const [depth, segment] of path.slice(0, -1).entries()) {
    const origin = origins[depth]!;
    const kind = typeof path[depth + 1] === 'number' ? 'index' : 'map';
    if (entries.get(segment)?.kind !== kind)
      entries.set(segment, { kind, origin, entries: new Map<never, Patch>(), open: false });
    entries = (entries.get(segment) as MapPatch).entries;
  }
  entries.set(path.at(-1)!, value);
  return root;
}

export const emptyPatch = (origin: Origin): MapPatch => ({ kind: 'map', origin, entries: new Map(), open: false });
