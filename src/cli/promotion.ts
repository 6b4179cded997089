// What history, approve, rollback and unpin share.
import { LAYER_RESOURCE } from '../api/names.ts';
import { didYouMean } from '../api/near-name.ts';
import { abridge } from '../api/plural.ts';
import type { ConfigLayer, EnvironmentStatus } from '../api/types.ts';
import { layerKey, namespaceOf, type Workspace } from '../engine/index.ts';
import { aimedAt, revisionName, takeSnapshot } from '../engine/promotion/revision.ts';
import { parseKey, type KubeClient } from '../kube/index.ts';
import { FORBIDDEN, orForbidden } from './cluster.ts';
import { isSound } from './diff-renders.ts';
import { CliError, UsageError } from './errors.ts';
import { openInputs } from './inputs.ts';
import type { ClusterOptions } from './options.ts';
import { print } from './terminal.ts';

export interface PromotionOptions extends ClusterOptions {
  namespace?: string;
  environment: string;
  filename?: string[];
  clusterName?: string;
  output?: 'text' | 'json';
  operatorNamespace?: string;
  to?: string;
  print?: boolean;
  yes?: boolean;
}

export async function readLayer(client: KubeClient, name: string, options: PromotionOptions): Promise<ConfigLayer> {
  const ref = { namespace: options.namespace ?? client.defaultNamespace, ...parseKey(name) };
  const layer = await client.get<ConfigLayer>(LAYER_RESOURCE, ref);
  if (layer) return layer;
  const all = await orForbidden(client.list<ConfigLayer>(LAYER_RESOURCE));
  const known = all === FORBIDDEN ? [] : all;
  const homes = known.filter(({ metadata }) => metadata.name === ref.name).map(namespaceOf);
  const neighbours = known.filter((each) => namespaceOf(each) === ref.namespace).map(({ metadata }) => metadata.name);
  const advice =
    homes.length > 0
      ? `It is in ${abridge(homes)}: pass that with -n.`
      : didYouMean(ref.name, neighbours) || 'Choose another namespace with -n.';
  throw new UsageError(`there is no ConfigLayer "${ref.name}" in the namespace ${ref.namespace}. ${advice}`.trimEnd());
}

export function environmentStatus(layer: ConfigLayer, name: string): EnvironmentStatus {
  const all = layer.status?.environments ?? [];
  const found = all.find((each) => each.name === name);
  if (found) return found;
  const names = all.map((each) => each.name);
  const advice =
    didYouMean(name, names) || (names.length > 0 ? `It has: ${names.join(', ')}.` : 'Is the operator running?');
  throw new UsageError(`${layerKey(layer)} reports no environment "${name}". ${advice}`.trimEnd());
}

export function revisionOf(workspace: Workspace, layer: ConfigLayer): string {
  const { lineage, home } = workspace.place(layer);
  return revisionName(takeSnapshot(lineage.layers, aimedAt(layer, home, workspace.worlds[0]!)));
}

export async function revisionInFiles(name: string, options: PromotionOptions): Promise<string> {
  const inputs = await openInputs({
    ...options,
    layer: [name],
    environment: options.environment ? [options.environment] : undefined,
  });
  const [layer, other] = inputs.workspace.selectLayers(inputs.query);
  if (other) throw new UsageError(`several layers are named ${name}. Choose one with -n.`);
  if (!(await isSound(inputs, layer ? inputs.workspace.place(layer).lineage.problems : [])) || !layer) {
    throw new CliError('the revision cannot be worked out until these errors are mended.');
  }
  return revisionOf(inputs.workspace, layer);
}

export function printAnnotation(key: string, revision: string): void {
  print(`${key}: ${revision}\n`);
}

/** A null removes the annotation. */
export async function annotate(
  client: KubeClient,
  { metadata }: ConfigLayer,
  key: string,
  revision: string | null,
): Promise<void> {
  // Not the operator's field manager, and not one of kubectl's, whose fields Flux removes.
  await client
    .with({ fieldManager: 'laminate-cli' })
    .mergePatch(LAYER_RESOURCE, metadata, { metadata: { uid: metadata.uid, annotations: { [key]: revision } } });
}
