import type { ConfigLayer } from '../../api/types.ts';
import type { Environments } from './environments.ts';
import { assumedNamespace, type NamespaceInfo } from './selectors.ts';

/** The live objects, whether from a cluster's caches or from manifests. */
export interface World {
  environments: Environments;
  layer(namespace: string, name: string): ConfigLayer | undefined;
  layersIn(namespace: string): Iterable<ConfigLayer>;
  namespace(name: string): NamespaceInfo | undefined;
  namespaces(): Iterable<NamespaceInfo>;
}

export const namespaceOf = (layer: ConfigLayer): string => layer.metadata.namespace ?? 'default';
export const layerKey = (layer: ConfigLayer): string => `${namespaceOf(layer)}/${layer.metadata.name}`;

/** The namespace whose rights a layer has. */
export function homeOf(namespace: string, world: World): NamespaceInfo {
  return world.namespace(namespace) ?? assumedNamespace(namespace);
}
