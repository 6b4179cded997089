// The only ways in which values and their paths may be shown to people.
import { Buffer } from 'node:buffer';
import { setKey, type Json, type JsonObject } from '../../formats/data.ts';
import type { Path } from '../../formats/path.ts';
import { HIDDEN_KEY } from '../origin.ts';
import {
  childOf,
  MASKED_TEXT,
  toJson,
  UNKNOWN_TEXT,
  type ScalarValue,
  type UnknownValue,
  type Value,
} from './value.ts';

function revealLeaf(leaf: ScalarValue | UnknownValue): Json {
  if (leaf.kind === 'unknown') return UNKNOWN_TEXT;
  return leaf.value instanceof Uint8Array ? `<binary ${Buffer.from(leaf.value).toString('base64')}>` : leaf.value;
}

/** Whether the key under which `child` stands in `parent` came from secret data. */
export function hidesKey(parent: Value, child: Value): boolean {
  return parent.kind === 'map' && (parent.secret || child.origin.key === HIDDEN_KEY);
}

export function showValue(value: Value, reveal = false): Json {
  if (reveal || value.kind === 'unknown') return toJson(value, revealLeaf);
  if (value.secret) return MASKED_TEXT;
  if (value.kind !== 'map') return toJson(value, revealLeaf);
  const object: JsonObject = {};
  for (const [key, child] of value.entries) setKey(object, hidesKey(value, child) ? HIDDEN_KEY : key, showValue(child));
  return object;
}

/** Follows a path as far as it leads, with every key that came from secret data hidden. */
export function locate(root: Value, path: Path): { value: Value; shownPath: Path } {
  let value = root;
  const shownPath = path.map((segment) => {
    const child = childOf(value, segment);
    const hidden = child !== undefined && hidesKey(value, child);
    value = child ?? value;
    return hidden ? HIDDEN_KEY : segment;
  });
  return { value, shownPath };
}

/** The path of the first value under `value` that passes `test`. */
export function findPath(value: Value, test: (value: Value) => boolean): Path | undefined {
  if (test(value)) return [];
  const children = value.kind === 'map' ? value.entries : value.kind === 'list' ? value.items.entries() : [];
  for (const [key, child] of children) {
    const rest = findPath(child, test);
    if (rest) return [key, ...rest];
  }
  return undefined;
}
