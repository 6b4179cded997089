import { ANNOTATION, MANAGED_BY_LABEL, MANAGER } from '../../api/names.ts';
import type { StringMap } from '../../api/types.ts';
import { revisionName, SNAPSHOT_VERSION, type Snapshot } from '../../engine/promotion/revision.ts';
import { canonicalJson, parseJson } from '../../formats/json.ts';
import { CONTROLLER_REVISION, keyOf, WriteThroughCache, type KubeObject } from '../../kube/index.ts';
import { MultiMap } from '../multi-map.ts';
import { watchSettings, type Runtime, type Watch } from '../runtime.ts';
import { shortHash } from '../short-hash.ts';

/** Milliseconds since 1970. The revision with the latest `live` is the environment's live one. */
export interface Stay {
  first: number;
  live: number;
  /** Since when it has been ready there without a break. Kept only where a gate depends on it. */
  ready?: number;
}

export interface StoredRevision {
  namespace: string;
  name: string;
  uid: string;
  resourceVersion: string;
  layer: string;
  id: string;
  crdUid: string | undefined;
  created: number;
  stays: ReadonlyMap<string, Stay>;
  /** Only on a tombstone. */
  abandoned: string[];
}

interface RawRevision extends KubeObject {
  revision?: number;
  /** The snapshot is text, so that the API server keeps it byte for byte. */
  data?: { version?: number; snapshot?: string };
}

/** Not a revision: it lists the outputs that a deleted layer had no right to delete, so that nobody does later. */
const TOMBSTONE = 'abandoned';

function objectName(layer: string, id: string): string {
  const readable = layer.replace(/[/.]/g, '-').slice(0, 100);
  return `${readable}-${shortHash(layer)}-${id}`;
}

/**
 * The API server escapes these characters when it applies any patch, and then refuses the patch for having changed
 * the immutable `data`. Escaped beforehand, the JSON means the same.
 */
