import { stringifyJson } from '../formats/json.ts';
import { Credentials } from './credentials.ts';
import { hasStatus, isNotFound } from './errors.ts';
import { loadContext, type ContextOptions } from './kubeconfig.ts';
import { LineSplitter } from './line-splitter.ts';
import { readEvent, readObject, readPage, unreadable, type EventType, type Page } from './replies.ts';
import { collectionPath, isAddressable, objectPath } from './resources.ts';
import type { KubeObject, ObjectRef, Resource } from './resources.ts';
import { RateLimiter } from './timing.ts';
import { Transport, type Request } from './transport.ts';

export interface ClientOptions {
  /** Default `laminate`. */
  fieldManager?: string;
  /** For each attempt. Default 30 s. */
  timeoutMs?: number;
  writesPerSecond?: number;
  /** Runs just before each attempt at a write, retries included. What it throws ends the write. */
  beforeWrite?: () => void;
}

export interface CallOptions {
  signal?: AbortSignal;
  /** The reply holds only `metadata`. */
  metadataOnly?: boolean;
}

export interface WriteOptions extends CallOptions {
  dryRun?: boolean;
}

export interface DeleteOptions extends WriteOptions {
  uid?: string;
  resourceVersion?: string;
}

export interface ListOptions extends CallOptions {
  /** Default: all of them. */
  namespace?: string;
  labelSelector?: string;
  fieldSelector?: string;
  /** Default 250. */
  pageSize?: number;
}

export interface WatchOptions<T> extends ListOptions {
  resourceVersion: string;
  /** The server is asked to end the watch after this long. If it does not, the connection counts as dead. */
  timeoutSeconds: number;
  onEvent: (type: EventType, object: T) => void;
  /** Called whenever the server is heard from. */
  onContact?: () => void;
}

const METADATA = 'application/json;as=PartialObjectMetadata;g=meta.k8s.io;v=v1';
const METADATA_LIST = 'application/json;as=PartialObjectMetadataList;g=meta.k8s.io;v=v1';
/** Far above the largest object that etcd stores, even with every byte escaped. */
const MAX_EVENT_BYTES = 64 * 1024 * 1024;

/** Finds the cluster as kubectl would, and gets its credentials. It sends no request. */
export async function connect(options: ContextOptions & ClientOptions = {}): Promise<KubeClient> {
  const context = loadContext(options);
  const credentials = new Credentials(context, options);
  await credentials.current();
  const { server } = context.cluster;
  const transport = new Transport(server, credentials, options.fieldManager ?? 'laminate');
  return new KubeClient(transport, server, context.namespace, options);
}

export class KubeClient {
  private readonly limiter: RateLimiter | undefined;
  private readonly timeoutMs: number;

  constructor(
    private readonly transport: Transport,
    readonly server: string,
    /** The context's namespace, or the pod's. */
    readonly defaultNamespace: string,
    private readonly options: ClientOptions,
  ) {
    this.limiter = options.writesPerSecond ? new RateLimiter(options.writesPerSecond) : undefined;
    this.timeoutMs = options.timeoutMs ?? 30_000;
  }

  /** A client on the same connections, with other options and a write limit of its own. */
  with(options: ClientOptions): KubeClient {
    return new KubeClient(this.transport, this.server, this.defaultNamespace, { ...this.options, ...options });
  }

  /** Undefined if the object does not exist. If its whole kind does not, that is an error. */
  async get<T = KubeObject>(resource: Resource, ref: ObjectRef, options: CallOptions = {}): Promise<T | undefined> {
    if (!isAddressable(ref.name)) return undefined;
    const accept = options.metadataOnly ? METADATA : undefined;
    try {
      return await this.call<T>({ method: 'GET', path: objectPath(resource, ref), accept, signal: options.signal });
    } catch (error) {
      if (isNotFound(error)) return undefined;
      throw error;
    }
  }

  /** One consistent snapshot, a page at a time. Fails with 410 if the snapshot expires on the way. */
  async *pages<T = KubeObject>(resource: Resource, options: ListOptions = {}): AsyncGenerator<Page<T>> {
    const { labelSelector, fieldSelector, signal, pageSize: limit = 250 } = options;
    const path = collectionPath(resource, options.namespace);
    const accept = options.metadataOnly ? METADATA_LIST : undefined;
    const request = { method: 'GET', path, accept, signal, timeoutMs: this.timeoutMs } as const;
    let token: string | undefined;
    do {
      const query = { labelSelector, fieldSelector, limit, continue: token };
      const page = readPage(`GET ${path}`, await this.transport.send({ ...request, query }), resource);
      token = page.next;
      yield page as Page<T>;
    } while (token);
  }

