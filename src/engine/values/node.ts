// The tree before interpolation. A Patch is one section as written; a Node is the result of merging patches.
import type { Origin } from '../origin.ts';
import type { Placeholder } from './placeholders.ts';
import { scalarType, type ScalarValue, type TypeName, type UnknownValue } from './value.ts';

interface History {
  origin: Origin;
  /** What this node overrode. */
  over?: Node;
  /** The declaration to check it against, once placeholders have types. */
  expects?: Node;
}

export interface ScalarNode extends ScalarValue, History {
  /** Read from a format that has no types, so it may become the declared number, boolean or list. */
  untyped?: boolean;
}

export interface TemplateNode extends History {
  kind: 'template';
  text: string;
  parts: (string | Placeholder)[];
}

export const HOLE_TYPES = ['string', 'number', 'boolean', 'list', 'map', 'secret'] as const;

/** A key declared with `$required` or `$optional`, and not yet set. */
export interface HoleNode extends History {
  kind: 'hole';
  type: (typeof HOLE_TYPES)[number];
  required: boolean;
}

export interface ListNode extends History {
  kind: 'list';
  items: Node[];
  secret: boolean;
}

export interface MapNode extends History {
  kind: 'map';
  entries: Map<string, Node>;
  /** What first declared each key. It outlives overrides and `$delete`. */
  declared: Map<string, Node>;
  open: boolean;
}

export type Leaf = ScalarNode | TemplateNode | HoleNode | (UnknownValue & History);
export type Node = Leaf | ListNode | MapNode;

export interface MapPatch {
  kind: 'map';
  origin: Origin;
  entries: Map<string, Patch>;
  open: boolean;
}

export type Patch =
  | Leaf
  | MapPatch
  | { kind: 'list'; origin: Origin; items: Patch[]; secret: boolean }
  | { kind: 'delete'; origin: Origin }
  | { kind: 'replace'; origin: Origin; value: Patch }
  /** A source's undeclared `into`, which declares itself. */
  | { kind: 'declare'; origin: Origin; value: Patch }
  /** Sets list items by index, for a path such as `hosts[0]`. */
  | { kind: 'index'; origin: Origin; entries: Map<number, Patch> }
  | { kind: 'append'; origin: Origin; items: Patch[] }
  | { kind: 'mergeBy'; origin: Origin; key: string; items: { patch: MapPatch; remove: boolean }[] };

export function emptyMap(origin: Origin, open: boolean): MapNode {
  return { kind: 'map', origin, entries: new Map(), declared: new Map(), open };
}

export function isWholePlaceholder(node: Node | Patch): node is TemplateNode {
  return node.kind === 'template' && node.parts.length === 1;
}

/** Undefined where only interpolation can tell. */
export function staticType(node: Node | Patch): TypeName | undefined {
  switch (node.kind) {
    case 'scalar':
      return scalarType(node.value);
    case 'template':
      return node.parts.length === 1 ? undefined : 'string';
    case 'hole':
      return node.type === 'secret' ? 'string' : node.type;
    case 'list':
    case 'index':
    case 'append':
    case 'mergeBy':
      return 'list';
    case 'map':
      return 'map';
    default:
      return undefined;
  }
}

export const article = (type: TypeName): string => (type === 'null' ? 'null' : `a ${type}`);
