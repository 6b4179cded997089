import { ANNOTATION, MANAGED_BY_LABEL, MANAGER } from '../../api/names.ts';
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
}

interface RawRevision extends KubeObject {
  revision?: number;
  /** The snapshot is text, so that the API server keeps it byte for byte. */
  data?: { version?: number; snapshot?: string };
}

function objectName(layer: string, id: string): string {
  const readable = layer.replace(/[/.]/g, '-').slice(0, 100);
  return `${readable}-${shortHash(layer)}-${id}`;
}

function summarise({ metadata }: KubeObject): StoredRevision {
  const { namespace = '', name, uid = '', resourceVersion = '', annotations = {} } = metadata;
  let record: { created?: number; environments?: Record<string, Stay> } = {};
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
    return [...this.byLayer.get(layer)].sort((a, b) => b.created - a.created);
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
    const annotations = { [ANNOTATION.layer]: layer, [ANNOTATION.crdUid]: crdUid ?? '', ...recordOf(created, stays) };
    const metadata = {
      namespace: this.runtime.namespace,
      name: objectName(layer, revisionName(snapshot)),
      labels: { [MANAGED_BY_LABEL]: MANAGER },
      annotations,
    };
    const object: RawRevision = {
      metadata,
      revision: created,
      data: { version: SNAPSHOT_VERSION, snapshot: canonicalJson(snapshot) },
    };
    await this.cache.through(keyOf(metadata), async () =>
      summarise(await this.runtime.client.create(CONTROLLER_REVISION, object, { metadataOnly: true })),
    );
  }

  async record(revision: StoredRevision, stays: ReadonlyMap<string, Stay>): Promise<void> {
    const patch = {
      metadata: { resourceVersion: revision.resourceVersion, annotations: recordOf(revision.created, stays) },
    };
    await this.cache.through(keyOf(revision), async () =>
      summarise(await this.runtime.client.mergePatch(CONTROLLER_REVISION, revision, patch, { metadataOnly: true })),
    );
  }

  async delete(revision: StoredRevision): Promise<void> {
    const { uid, resourceVersion } = revision;
    await this.cache.through(
      keyOf(revision),
      async () => void (await this.runtime.client.delete(CONTROLLER_REVISION, revision, { uid, resourceVersion })),
    );
  }
}

function recordOf(created: number, stays: ReadonlyMap<string, Stay>): Record<string, string> {
  return { [ANNOTATION.record]: canonicalJson({ created, environments: Object.fromEntries(stays) }) };
}
