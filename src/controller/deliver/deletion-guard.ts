import { LAYER_RESOURCE, PROFILE_RESOURCE } from '../../api/names.ts';
import { CRD, NAMESPACE, parseKey, type KubeObject } from '../../kube/index.ts';
import { LAYER_CRD, namespaceInfo, type ClusterView } from '../caches/cluster-view.ts';
import { isSame } from '../is-same.ts';
import type { Runtime } from '../runtime.ts';
import { NotYet } from './failure.ts';

const METADATA = { metadataOnly: true };

/** Each watch can lag by itself, so nothing is deleted on the caches' word alone. */
export class DeletionGuard {
  private readonly reads = new Map<string, Promise<unknown>>();

  constructor(
    private readonly runtime: Runtime,
    private readonly view: ClusterView,
  ) {}

  /**
   * Reads afresh all that a deletion was decided on, and throws NotYet if the caches differ. Returns the UID of the
   * CRD, under which alone things may be deleted, or undefined if it is going away.
   */
  async confirm(layerKey: string, namespace?: string): Promise<string | undefined> {
    const { client } = this.runtime;
    const { view } = this;
    const readCrd = async (): Promise<string | undefined> => {
      const crd = await client.get(CRD, { name: LAYER_CRD }, METADATA);
      return crd?.metadata.deletionTimestamp ? undefined : crd?.metadata.uid;
    };
    if ((await this.shared('crd', readCrd)) === undefined) return undefined;
    const [layer, profiles, space] = await Promise.all([
      this.shared(layerKey, () => client.get(LAYER_RESOURCE, parseKey(layerKey), METADATA)),
      this.shared('profiles', () => client.list(PROFILE_RESOURCE, METADATA)),
      namespace === undefined ? undefined : client.get(NAMESPACE, { name: namespace }, METADATA),
    ]);
    const matches = (
      object: KubeObject | undefined,
      cached: { uid: string; generation: number } | undefined,
    ): boolean => object?.metadata.uid === cached?.uid && object?.metadata.generation === cached?.generation;
    const current =
      matches(layer, view.layers.get(layerKey)) &&
      profiles.length === view.profiles.store.size &&
      profiles.every((profile) => matches(profile, view.profiles.get(profile.metadata.name))) &&
      (namespace === undefined || isSame(space && namespaceInfo(space), view.namespace(namespace)));
    if (!current) throw new NotYet();
    // Again, and last: deleting the CRD deletes every layer, and may have begun meanwhile.
    return readCrd();
  }

  /** When a thousand outputs go at once, their callers share one request. */
  private shared<T>(key: string, read: () => Promise<T>): Promise<T> {
    if (!this.reads.has(key))
      this.reads.set(
        key,
        read().finally(() => this.reads.delete(key)),
      );
    return this.reads.get(key) as Promise<T>;
  }
}