  async list<T = KubeObject>(resource: Resource, options: ListOptions = {}): Promise<T[]> {
    for (let attempt = 1; ; attempt++) {
      try {
        const pages: T[][] = [];
        for await (const page of this.pages<T>(resource, options)) pages.push(page.items);
        return pages.flat();
      } catch (error) {
        if (!hasStatus(error, 410) || attempt === 3) throw error;
      }
    }
  }

  /** One watch request. Resolves when the server ends it; an ERROR event or a throwing `onEvent` rejects. */
  async watch<T = KubeObject>(resource: Resource, options: WatchOptions<T>): Promise<void> {
    const { labelSelector, fieldSelector, resourceVersion, timeoutSeconds, signal } = options;
    const path = collectionPath(resource, options.namespace);
    const what = `WATCH ${path}`;
    const lines = new LineSplitter();
    const onLine = (line: string): void => {
      const { type, object } = readEvent(what, line);
      options.onEvent(type, object as T);
    };
    await this.transport.send({
      method: 'GET',
      path,
      query: {
        watch: 'true',
        allowWatchBookmarks: 'true',
        resourceVersion,
        timeoutSeconds,
        labelSelector,
        fieldSelector,
      },
      accept: options.metadataOnly ? METADATA : undefined,
      timeoutMs: (timeoutSeconds + Math.max(1, timeoutSeconds / 5)) * 1000,
      signal,
      onChunk: (chunk) => {
        options.onContact?.();
        lines.push(chunk, onLine);
        if (lines.pendingBytes > MAX_EVENT_BYTES) throw unreadable(what);
      },
    });
    lines.end(onLine);
    options.onContact?.();
  }

  async create<T extends KubeObject>(
    resource: Resource,
    object: T,
    options: WriteOptions = {},
  ): Promise<T & KubeObject> {
    const path = collectionPath(resource, object.metadata.namespace ?? '');
    return this.write({ method: 'POST', path }, typed(resource, object), options);
  }

  /** Conditional on `metadata.resourceVersion`, where the object has one. */
  async update<T extends KubeObject>(
    resource: Resource,
    object: T,
    options: WriteOptions = {},
  ): Promise<T & KubeObject> {
    return this.write({ method: 'PUT', path: objectPath(resource, object.metadata) }, typed(resource, object), options);
  }

  /** A JSON merge patch. Put `metadata.resourceVersion` or `metadata.uid` in it to make it conditional. */
  async mergePatch<T = KubeObject>(
    resource: Resource,
    ref: ObjectRef,
    patch: object,
    options: WriteOptions & { subresource?: 'status' } = {},
  ): Promise<T> {
    const path = objectPath(resource, ref) + (options.subresource ? `/${options.subresource}` : '');
    return this.write({ method: 'PATCH', path, contentType: 'application/merge-patch+json' }, patch, options);
  }

  /** False if the object was already gone. A failed precondition is a 409. */
  async delete(resource: Resource, ref: ObjectRef, options: DeleteOptions = {}): Promise<boolean> {
    const { uid, resourceVersion, dryRun, signal } = options;
    // With a body, the server reads a deletion's options from there alone.
    const body = { preconditions: { uid, resourceVersion }, dryRun: dryRun ? ['All'] : undefined };
    try {
      await this.write({ method: 'DELETE', path: objectPath(resource, ref) }, body, { signal });
      return true;
    } catch (error) {
      if (isNotFound(error)) return false;
      throw error;
    }
  }

  /** The body of any other path, such as /version. */
  text(path: string, options: CallOptions = {}): Promise<string> {
    return this.transport.send({
      method: 'GET',
      path,
      accept: '*/*',
      timeoutMs: this.timeoutMs,
      signal: options.signal,
    });
  }

  /** Ends every connection, those of clients made by `with` too. */
  close(): void {
    this.transport.close();
  }

  private write<T>(
    target: Pick<Request, 'method' | 'path' | 'contentType'>,
    body: object,
    options: WriteOptions,
  ): Promise<T> {
    const { limiter } = this;
    const { signal } = options;
    return this.call({
      ...target,
      query: { fieldManager: this.options.fieldManager ?? 'laminate', dryRun: options.dryRun ? 'All' : undefined },
      accept: options.metadataOnly ? METADATA : undefined,
      body: stringifyJson(body),
      signal,
      throttle: limiter && (() => limiter.take(signal)),
      guard: this.options.beforeWrite,
    });
  }

  private async call<T>(request: Omit<Request, 'timeoutMs'>): Promise<T> {
    const text = await this.transport.send({ ...request, timeoutMs: this.timeoutMs });
    return readObject(`${request.method} ${request.path}`, text) as T;
  }
}

function typed({ apiVersion, kind }: Resource, object: KubeObject): KubeObject {
  return { apiVersion, kind, ...object };
}
