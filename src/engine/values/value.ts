// Final values: what is left when every placeholder has been resolved.
import { setKey, type Json, type JsonObject, type Scalar } from '../../formats/data.ts';
import type { Path } from '../../formats/path.ts';
import { LimitError, LIMITS } from '../limits.ts';
import type { Origin } from '../origin.ts';

export interface ScalarValue {
  kind: 'scalar';
  value: Scalar | Uint8Array;
  origin: Origin;
  secret: boolean;
}

/** Not available: a Secret that is missing offline, or a value whose problem is already reported. */
export interface UnknownValue {
  kind: 'unknown';
  origin: Origin;
  secret: boolean;
}

interface Container {
  origin: Origin;
  /** Secret as a whole, keys and length included. */
  secret: boolean;
  holdsSecret: boolean;
  holdsUnknown: boolean;
  size: number;
  depth: number;
  /** How many values it holds at any depth, itself included. */
  count: number;
  /** The length of all their paths together, which is what flat formats write. */
  pathBytes: number;
}

export interface ListValue extends Container {
  kind: 'list';
  items: Value[];
}

export interface MapValue extends Container {
  kind: 'map';
  entries: Map<string, Value>;
}

export type Value = ScalarValue | UnknownValue | ListValue | MapValue;
export type TypeName = 'string' | 'number' | 'boolean' | 'null' | 'list' | 'map';

export const UNKNOWN_TEXT = '<unknown>';
export const MASKED_TEXT = '<secret>';
const BYTES_PER_VALUE = 16;

export function scalar(value: Scalar | Uint8Array, origin: Origin, secret: boolean): ScalarValue {
  return { kind: 'scalar', value, origin, secret };
}

export function unknown(origin: Origin, secret = false): UnknownValue {
  return { kind: 'unknown', origin, secret };
}

/** Its callers add their fields one by one, since a spread here is slow. */
function emptyContainer(origin: Origin, secret: boolean): Container {
  return {
    origin,
    secret,
    holdsSecret: secret,
    holdsUnknown: false,
    size: BYTES_PER_VALUE,
    depth: 1,
    count: 1,
    pathBytes: 0,
  };
}

export function mapValue(entries: Map<string, Value>, origin: Origin, secret = false): MapValue {
  const map = emptyContainer(origin, secret) as MapValue;
  map.kind = 'map';
  map.entries = entries;
  entries.forEach((child, key) => absorb(map, child, key.length));
  return bounded(map);
}

export function listValue(items: Value[], origin: Origin, secret = items.some(holdsSecret)): ListValue {
  const list = emptyContainer(origin, secret) as ListValue;
  list.kind = 'list';
  list.items = secret ? items.map(asSecret) : items;
  for (const item of list.items) absorb(list, item, 0);
  return bounded(list);
}

function absorb(parent: Container, child: Value, keyLength: number): void {
  parent.size += keyLength + sizeOf(child);
  parent.holdsSecret ||= holdsSecret(child);
  parent.holdsUnknown ||= holdsUnknown(child);
  const count = child.kind === 'map' || child.kind === 'list' ? child.count : 1;
  parent.count += count;
  parent.pathBytes += (keyLength + 2) * count;
  if (child.kind !== 'map' && child.kind !== 'list') return;
  parent.depth = Math.max(parent.depth, child.depth + 1);
  parent.pathBytes += child.pathBytes;
}

function bounded<T extends Container>(container: T): T {
  checkSize(container.size);
  checkDepth(container.depth);
  return container;
}

export function checkSize(bytes: number): void {
  if (bytes <= LIMITS.valueBytes) return;
  throw new LimitError(
    `expands to more than ${LIMITS.valueBytes >> 20} MiB. Repeat large values less, or split the layer.`,
  );
}

export function checkDepth(depth: number): void {
  if (depth > LIMITS.depth) throw new LimitError(`is nested more than ${LIMITS.depth} levels deep. Flatten it.`);
}

export function sizeOf(value: Value): number {
  if (value.kind === 'map' || value.kind === 'list') return value.size;
  const content = value.kind === 'scalar' ? value.value : null;
  return BYTES_PER_VALUE + (typeof content === 'string' || content instanceof Uint8Array ? content.length : 0);
}

export function holdsSecret(value: Value): boolean {
  return value.kind === 'map' ? value.holdsSecret : value.secret;
}

export function holdsUnknown(value: Value): boolean {
  return value.kind === 'map' || value.kind === 'list' ? value.holdsUnknown : value.kind === 'unknown';
}

/** One large value may stand in many secret lists. */
const secretCopies = new WeakMap<object, Value>();

export function asSecret(value: Value): Value {
  if (value.secret) return value;
  if (value.kind !== 'map' && value.kind !== 'list') return { ...value, secret: true };
  const contents = value.kind === 'list' ? value.items : value.entries;
  let copy = secretCopies.get(contents);
  if (!copy) {
    copy =
      value.kind === 'list'
        ? listValue(value.items, value.origin, true)
        : mapValue(new Map([...value.entries].map(([key, child]) => [key, asSecret(child)])), value.origin, true);
    secretCopies.set(contents, copy);
  }
  return { ...copy, origin: value.origin };
}

export function scalarType(value: Scalar | Uint8Array): TypeName {
  if (value === null) return 'null';
  if (typeof value === 'boolean') return 'boolean';
  return typeof value === 'number' || typeof value === 'bigint' ? 'number' : 'string';
}

export function typeOfValue(value: Value): TypeName | undefined {
  if (value.kind === 'unknown') return undefined;
  return value.kind === 'scalar' ? scalarType(value.value) : value.kind;
}

export function childOf(value: Value, segment: string | number): Value | undefined {
  if (value.kind === 'map') return value.entries.get(String(segment));
  return value.kind === 'list' && typeof segment === 'number' ? value.items[segment] : undefined;
}

export function valueAt(root: Value, path: Path): Value | undefined {
  let current: Value | undefined = root;
  for (const segment of path) {
    if (current === undefined || current.kind === 'unknown') break;
    current = childOf(current, segment);
  }
  return current;
}

/** `leaf` says what stands for a scalar or an unknown value. */
export function toJson(value: Value, leaf: (leaf: ScalarValue | UnknownValue) => Json): Json {
  if (value.kind === 'list') return value.items.map((item) => toJson(item, leaf));
  if (value.kind !== 'map') return leaf(value);
  const object: JsonObject = {};
  value.entries.forEach((child, key) => setKey(object, key, toJson(child, leaf)));
  return object;
}
