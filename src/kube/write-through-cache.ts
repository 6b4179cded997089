import type { KubeClient } from './client.ts';
import { Reflector, type WatchSettings } from './reflector.ts';
import { keyOf, type KubeObject, type Resource } from './resources.ts';

export interface WriteThroughOptions<Raw, Kept> extends Omit<WatchSettings, 'namespace'> {
  namespaces?: readonly string[];
  transform: (object: Raw) => Kept;
  /** `ours` is true for the result of `through`, whose echo on the watch is not reported again. */
  onChange: (now: Kept | undefined, before: Kept | undefined, ours: boolean) => void;
}

interface Event<Raw> {
  type: string;
  object: Raw;
}

/** Versions of one resource type are ordered as integers. */
function isNewer(version: string | undefined, than: string): boolean {
  return version !== undefined && (version.length === than.length ? version > than : version.length > than.length);
}

/** A watched cache of objects that this process also writes. It never goes back behind its own writes. */
export class WriteThroughCache<Raw extends KubeObject, Kept extends { resourceVersion: string }> {
  readonly reflectors: Reflector<Raw>[];
  private readonly kept = new Map<string, Kept>();
  /** Requests under way, each with the last event that arrived meanwhile. */
  private readonly busy = new Map<string, { done: Promise<unknown>; event?: Event<Raw> }>();
  /** For each list under way, the keys known to be at least as new as it. */
  private readonly listings = new Set<Set<string>>();

  constructor(
    client: KubeClient,
    resource: Resource,
    private readonly options: WriteThroughOptions<Raw, Kept>,
  ) {
    this.reflectors = (options.namespaces ?? [undefined]).map((namespace) => this.reflect(client, resource, namespace));
  }

  get(key: string): Kept | undefined {
    return this.kept.get(key);
  }

  /** Runs one request at a time for a key, and stores what it returns. Undefined means that the object is gone. */
  async through(key: string, request: () => Promise<Kept | undefined>): Promise<Kept | undefined> {
    while (this.busy.has(key)) await this.busy.get(key)!.done.catch(() => undefined);
    const done = request();
    const slot: { done: Promise<unknown>; event?: Event<Raw> } = { done };
    this.busy.set(key, slot);
    try {
      const result = await done;
      for (const listing of this.listings) listing.add(key);
      this.put(key, result, true);
      return result;
    } finally {
      this.busy.delete(key);
      if (slot.event) this.apply(key, slot.event, false);
    }
  }

  private reflect(client: KubeClient, resource: Resource, namespace: string | undefined): Reflector<Raw> {
    const fresh = new Set<string>();
    return new Reflector<Raw>(client, resource, {
      ...this.options,
      namespace,
      onListStart: () => {
        fresh.clear();
        this.listings.add(fresh);
      },
      onEvent: (type, object) => {
        const key = keyOf(object.metadata);
        const slot = this.busy.get(key);
        // A list is believed even if it seems older, as it is after etcd has been restored.
        if (slot) slot.event = { type, object };
        else this.apply(key, { type, object }, type === 'LISTED' && !fresh.has(key));
        if (type === 'LISTED') fresh.add(key);
      },
      onListed: () => {
        const prefix = namespace === undefined ? '' : `${namespace}/`;
        for (const key of [...this.kept.keys()])
          if (key.startsWith(prefix) && !fresh.has(key)) this.put(key, undefined, false);
        this.listings.delete(fresh);
        fresh.clear();
      },
    });
  }

  private apply(key: string, { type, object }: Event<Raw>, believed: boolean): void {
    const [version, known] = [object.metadata.resourceVersion, this.kept.get(key)?.resourceVersion];
    if (known !== undefined && (version === known ? type !== 'DELETED' : !believed && !isNewer(version, known))) return;
    this.put(key, type === 'DELETED' ? undefined : this.options.transform(object), false);
  }

  private put(key: string, now: Kept | undefined, ours: boolean): void {
    const before = this.kept.get(key);
    if (now) this.kept.set(key, now);
    else this.kept.delete(key);
    if (now !== before) this.options.onChange(now, before, ours);
  }
}