function patchProof(json: string): string {
  return json.replace(/[<>&\u2028\u2029]/g, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function summarise({ metadata }: KubeObject): StoredRevision {
  const { namespace = '', name, uid = '', resourceVersion = '', annotations = {} } = metadata;
  let record: { created?: number; environments?: Record<string, Stay>; abandoned?: string[] } = {};
  try {
    record = { ...(JSON.parse(annotations[ANNOTATION.record] ?? '{}') as object) };
  } catch {
    // A damaged record reads as a revision that was never live, which promotes nothing.
  }
  const [layer = '', crdUid] = [annotations[ANNOTATION.layer], annotations[ANNOTATION.crdUid]];
  const stays = new Map(Object.entries(record.environments ?? {}));
  return {
    namespace,
    name,
    uid,
    resourceVersion,
    layer,
    id: name.slice(name.lastIndexOf('-') + 1),
    crdUid,
    created: record.created ?? 0,
    stays,
    abandoned: record.abandoned ?? [],
  };
}

/** The stored revisions' records. Their content is fetched only for an environment that is held at one. */
export class RevisionStore {
  readonly watches: Watch[];
  private readonly cache: WriteThroughCache<KubeObject, StoredRevision>;
  private readonly byLayer = new MultiMap<StoredRevision>();

  constructor(
    private readonly runtime: Runtime,
    onForeignChange: (layer: string) => void,
  ) {
    this.cache = new WriteThroughCache(runtime.client, CONTROLLER_REVISION, {
      ...watchSettings(runtime, CONTROLLER_REVISION),
      namespaces: [runtime.namespace],
      labelSelector: `${MANAGED_BY_LABEL}=${MANAGER}`,
      metadataOnly: true,
      transform: summarise,
      onChange: (now, before, ours) => {
        if (before) this.byLayer.delete(before.layer, before);
        if (now) this.byLayer.add(now.layer, now);
        if (!ours) onForeignChange((now ?? before)!.layer);
      },
    });
    this.watches = this.cache.reflectors;
  }

  /** Newest first. */
  of(layer: string): StoredRevision[] {
    return [...this.byLayer.get(layer)].filter(({ id }) => id !== TOMBSTONE).sort((a, b) => b.created - a.created);
  }

  /** Undefined if it is gone, damaged, or in a form that this release does not know. */
  async load(revision: StoredRevision): Promise<Snapshot | undefined> {
    const { data } = (await this.runtime.client.get<RawRevision>(CONTROLLER_REVISION, revision)) ?? {};
    try {
      const snapshot =
        data?.version === SNAPSHOT_VERSION ? (parseJson(data.snapshot!) as unknown as Snapshot) : undefined;
      return snapshot && revisionName(snapshot) === revision.id ? snapshot : undefined;
    } catch {
      return undefined;
    }
  }

  async create(
    layer: string,
    snapshot: Snapshot,
    stays: ReadonlyMap<string, Stay>,
    crdUid: string | undefined,
  ): Promise<void> {
    const created = Math.max(Date.now(), (this.of(layer)[0]?.created ?? 0) + 1);
    const annotations = { [ANNOTATION.crdUid]: crdUid ?? '', ...recordOf(created, stays) };
    await this.store(layer, revisionName(snapshot), annotations, {
      revision: created,
      data: { version: SNAPSHOT_VERSION, snapshot: patchProof(canonicalJson(snapshot)) },
    });
  }

  /** Hashes of the UIDs of the outputs that are left alone for good. */
  abandoned(layer: string): string[] {
    return this.tombstone(layer)?.abandoned ?? [];
  }

  async setAbandoned(layer: string, abandoned: string[]): Promise<void> {
    const tombstone = this.tombstone(layer);
    const annotations = { [ANNOTATION.record]: canonicalJson({ abandoned }) };
    if (this.abandoned(layer).join() === abandoned.join()) return;
    if (!tombstone)
      return this.store(layer, TOMBSTONE, annotations, { revision: 0, data: { version: SNAPSHOT_VERSION } });
    return abandoned.length > 0 ? this.annotate(tombstone, annotations) : this.delete(tombstone);
  }

  record(revision: StoredRevision, stays: ReadonlyMap<string, Stay>): Promise<void> {
    return this.annotate(revision, recordOf(revision.created, stays));
  }

  async delete(revision: StoredRevision): Promise<void> {
    const { uid, resourceVersion } = revision;
    await this.cache.through(
      keyOf(revision),
      async () => void (await this.runtime.client.delete(CONTROLLER_REVISION, revision, { uid, resourceVersion })),
    );
  }

  private tombstone(layer: string): StoredRevision | undefined {
    return this.cache.get(`${this.runtime.namespace}/${objectName(layer, TOMBSTONE)}`);
  }

  private async store(
    layer: string,
    id: string,
    records: StringMap,
    content: Omit<RawRevision, 'metadata'>,
  ): Promise<void> {
    const { client, namespace } = this.runtime;
    const metadata = {
      namespace,
      name: objectName(layer, id),
      labels: { [MANAGED_BY_LABEL]: MANAGER },
      annotations: { [ANNOTATION.layer]: layer, ...records },
    };
    await this.cache.through(keyOf(metadata), async () =>
      summarise(await client.create(CONTROLLER_REVISION, { metadata, ...content }, { metadataOnly: true })),
    );
  }

  private async annotate(revision: StoredRevision, annotations: StringMap): Promise<void> {
    const patch = { metadata: { resourceVersion: revision.resourceVersion, annotations } };
    await this.cache.through(keyOf(revision), async () =>
      summarise(await this.runtime.client.mergePatch(CONTROLLER_REVISION, revision, patch, { metadataOnly: true })),
    );
  }
}

function recordOf(created: number, stays: ReadonlyMap<string, Stay>): Record<string, string> {
  return { [ANNOTATION.record]: canonicalJson({ created, environments: Object.fromEntries(stays) }) };
}
