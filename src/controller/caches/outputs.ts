import { createHash } from 'node:crypto';
import { ANNOTATION, LAST_APPLIED, MANAGED_BY_LABEL, MANAGER } from '../../api/names.ts';
import type { DataKind, DataObject, StringMap } from '../../api/types.ts';
import type { ObjectRef } from '../../engine/sources/locate.ts';
import { sortedKeys } from '../../formats/data.ts';
import { CONFIG_MAP, keyOf, SECRET, WriteThroughCache } from '../../kube/index.ts';
import type { KubeObject, ObjectMeta, OwnerReference } from '../../kube/index.ts';
import { MultiMap } from '../multi-map.ts';
import { watchSettings, type Runtime, type Watch } from '../runtime.ts';

export const DATA_RESOURCES = { ConfigMap: CONFIG_MAP, Secret: SECRET };

export type RawObject = DataObject & KubeObject;

/** What is remembered of a ConfigMap or Secret: a digest, never the data. */
export interface Output extends ObjectRef {
  uid: string;
  resourceVersion: string;
  type: string | undefined;
  immutable: boolean;
  deleting: boolean;
  /** Unkeyed, so it must not leave the process. */
  digest: string;
  labels: StringMap;
  /** Without kubectl's last-applied annotation, which is a copy of the data. */
  annotations: StringMap;
  hadLastApplied: boolean;
  ownerReferences: OwnerReference[] | undefined;
  finalizers: string[] | undefined;
  /** The field manager, other than ours, that wrote it last. */
  rival: string | undefined;
}

export const ownerOf = (output: Output): string | undefined => output.annotations[ANNOTATION.layer];
export const environmentOf = (output: Output): string | undefined => output.annotations[ANNOTATION.environment];

export function contentDigest({ type, data = {}, binaryData = {} }: DataObject): string {
  const hash = createHash('sha256').update(type ?? '');
  for (const map of [data, binaryData]) {
    for (const key of sortedKeys(map)) hash.update(`\n${key} ${map[key]?.length ?? 0} `).update(map[key] ?? '');
    hash.update('\n\n');
  }
  return hash.digest('base64');
}

export function summarise(
  kind: DataKind,
  metadata: ObjectMeta,
  content: Pick<Output, 'digest' | 'type' | 'immutable'>,
): Output {
  const { [LAST_APPLIED]: lastApplied, ...annotations } = metadata.annotations ?? {};
  const others = (metadata.managedFields ?? []).filter(({ manager }) => manager !== MANAGER);
  return {
    kind,
    namespace: metadata.namespace!,
    name: metadata.name,
    uid: metadata.uid!,
    resourceVersion: metadata.resourceVersion!,
    type: content.type,
    immutable: content.immutable,
    deleting: metadata.deletionTimestamp !== undefined,
    digest: content.digest,
    labels: metadata.labels ?? {},
    annotations,
    hadLastApplied: lastApplied !== undefined,
    ownerReferences: metadata.ownerReferences,
    finalizers: metadata.finalizers,
    rival: others.sort((a, b) => (a.time ?? '').localeCompare(b.time ?? '')).at(-1)?.manager,
  };
}

function summariseObject(kind: DataKind, object: RawObject): Output {
  return summarise(kind, object.metadata, {
    digest: contentDigest(object),
    type: object.type,
    immutable: object.immutable === true,
  });
}

/** Every object that carries our label, whichever layer it belongs to. */
export class OutputCache {
  readonly watches: Watch[];
  private readonly caches: Record<DataKind, WriteThroughCache<RawObject, Output>>;
  private readonly byOwnerAndNamespace = new MultiMap<Output>();
  private readonly namespacesByOwner = new MultiMap<string>();
  private readonly awaitingRestart = new MultiMap<Output>();

  constructor(
    private readonly runtime: Runtime,
    onChange: (now: Output | undefined, before: Output | undefined, ours: boolean) => void,
  ) {
    const cache = (kind: DataKind): WriteThroughCache<RawObject, Output> =>
      new WriteThroughCache<RawObject, Output>(runtime.client, DATA_RESOURCES[kind], {
        ...watchSettings(runtime, DATA_RESOURCES[kind]),
        namespaces: runtime.settings.watchNamespaces,
        labelSelector: `${MANAGED_BY_LABEL}=${MANAGER}`,
        transform: (object) => summariseObject(kind, object),
        onChange: (now, before, ours) => {
          this.index(before, 'delete');
          this.index(now, 'add');
          onChange(now, before, ours);
        },
      });
    this.caches = { ConfigMap: cache('ConfigMap'), Secret: cache('Secret') };
    this.watches = Object.values(this.caches).flatMap(({ reflectors }) => reflectors);
  }

  get(ref: ObjectRef): Output | undefined {
    return this.caches[ref.kind].get(keyOf(ref));
  }

  ownedBy(layer: string, namespace: string): Output[] {
    return [...this.byOwnerAndNamespace.get(`${layer}/${namespace}`)];
  }

  namespacesOf(layer: string): ReadonlySet<string> {
    return this.namespacesByOwner.get(layer);
  }

  pendingRestarts(namespace: string): Output[] {
    return [...this.awaitingRestart.get(namespace)];
  }

  through(ref: ObjectRef, request: () => Promise<Output | undefined>): Promise<Output | undefined> {
    return this.caches[ref.kind].through(keyOf(ref), request);
  }

  /** Reads the object anew, ours or not. */
  async refresh(ref: ObjectRef): Promise<Output | undefined> {
    let found: Output | undefined;
    await this.through(ref, async () => {
      const object = await this.runtime.client.get<RawObject>(DATA_RESOURCES[ref.kind], ref);
      found = object && summariseObject(ref.kind, object);
      return found?.labels[MANAGED_BY_LABEL] === MANAGER ? found : undefined;
    });
    return found;
  }

  /** Changes metadata only, on the condition that the object is as last seen. A null removes an annotation. */
  async patch(
    output: Output,
    metadata: { annotations: Record<string, string | null>; ownerReferences?: OwnerReference[] },
  ): Promise<void> {
    await this.through(output, async () => {
      const patch = { metadata: { ...metadata, resourceVersion: output.resourceVersion } };
      const reply = await this.runtime.client.mergePatch(DATA_RESOURCES[output.kind], output, patch, {
        metadataOnly: true,
      });
      return summarise(output.kind, reply.metadata, output);
    });
  }

  async delete(output: Output): Promise<void> {
    const { uid, resourceVersion } = output;
    await this.through(
      output,
      async () =>
        void (await this.runtime.client.delete(DATA_RESOURCES[output.kind], output, { uid, resourceVersion })),
    );
  }

  private index(output: Output | undefined, change: 'add' | 'delete'): void {
    const owner = output && ownerOf(output);
    if (!output || owner === undefined) return;
    const key = `${owner}/${output.namespace}`;
    this.byOwnerAndNamespace[change](key, output);
    this.namespacesByOwner[this.byOwnerAndNamespace.get(key).size > 0 ? 'add' : 'delete'](owner, output.namespace);
    if (output.annotations[ANNOTATION.restartPending]) this.awaitingRestart[change](output.namespace, output);
  }
}
