// Reads a live cluster with the user's own permissions, and never writes to it. Offline commands do not load this file.
import { LAYER_RESOURCE, PROFILE_RESOURCE } from '../api/names.ts';
import { abridge } from '../api/plural.ts';
import type { ConfigLayer, DataKind, DataObject, EnvironmentProfile, Manifest, Namespace } from '../api/types.ts';
import { layerKey, namespaceOf, objectKey, Workspace, type ObjectRef, type Query } from '../engine/index.ts';
import {
  CONFIG_MAP,
  connect,
  hasStatus,
  KubeconfigError,
  NAMESPACE,
  SECRET,
  type KubeClient,
  type Resource,
} from '../kube/index.ts';
import { CliError } from './errors.ts';
import { warnOfHeld } from './held.ts';
import type { Inputs } from './inputs.ts';
import type { ClusterOptions, InputOptions } from './options.ts';
import { Progress, tell } from './terminal.ts';

export const DATA_RESOURCES: Record<DataKind, Resource> = { ConfigMap: CONFIG_MAP, Secret: SECRET };
export const FORBIDDEN = Symbol('forbidden');
const IN_FLIGHT = 16;

export async function orForbidden<T>(request: Promise<T>): Promise<T | typeof FORBIDDEN> {
  try {
    return await request;
  } catch (error) {
    if (hasStatus(error, 403)) return FORBIDDEN;
    throw error;
  }
}

export async function fetchEach<T, R>(items: readonly T[], fetch: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const progress = new Progress('Reading object');
  const queue = items.entries();
  const work = async (): Promise<void> => {
    for (const [index, item] of queue) {
      results[index] = await fetch(item);
      progress.update(results.length, items.length);
    }
  };
  await Promise.all(Array.from({ length: IN_FLIGHT }, work)).finally(() => progress.end());
  return results;
}

export async function withCluster<T>(options: ClusterOptions, work: (client: KubeClient) => Promise<T>): Promise<T> {
  const client = await connect({ kubeconfig: options.kubeconfig, context: options.context });
  try {
    return await work(client);
  } finally {
    client.close();
  }
}

export function openCluster(options: InputOptions, asked: Query): Promise<Inputs> {
  return withCluster(options, async (client) => {
    const inputs = await readInputs(client, options, asked);
    if (
      options.clusterName === undefined &&
      namesClusters(inputs.workspace.environments.all.map(({ profile }) => profile))
    ) {
      tell('warning: some profiles live in certain clusters only, and all of them are shown. Pass --cluster-name.');
    }
    warnOfHeld(inputs.workspace, inputs.query);
    return inputs;
  }).catch((error: unknown) => {
    throw error instanceof KubeconfigError ? new CliError(`${error.message} To read files instead, pass -f.`) : error;
  });
}

export async function readInputs(client: KubeClient, options: InputOptions, asked: Query): Promise<Inputs> {
  const named = asked.layers?.flatMap((name) => (name.includes('/') ? name.split('/', 1) : [])) ?? [];
  const namespace =
    asked.namespace ?? (options.allNamespaces || named.length > 0 ? undefined : client.defaultNamespace);
  const query = { ...asked, namespace };
  const { manifests, seesAllNamespaces } = await readSpecs(client, namespace === undefined ? named : [namespace]);
  return { workspace: await withSources(client, manifests, query, options), query, seesAllNamespaces };
}

export function namesClusters(manifests: Manifest[]): boolean {
  return manifests.some((manifest) => manifest.kind === 'EnvironmentProfile' && manifest.spec?.clusters);
}

/** Layers, profiles and namespaces. Where the user may not list all layers, those in `homes` and their bases. */
export async function readSpecs(
  client: KubeClient,
  homes: string[],
  unapplied: ConfigLayer[] = [],
): Promise<{ manifests: Manifest[]; seesAllNamespaces: boolean }> {
  const profiles = await orForbidden(client.list<EnvironmentProfile>(PROFILE_RESOURCE)).catch((error: unknown) => {
    if (!hasStatus(error, 404)) throw error;
    throw new CliError(`Laminate's CRDs are not installed at ${client.server}. Install them, or work offline with -f.`);
  });
  if (profiles === FORBIDDEN)
    throw new CliError('you may not list EnvironmentProfiles, which rendering needs. Ask for that permission.');
  const layers = await readLayers(client, homes, unapplied);
  const all = await orForbidden(client.list<Namespace>(NAMESPACE));
  const namespaces = all === FORBIDDEN ? await readNamedNamespaces(client, [...layers, ...unapplied], profiles) : all;
  return { manifests: [...profiles, ...layers, ...namespaces], seesAllNamespaces: all !== FORBIDDEN };
}

