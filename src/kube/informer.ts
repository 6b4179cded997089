import type { KubeClient } from './client.ts';
import { Reflector, type WatchHealth, type WatchSettings } from './reflector.ts';
import { keyOf, type KubeObject, type Resource } from './resources.ts';

export interface InformerOptions<Raw, Kept> extends Omit<WatchSettings, 'namespace'> {
  /** Default: all of them. Ignored for a cluster-scoped kind. */
  namespaces?: readonly string[];
  /** Chooses what to keep. Undefined drops the object; returning `before` itself means that nothing changed. */
  transform: (object: Raw, before: Kept | undefined) => Kept | undefined;
  /** Called with the store already changed. If it throws, the change is undone and delivered again. */
  onChange?: (key: string, now: Kept | undefined, before: Kept | undefined) => void;
  /** After each complete list, of each namespace. */
  onListed?: () => void;
}

/** A cache of one kind by `keyOf`, kept current by watching. */
export class Informer<Raw extends KubeObject, Kept> implements WatchHealth {
  private readonly kept = new Map<string, Kept>();
  private readonly reflectors: Reflector<Raw>[];

  constructor(
    client: KubeClient,
    readonly resource: Resource,
    private readonly options: InformerOptions<Raw, Kept>,
  ) {
    const scopes = resource.namespaced && options.namespaces ? [...new Set(options.namespaces)] : [undefined];
    this.reflectors = scopes.map((namespace) => this.reflect(client, namespace));
  }

  get store(): ReadonlyMap<string, Kept> {
    return this.kept;
  }

  get(key: string): Kept | undefined {
    return this.kept.get(key);
  }

  get synced(): boolean {
    return this.reflectors.every((reflector) => reflector.synced);
  }

  get lastError(): Error | undefined {
    return this.reflectors.find((reflector) => reflector.lastError)?.lastError;
  }

  get secondsSinceContact(): number {
    return Math.max(0, ...this.reflectors.map((reflector) => reflector.secondsSinceContact));
  }

  start(): void {
    for (const reflector of this.reflectors) reflector.start();
  }

  async stop(): Promise<void> {
    await Promise.all(this.reflectors.map((reflector) => reflector.stop()));
  }

  /** Resolves after the first complete list, or when stopped: `synced` tells which. */
  async whenSynced(): Promise<void> {
    await Promise.all(this.reflectors.map((reflector) => reflector.whenSynced()));
  }

  private reflect(client: KubeClient, namespace: string | undefined): Reflector<Raw> {
    const prefix = namespace === undefined ? '' : `${namespace}/`;
    const listed = new Set<string>();
    return new Reflector<Raw>(client, this.resource, {
      ...this.options,
      namespace,
      onListStart: () => listed.clear(),
      onEvent: (type, object) => {
        const key = keyOf(object.metadata);
        if (type === 'LISTED') listed.add(key);
        this.change(key, type === 'DELETED' ? undefined : this.options.transform(object, this.kept.get(key)));
      },
      // Only a complete list shows that something is gone.
      onListed: () => {
        const vanished = [...this.kept.keys()].filter((key) => key.startsWith(prefix) && !listed.has(key));
        for (const key of vanished) this.change(key, undefined);
        listed.clear();
        this.options.onListed?.();
      },
    });
  }

  private change(key: string, now: Kept | undefined): void {
    const before = this.kept.get(key);
    if (now === before) return;
    this.put(key, now);
    try {
      this.options.onChange?.(key, now, before);
    } catch (error) {
      this.put(key, before);
      throw error;
    }
  }

  private put(key: string, value: Kept | undefined): void {
    if (value === undefined) this.kept.delete(key);
    else this.kept.set(key, value);
  }
}
