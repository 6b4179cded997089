import type { Place } from '../api/problem.ts';
import { setKey, type Json, type JsonObject } from '../formats/data.ts';
import { startsWith, type Path } from '../formats/path.ts';
import type { Hydration } from './hydrator.ts';
import { HIDDEN_KEY, placeOf, type Origin } from './origin.ts';
import type { Node } from './values/node.ts';
import { pathsRead } from './values/placeholders.ts';
import type { Scope } from './values/scope.ts';
import { locate, showValue } from './values/show.ts';
import { holdsSecret, holdsUnknown, MASKED_TEXT, valueAt, type Value } from './values/value.ts';

export interface Setting {
  /** The resource and section. */
  origin: string;
  place: Place | undefined;
  /** As written there, with its placeholders. */
  written: Json;
}

export interface Input {
  placeholder: string;
  value: Json;
  /** The values that it reads. `profile.*` and `ctx.*` keep that first segment. */
  reads: { path: Path; value: Json; origin: string; place: Place | undefined }[];
}

/** The story of one leaf. A list and an empty map count as leaves. Secrets are masked unless revealed. */
export interface Explanation {
  path: Path;
  value: Json;
  secret: boolean;
  private: boolean;
  /** Part of it waits for a missing Secret, or has a problem. */
  unknown: boolean;
  setBy: Setting;
  /** Newest first. */
  overrode: Setting[];
  inputs: Input[];
}

/** Every leaf at or under `under`, in key order. Empty if there is none. */
export function explain({ detail }: Hydration, under: Path = [], reveal = false): Explanation[] {
  if (!detail) return [];
  const { scope, values, privacy } = detail;
  const found: Explanation[] = [];
  const setting = (node: Node): Setting => ({ ...describe(node.origin), written: written(node, reveal) });

  const visit = (node: Node, path: Path, replaced: Node[]): void => {
    const earlier = [...new Set([...historyOf(node), ...replaced])];
    const children = childrenOf(node, path.length < under.length);
    if (children.length > 0 || path.length === 0) {
      for (const [key, child] of children) {
        if (path.length < under.length && key !== under[path.length]) continue;
        const before = earlier.flatMap((old) => (old.kind === 'map' ? (old.entries.get(String(key)) ?? []) : []));
        visit(
          child,
          [...path, key],
          before.flatMap((old) => [old, ...historyOf(old)]),
        );
      }
      return;
    }
    const at = startsWith(under, path) ? under : path;
    const value = valueAt(values, at);
    if (!value) return;
    scope.run.budget.refill();
    found.push({
      path: reveal ? at : locate(values, at).shownPath,
      value: showValue(value, reveal),
      secret: holdsSecret(value),
      private: privacy.get(String(path[0])) === true,
      unknown: holdsUnknown(value),
      setBy: setting(node),
      overrode: earlier.map(setting),
      inputs: scope.run.probe(() => inputsOf(node, scope, reveal)),
    });
  };
  visit(scope.root, [], []);
  return found;
}

const describe = (origin: Origin): Omit<Setting, 'written'> => ({
  origin: origin.section.label,
  place: placeOf(origin),
});

function historyOf(node: Node): Node[] {
  const history: Node[] = [];
  for (let old = node.over; old; old = old.over) history.push(old);
  return history;
}

function childrenOf(node: Node, intoLists: boolean): [string | number, Node][] {
  if (node.kind === 'list') return intoLists ? [...node.items.entries()] : [];
  return node.kind === 'map' ? [...node.entries].sort(([a], [b]) => (a < b ? -1 : 1)) : [];
}

function written(node: Node, reveal: boolean): Json {
  switch (node.kind) {
    case 'template':
      return node.text;
    case 'hole':
      return { [node.required ? '$required' : '$optional']: node.type };
    case 'list':
      return node.secret && !reveal ? MASKED_TEXT : node.items.map((item) => written(item, reveal));
    case 'map': {
      const object: JsonObject = {};
      for (const [key, child] of node.entries)
        setKey(object, child.origin.key === HIDDEN_KEY && !reveal ? HIDDEN_KEY : key, written(child, reveal));
      return object;
    }
    default:
      return showValue(node, reveal);
  }
}

function inputsOf(node: Node, scope: Scope, reveal: boolean): Input[] {
  if (node.kind !== 'template') return childrenOf(node, true).flatMap(([, child]) => inputsOf(child, scope, reveal));
  const read = (path: Path, value: Value): Input['reads'][number] => ({
    path,
    value: showValue(value, reveal),
    ...describe(value.origin),
  });
  return [...new Set(node.parts.filter((part) => typeof part !== 'string'))].map((placeholder) => ({
    placeholder: placeholder.text,
    value: showValue(scope.placeholder(placeholder, node.origin), reveal),
    reads: pathsRead(placeholder).flatMap((path) => {
      const value = scope.lookup(path);
      return value.kind === 'missing' ? [] : read(path, value);
    }),
  }));
}