async function readLayers(client: KubeClient, homes: string[], unapplied: ConfigLayer[]): Promise<ConfigLayer[]> {
  const all = await orForbidden(client.list<ConfigLayer>(LAYER_RESOURCE));
  if (all !== FORBIDDEN) return all;
  const lists = await fetchEach([...new Set(homes)], (namespace) =>
    orForbidden(client.list<ConfigLayer>(LAYER_RESOURCE, { namespace })),
  );
  if (homes.length === 0 || lists.includes(FORBIDDEN)) {
    throw new CliError(
      `you may not list ConfigLayers in ${homes.join(', ') || 'all namespaces'}. Choose yours with -n.`,
    );
  }
  const layers = (lists as ConfigLayer[][]).flat();
  const pending = [...layers, ...unapplied];
  const asked = new Set(pending.map(layerKey));
  for (const layer of pending) {
    for (const { name, namespace = namespaceOf(layer) } of layer.spec?.extends ?? []) {
      if (asked.has(`${namespace}/${name}`)) continue;
      asked.add(`${namespace}/${name}`);
      const base = await orForbidden(client.get<ConfigLayer>(LAYER_RESOURCE, { namespace, name }));
      if (base === FORBIDDEN) tell(`warning: you may not read the base ${namespace}/${name}, so it counts as missing.`);
      else if (base) for (const list of [layers, pending]) list.push(base);
    }
  }
  return layers;
}

async function readNamedNamespaces(
  client: KubeClient,
  layers: ConfigLayer[],
  profiles: EnvironmentProfile[],
): Promise<Namespace[]> {
  tell('warning: you may not list namespaces, so targets that depend on their labels may be missing.');
  const names = new Set([
    ...profiles.flatMap(({ spec }) => spec?.namespaces?.names ?? []),
    ...layers.flatMap((layer) => [
      namespaceOf(layer),
      ...(layer.spec?.targets?.namespaces?.names ?? []),
      ...outputNamespaces(layer),
    ]),
  ]);
  const found = await fetchEach([...names], async (name): Promise<Namespace | undefined> => {
    const namespace = await orForbidden(client.get<Namespace>(NAMESPACE, { name }));
    return namespace === FORBIDDEN ? { kind: 'Namespace', metadata: { name } } : namespace;
  });
  return found.filter((namespace) => namespace !== undefined);
}

export function outputNamespaces({ status }: ConfigLayer): string[] {
  return status?.outputs?.flatMap(({ namespace }) => namespace ?? []) ?? [];
}

/** Fetches only the Secrets and ConfigMaps that the query reads, and that are not among the manifests. */
export async function withSources(
  client: KubeClient,
  manifests: Manifest[],
  query: Query,
  options: InputOptions,
): Promise<Workspace> {
  const settings = { cluster: options.clusterName, live: true };
  const given = new Set(manifests.map(({ kind, metadata }) => objectKey({ ...metadata, kind } as ObjectRef)));
  const refs = new Workspace(manifests, settings).sources(query).filter((ref) => !given.has(objectKey(ref)));
  const { objects, unreadable } = await fetchSources(client, refs);
  return new Workspace([...manifests, ...objects], { ...settings, unreadable });
}

export async function fetchSources(
  client: KubeClient,
  refs: ObjectRef[],
): Promise<{ objects: DataObject[]; unreadable: ObjectRef[] }> {
  const found = await fetchEach(refs, (ref) => orForbidden(client.get<DataObject>(DATA_RESOURCES[ref.kind], ref)));
  const unreadable = refs.filter((_, index) => found[index] === FORBIDDEN);
  if (unreadable.length > 0) {
    const names = unreadable.map(({ kind, namespace, name }) => `${kind} ${namespace}/${name}`);
    tell(`warning: you may not read ${abridge(names)}, so the values from there are unknown.`);
  }
  return { objects: found.filter((object) => typeof object === 'object'), unreadable };
}
