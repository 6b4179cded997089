// Reads what the server sends. Proxies answer too, so nothing is taken on trust, and no error quotes a reply.
import { parseJson } from '../formats/json.ts';
import { ApiError, ConnectionError, readStatus } from './errors.ts';
import type { KubeObject, Resource } from './resources.ts';

const EVENT_TYPES = ['ADDED', 'MODIFIED', 'DELETED', 'BOOKMARK'] as const;

export type EventType = (typeof EVENT_TYPES)[number];

export interface Page<T> {
  items: T[];
  resourceVersion: string;
  /** The token for the next page, if there is one. */
  next: string | undefined;
}

type Fields = Record<string, unknown>;

export function readObject(request: string, text: string): KubeObject {
  const object = readFields(request, text);
  if (!isFields(object.metadata) && !isText(object.kind)) throw unreadable(request);
  return object as unknown as KubeObject;
}

export function readPage(request: string, text: string, resource: Resource): Page<KubeObject> {
  const { items: given, metadata } = readFields(request, text);
  const items = given === null ? [] : given;
  // Taken for an empty list, some other JSON would look as if everything had been deleted.
  if (!Array.isArray(items) || !items.every(isNamed) || !isVersioned(metadata)) throw unreadable(request);
  for (const item of items) {
    item.apiVersion ??= resource.apiVersion;
    item.kind ??= resource.kind;
  }
  const next = isText(metadata.continue) ? metadata.continue : undefined;
  return { items, resourceVersion: metadata.resourceVersion, next };
}

/** One line of a watch. An ERROR event is thrown. */
export function readEvent(request: string, line: string): { type: EventType; object: KubeObject } {
  const { type: given, object } = readFields(request, line);
  if (given === 'ERROR') {
    const status = readStatus(object);
    throw new ApiError(request, status.code ?? 500, status);
  }
  const type = EVENT_TYPES.find((candidate) => candidate === given);
  // Without a version, the next watch would start from the present and miss deletions.
  if (!type || !isFields(object) || !isVersioned(object.metadata)) throw unreadable(request);
  if (type !== 'BOOKMARK' && !isNamed(object)) throw unreadable(request);
  return { type, object: object as unknown as KubeObject };
}

export function unreadable(request: string): ConnectionError {
  return new ConnectionError(`${request}: the reply is not what a Kubernetes API server sends`, 'EBADMSG');
}

function readFields(request: string, text: string): Fields {
  try {
    const value = parseJson(text);
    if (isFields(value)) return value;
  } catch {
    // The parser's message could quote secret data.
  }
  throw unreadable(request);
}

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== '';
}

function isNamed(value: unknown): value is KubeObject {
  if (!isFields(value) || !isFields(value.metadata)) return false;
  const { name, namespace = '' } = value.metadata;
  return isText(name) && typeof namespace === 'string';
}

function isVersioned(metadata: unknown): metadata is Fields & { resourceVersion: string } {
  return isFields(metadata) && isText(metadata.resourceVersion);
}
