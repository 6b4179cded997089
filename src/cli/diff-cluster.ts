// Compares the cluster's ConfigMaps and Secrets with what manifests, or its own specs, render.
import { ANNOTATION, MANAGED_BY_LABEL, MANAGER } from '../api/names.ts';
import type { Problem } from '../api/problem.ts';
import type { ConfigLayer, DataKind, DataObject, Manifest, StringMap } from '../api/types.ts';
import {
  layerKey,
  namespaceOf,
  objectKey,
  sourceObjectOf,
  Workspace,
  type Query,
  type Rendering,
} from '../engine/index.ts';
import { conflictProblem } from '../engine/outputs/clashes.ts';
import { getKey } from '../formats/data.ts';
import type { KubeClient } from '../kube/index.ts';
import { warnOfAbsentNamespaces } from './absent-namespaces.ts';
import {
  DATA_RESOURCES,
  fetchEach,
  FORBIDDEN,
  namesClusters,
  orForbidden,
  outputNamespaces,
  readInputs,
  readSpecs,
  withCluster,
  withSources,
} from './cluster.ts';
import { compareGuards } from './diff-guards.ts';
import { compareObjects, type Placed } from './diff-objects.ts';
import type { Comparison, Diff } from './diff-output.ts';
import { isSound, placedObjects, renderAll } from './diff-renders.ts';
import { UsageError } from './errors.ts';
import { loadManifests } from './files.ts';
import { tellOfHeldElsewhere, warnOfHeld } from './held.ts';
import { checkNames, queryOf, requireManifests, whyUntargeted, type Inputs } from './inputs.ts';
import type { InputOptions } from './options.ts';

export function compareWithCluster(paths: string[], options: InputOptions): Promise<Diff | undefined> {
  return withCluster(options, async (client) => {
    const files = await loadManifests(paths, options.namespace ?? client.defaultNamespace);
    requireManifests(files, paths);
    const given = files.manifests;
    const unapplied = given.filter((manifest) => manifest.kind === 'ConfigLayer');
    const { manifests: live, seesAllNamespaces } = await readSpecs(
      client,
      [...unapplied.map(namespaceOf), ...(options.namespace ? [options.namespace] : [])],
      unapplied,
    );
    const manifests = [...live, ...given.map((manifest) => asApplied(manifest, live))];
    requireClusterName(manifests, options);
    const settings = { cluster: options.clusterName, live: true };
    const [now, planned] = [new Workspace(live, settings), new Workspace(manifests, settings)];
    const asked = queryOf(options);
    checkNames({ workspace: planned, query: asked, files });
    const query = { ...asked, layers: asked.layers ?? affectedLayers([now, planned], given) };
    const inputs = { workspace: await withSources(client, manifests, query, options), query, files, seesAllNamespaces };
    warnOfHeld(now, query);
    warnOfAbsentNamespaces(inputs, given);
    const comparisons = await compareWithOutputs(client, inputs, now, options.reveal === true);
    return (
      comparisons && { comparisons, guards: compareGuards(now, planned, asked), vacant: vacancy(comparisons, inputs) }
    );
  });
}

/** What the cluster's own specs have yet to change: all that a gate, a pin or a suspension holds back. */
export function compareWithSpecs(options: InputOptions): Promise<Diff | undefined> {
  return withCluster(options, async (client) => {
    const inputs = await readInputs(client, options, queryOf(options));
    const profiles = inputs.workspace.environments.all.map(({ profile }) => profile);
    requireClusterName(profiles, options);
    checkNames(inputs);
    warnOfAbsentNamespaces(inputs);
    const comparisons = await compareWithOutputs(client, inputs, inputs.workspace, options.reveal === true);
    if (!comparisons) return undefined;
    const vacant = vacancy(comparisons, inputs);
    if (!vacant && options.namespace === undefined) tellOfHeldElsewhere(inputs.workspace, inputs.query);
    return { comparisons, vacant };
  });
}

/** "No differences" would mislead where there was nothing to look at. */
function vacancy(comparisons: Comparison[], inputs: Inputs): string | undefined {
  const jobs = inputs.workspace.jobs(inputs.query);
  if (comparisons.length > 0 || jobs.some(({ target }) => !target.standIn)) return undefined;
  const names = [...new Set(jobs.map(({ target }) => target.environment?.name))];
  return names.length > 0 ? `no namespace was found for ${names.join(' or ')}.` : whyUntargeted(inputs);
}

function requireClusterName(manifests: Manifest[], { clusterName }: InputOptions): void {
  if (clusterName === undefined && namesClusters(manifests))
    throw new UsageError("some profiles live in certain clusters only. Pass the operator's --cluster-name.");
}

/** What `inputs` renders, against the objects in the cluster. `now` is the cluster's own specs. */
export function compareWithOutputs(
  client: KubeClient,
  inputs: Inputs,
  now: Workspace,
  reveal: boolean,
): Promise<Comparison[] | undefined> {
  return compareRendered(client, inputs, renderAll(inputs), now, reveal);
}

export async function compareRendered(
  client: KubeClient,
  inputs: Inputs,
  rendered: ReturnType<Workspace['render']>,
  now: Workspace,
  reveal: boolean,
): Promise<Comparison[] | undefined> {
  const renderings = rendered.renderings.filter(({ target }) => !target.standIn);

  const wanted = renderings.flatMap((rendering) => placedObjects([rendering]).map((object) => ({ object, rendering })));
  const problems = [...rendered.problems];
  const existing = await fetchEach(wanted, ({ object, rendering }) => readOutput(client, object, rendering, problems));
  if (!(await isSound(inputs, problems))) return undefined;
  const after = wanted.map(({ object }) => object);
  const before = [...existing.flat(), ...(await readLeftovers(client, now, inputs.query, after))];
  return [...compareObjects(before, after, reveal).values()];
}

