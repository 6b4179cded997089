import type { ConfigLayer, EnvironmentProfile, Manifest, NamespaceSet } from '../api/types.ts';
import { withDroppedNulls } from './dropped-nulls.ts';
import { Environments } from './placement/environments.ts';
import { assumedNamespace, type NamespaceInfo } from './placement/selectors.ts';
import { layerKey, namespaceOf, type World } from './placement/world.ts';
import { objectKey, sourceObjectOf, type SourceObject } from './sources/locate.ts';

/** Manifests sorted by kind. Of two with one name, the later wins, as it would when applied. */
export class SortedManifests {
  readonly layers = new Map<string, ConfigLayer>();
  readonly profiles = new Map<string, EnvironmentProfile>();
  readonly namespaces = new Map<string, NamespaceInfo>();
  readonly objects = new Map<string, SourceObject>();

  /** With `assumeNamespaces`, one that a profile or layer names is taken to exist. */
  constructor(manifests: Iterable<Manifest>, assumeNamespaces: boolean) {
    for (const manifest of manifests) this.add(manifest);
    if (!assumeNamespaces) return;
    const layers = [...this.layers.values()];
    const sets: (NamespaceSet | undefined)[] = [
      { names: layers.map(namespaceOf) },
      ...layers.map(({ spec }) => spec?.targets?.namespaces),
      ...[...this.profiles.values()].flatMap(({ spec }) => [spec?.namespaces, spec?.allowLayersFrom]),
    ];
    for (const name of sets.flatMap((set) => set?.names ?? [])) {
      if (!this.namespaces.has(name)) this.namespaces.set(name, assumedNamespace(name));
    }
  }

  /** One world for each cluster that the profiles name, or for the one given. */
  worlds(cluster: string | undefined): World[] {
    const named = new Set([...this.profiles.values()].flatMap(({ spec }) => spec?.clusters ?? []));
    const clusters = cluster !== undefined || named.size === 0 ? [cluster] : [...named].sort();
    let previous: Environments | undefined;
    return clusters.map((name) => ({
      environments: (previous = new Environments(this.profiles.values(), name, previous)),
      layer: (namespace, layer) => this.layers.get(`${namespace}/${layer}`),
      layersIn: (namespace) => [...this.layers.values()].filter((layer) => namespaceOf(layer) === namespace),
      namespace: (namespace) => this.namespaces.get(namespace),
      namespaces: () => this.namespaces.values(),
    }));
  }

  private add(manifest: Manifest): void {
    const { name, namespace = 'default', labels, annotations = {}, deletionTimestamp } = manifest.metadata;
    if (manifest.kind === 'ConfigLayer') this.layers.set(layerKey(manifest), withDroppedNulls(manifest));
    else if (manifest.kind === 'EnvironmentProfile') this.profiles.set(name, withDroppedNulls(manifest));
    else if (manifest.kind !== 'Namespace')
      this.objects.set(objectKey({ kind: manifest.kind, namespace, name }), sourceObjectOf(manifest));
    else
      this.namespaces.set(name, {
        name,
        labels: { ...labels, ...assumedNamespace(name).labels },
        annotations,
        terminating: deletionTimestamp !== undefined,
      });
  }
}
