import { APPROVED_PREFIX, GROUP, LAYER_RESOURCE, PINNED_PREFIX, PROFILE_RESOURCE } from '../../api/names.ts';
import type { ConfigLayer, EnvironmentProfile, StringMap } from '../../api/types.ts';
import { withDroppedNulls } from '../../engine/dropped-nulls.ts';
import { Environments } from '../../engine/placement/environments.ts';
import { matchesSelector, type NamespaceInfo } from '../../engine/placement/selectors.ts';
import type { World } from '../../engine/placement/world.ts';
import { CRD, Informer, NAMESPACE, type KubeObject } from '../../kube/index.ts';
import { isSame } from '../is-same.ts';
import { parseSelector } from '../layer-selector.ts';
import { isWatched, watchSettings, type Runtime, type Watch } from '../runtime.ts';

export const LAYER_CRD = `${LAYER_RESOURCE.plural}.${GROUP}`;

export interface Watched<T extends ConfigLayer | EnvironmentProfile> {
  /** Identity and spec only. It stays the same object until the spec changes, since the engine caches by it. */
  resource: T;
  uid: string;
  generation: number;
  /** False for another shard's layer, which may still be a base here. */
  ours: boolean;
  deleting: boolean;
  /** The approval and pin annotations. */
  decisions: StringMap;
  /** Updated in place: a new status is not a change to reconcile. */
  status: T['status'];
  /** Replaced when what we last wrote is void: the object is new, or its status was wiped or set back. */
  statusEra: symbol;
}

export interface ViewListener {
  layerChanged(key: string): void;
  profilesChanged(): void;
  namespaceChanged(name: string): void;
  layerStatusChanged(): void;
}

/** Layers, profiles and namespaces, as the engine wants to see them. */
export class ClusterView implements World {
  readonly layers: Informer<ConfigLayer, Watched<ConfigLayer>>;
  readonly profiles: Informer<EnvironmentProfile, Watched<EnvironmentProfile>>;
  readonly watches: Watch[];
  private readonly spaces: Informer<KubeObject, NamespaceInfo>;
  private readonly crd: Informer<KubeObject, string>;
  private resolved: Environments | undefined;
  private profilesAreNew = true;

  constructor(
    private readonly runtime: Runtime,
    listener: ViewListener,
  ) {
    const { client, settings } = runtime;
    const selector = settings.layerSelector === undefined ? {} : parseSelector(settings.layerSelector)!;
    this.layers = new Informer(client, LAYER_RESOURCE, {
      ...watchSettings(runtime, LAYER_RESOURCE),
      namespaces: settings.watchNamespaces,
      pageSize: 100,
      transform: (layer: ConfigLayer, before?: Watched<ConfigLayer>) => {
        listener.layerStatusChanged();
        return watched(layer, before, matchesSelector(selector, layer.metadata.labels));
      },
      onChange: (key) => listener.layerChanged(key),
    });
    this.profiles = new Informer(client, PROFILE_RESOURCE, {
      ...watchSettings(runtime, PROFILE_RESOURCE),
      transform: (profile: EnvironmentProfile, before?: Watched<EnvironmentProfile>) => watched(profile, before, true),
      onChange: () => {
        this.profilesAreNew = true;
        listener.profilesChanged();
      },
    });
    this.spaces = new Informer(client, NAMESPACE, {
      ...watchSettings(runtime, NAMESPACE),
      metadataOnly: true,
      pageSize: 1000,
      transform: (namespace, before?: NamespaceInfo) => {
        const now = namespaceInfo(namespace);
        return !isWatched(runtime, now.name) ? undefined : before && isSame(now, before) ? before : now;
      },
      onChange: (name) => listener.namespaceChanged(name),
    });
    this.crd = new Informer(client, CRD, {
      ...watchSettings(runtime, CRD),
      metadataOnly: true,
      fieldSelector: `metadata.name=${LAYER_CRD}`,
      transform: ({ metadata }) => metadata.uid,
      onChange: () => listener.profilesChanged(),
    });
    this.watches = [this.layers, this.profiles, this.spaces, this.crd];
  }

  get environments(): Environments {
    if (this.profilesAreNew) {
      const profiles = [...this.profiles.store.values()].map(({ resource }) => resource);
      this.resolved = new Environments(profiles, this.runtime.settings.clusterName, this.resolved);
      this.profilesAreNew = false;
    }
    return this.resolved!;
  }

  get crdUid(): string | undefined {
    return this.crd.get(LAYER_CRD);
  }

  layer(namespace: string, name: string): ConfigLayer | undefined {
    return this.layers.get(`${namespace}/${name}`)?.resource;
  }

  *layersIn(namespace: string): Iterable<ConfigLayer> {
    for (const { resource } of this.layers.store.values())
      if (resource.metadata.namespace === namespace) yield resource;
  }

  namespace(name: string): NamespaceInfo | undefined {
    return this.spaces.get(name);
  }

  namespaces(): Iterable<NamespaceInfo> {
    return this.spaces.store.values();
  }
}

export function namespaceInfo({ metadata }: KubeObject): NamespaceInfo {
  const { name, labels = {}, annotations = {}, deletionTimestamp } = metadata;
  return { name, labels, annotations, terminating: deletionTimestamp !== undefined };
}

function watched<T extends ConfigLayer | EnvironmentProfile>(
  object: T,
  before: Watched<T> | undefined,
  ours: boolean,
): Watched<T> {
  const { name, namespace, uid = '', generation = 0, annotations = {}, deletionTimestamp } = object.metadata;
  const { spec, droppedNulls } = withDroppedNulls(object);
  const sameSpec =
    before?.uid === uid && before.generation === generation && isSame(droppedNulls, before.resource.droppedNulls);
  const resource = sameSpec
    ? before.resource
    : ({ kind: object.kind, metadata: { name, namespace }, spec, droppedNulls } as T);
  const decisions = Object.fromEntries(
    Object.entries(annotations).filter(([key]) => key.startsWith(APPROVED_PREFIX) || key.startsWith(PINNED_PREFIX)),
  );
  const isSameEra = before?.uid === uid && reportedGeneration(object) >= reportedGeneration(before);
  const now = {
    resource,
    uid,
    generation,
    ours,
    deleting: deletionTimestamp !== undefined,
    decisions,
    status: object.status,
    statusEra: isSameEra ? before.statusEra : Symbol(),
  };
  const unchanged =
    sameSpec &&
    isSameEra &&
    before.ours === ours &&
    before.deleting === now.deleting &&
    isSame(decisions, before.decisions);
  return unchanged ? Object.assign(before, { status: object.status }) : now;
}

function reportedGeneration({ status }: Pick<ConfigLayer | EnvironmentProfile, 'status'>): number {
  return status?.conditions?.length ? (status.observedGeneration ?? -1) : -1;
}