/** Applying a Namespace or a layer keeps the labels and annotations that others gave it, such as a pin. */
function asApplied(manifest: Manifest, live: Manifest[]): Manifest {
  const { kind, metadata } = manifest;
  const isSame = (each: Manifest): boolean =>
    each.kind === kind &&
    each.metadata.name === metadata.name &&
    (kind === 'Namespace' || each.metadata.namespace === metadata.namespace);
  const old = kind === 'Namespace' || kind === 'ConfigLayer' ? live.find(isSame) : undefined;
  if (!old) return manifest;
  const labels = { ...old.metadata.labels, ...metadata.labels };
  return {
    ...manifest,
    metadata: { ...metadata, labels, annotations: { ...old.metadata.annotations, ...metadata.annotations } },
  };
}

/** The layers among the manifests, and those in the cluster that use one of the manifests. */
function affectedLayers(workspaces: Workspace[], given: Manifest[]): string[] {
  const keyOf = (kind: string, { name, namespace = '' }: Manifest['metadata']): string =>
    `${kind}/${namespace}/${name}`;
  const keys = new Set(given.map(({ kind, metadata }) => keyOf(kind, metadata)));
  const isGiven = ({ kind, metadata }: Manifest): boolean => keys.has(keyOf(kind, metadata));
  const isAffected = (workspace: Workspace, layer: ConfigLayer): boolean => {
    const { lineage, targets, hydrator, home } = workspace.place(layer);
    const uses = (target: Rendering['target']): boolean =>
      target.environment?.chain.some(isGiven) ||
      keys.has(keyOf('Namespace', target.namespace)) ||
      hydrator.sourcesOf(target, home).some((ref) => keys.has(keyOf(ref.kind, ref)));
    return lineage.layers.some(isGiven) || targets.some(uses);
  };
  return workspaces.flatMap((workspace) =>
    workspace.layers.filter((layer) => isAffected(workspace, layer)).map(layerKey),
  );
}

async function readOutput(
  client: KubeClient,
  wanted: Placed,
  { layer }: Rendering,
  problems: Problem[],
): Promise<Placed[]> {
  const object = await orForbidden(client.get<DataObject>(DATA_RESOURCES[wanted.kind], wanted));
  if (object === FORBIDDEN) return [{ ...wanted, unreadable: true }];
  if (!object) return [];
  const { annotations } = object.metadata;
  if (![annotations?.[ANNOTATION.layer], annotations?.[ANNOTATION.adopt]].includes(layerKey(layer))) {
    problems.push(
      conflictProblem(
        layer,
        wanted,
        `it exists and is not this layer's. To hand it over, annotate it ${ANNOTATION.adopt}=${layerKey(layer)}.`,
      ),
    );
  }
  return [placedOf(object, wanted)];
}

/** Outputs that the layers have now and would no longer want. Under Orphan they stay, so nothing changes. */
async function readLeftovers(client: KubeClient, now: Workspace, query: Query, wanted: Placed[]): Promise<Placed[]> {
  const layers = now.selectLayers(query);
  const namespaces = new Set([
    ...now.jobs(query).map(({ target }) => target.namespace.name),
    ...layers.flatMap(outputNamespaces),
  ]);
  const places = [...namespaces]
    .filter((namespace) => query.targetNamespaces?.includes(namespace) ?? true)
    .flatMap((namespace) => (['ConfigMap', 'Secret'] as DataKind[]).map((kind) => ({ kind, namespace })));
  const labelSelector = `${MANAGED_BY_LABEL}=${MANAGER}`;
  const lists = await fetchEach(places, ({ kind, namespace }) =>
    orForbidden(client.list<DataObject>(DATA_RESOURCES[kind], { namespace, labelSelector })),
  );
  const [owners, kept] = [new Set(layers.map(layerKey)), new Set(wanted.map(objectKey))];
  return lists
    .flatMap((list) => (list === FORBIDDEN ? [] : list))
    .filter(
      ({ metadata: { annotations } }) =>
        owners.has(annotations?.[ANNOTATION.layer] ?? '') && annotations?.[ANNOTATION.deletionPolicy] !== 'Orphan',
    )
    .map((object) => placedOf(object))
    .filter(
      (object) => !kept.has(objectKey(object)) && (query.environments?.includes(object.environment ?? '') ?? true),
    );
}

/** Labels and annotations that others added are not Laminate's to change, so they are left out. */
function placedOf(object: DataObject, wanted?: Placed): Placed {
  const { name, namespace = '', labels = {}, annotations = {} } = object.metadata;
  const own = (all: StringMap, record: string, desired: StringMap | undefined): StringMap => {
    const recorded = annotations[record]?.split(',') ?? [];
    return Object.fromEntries(
      Object.entries(all).filter(([key]) => recorded.includes(key) || getKey(desired, key) !== undefined),
    );
  };
  return {
    kind: object.kind,
    namespace,
    name,
    environment: wanted ? wanted.environment : annotations[ANNOTATION.environment],
    type: object.type,
    labels: own(labels, ANNOTATION.ownLabels, wanted?.labels),
    annotations: own(annotations, ANNOTATION.ownAnnotations, wanted?.annotations),
    data: new Map(sourceObjectOf(object).data),
    incomplete: false,
  };
}
