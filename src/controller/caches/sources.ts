import { ANNOTATION, MANAGED_BY_LABEL, MANAGER } from '../../api/names.ts';
import { objectKey, sourceObjectOf, type ObjectRef, type SourceObject } from '../../engine/sources/locate.ts';
import { Reflector } from '../../kube/index.ts';
import { MultiMap } from '../multi-map.ts';
import { isWatched, watchSettings, type Runtime, type Watch } from '../runtime.ts';
import { DATA_RESOURCES, type RawObject } from './outputs.ts';

export interface Source extends SourceObject {
  /** Set if it is itself an output: the layer that wrote it, and the hashes of what fed that. */
  writtenBy?: { layer: string; madeFrom: string[] };
}

/**
 * Holds the objects that some layer reads, and no others. The rest of the cluster's Secrets and ConfigMaps pass by
 * as metadata events and are forgotten.
 */
export class SourceCache<Reader> {
  readonly watches: Watch[];
  private readonly fetched = new Map<string, Promise<Source | undefined>>();
  private readonly readers = new MultiMap<Reader>();
  private readonly interests = new Map<Reader, string[]>();

  constructor(
    private readonly runtime: Runtime,
    private readonly notify: (reader: Reader) => void,
  ) {
    this.watches = (['ConfigMap', 'Secret'] as const).flatMap((kind) =>
      (runtime.settings.watchNamespaces ?? [undefined]).map(
        (namespace) =>
          new Reflector(runtime.client, DATA_RESOURCES[kind], {
            ...watchSettings(runtime, DATA_RESOURCES[kind]),
            namespace,
            labelSelector: `${MANAGED_BY_LABEL}!=${MANAGER}`,
            metadataOnly: true,
            skipList: true,
            onEvent: (_type, { metadata }) =>
              this.changed(objectKey({ kind, namespace: metadata.namespace!, name: metadata.name })),
            onListed: () => {
              const prefix = namespace === undefined ? `${kind}/` : `${kind}/${namespace}/`;
              for (const key of this.readers.keys()) if (key.startsWith(prefix)) this.changed(key);
            },
          }),
      ),
    );
  }

  /** Replaces the objects that a reader hears about. Call it before reading them, so that no change is missed. */
  follow(reader: Reader, refs: ObjectRef[]): void {
    const keys = new Set(refs.map(objectKey));
    for (const key of keys) this.readers.add(key, reader);
    for (const key of this.interests.get(reader) ?? []) {
      if (!keys.has(key)) this.readers.delete(key, reader);
      if (this.readers.get(key).size === 0) this.fetched.delete(key);
    }
    if (keys.size > 0) this.interests.set(reader, [...keys]);
    else this.interests.delete(reader);
  }

  changed(key: string): void {
    this.fetched.delete(key);
    for (const reader of this.readers.get(key)) this.notify(reader);
  }

  read(ref: ObjectRef): Promise<Source | undefined> {
    const key = objectKey(ref);
    let source = this.fetched.get(key);
    if (!source) {
      this.fetched.set(key, (source = this.fetch(ref)));
      source.catch(() => this.fetched.get(key) === source && this.fetched.delete(key));
    }
    return source;
  }

  private async fetch(ref: ObjectRef): Promise<Source | undefined> {
    // What is not watched would go stale in silence.
    const object = isWatched(this.runtime, ref.namespace)
      ? await this.runtime.client.get<RawObject>(DATA_RESOURCES[ref.kind], ref)
      : undefined;
    if (!object) return undefined;
    const {
      [ANNOTATION.layer]: layer,
      [ANNOTATION.madeFrom]: madeFrom,
      [ANNOTATION.writtenAs]: writtenAs,
    } = object.metadata.annotations ?? {};
    const isOutput = layer !== undefined && writtenAs === `${ref.namespace}/${ref.name}`;
    return {
      ...sourceObjectOf({ ...object, kind: ref.kind }),
      writtenBy: isOutput ? { layer, madeFrom: madeFrom?.split(',') ?? [] } : undefined,
    };
  }
}
