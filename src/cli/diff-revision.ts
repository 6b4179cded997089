// Compares an environment's ConfigMaps and Secrets with what a stored revision renders.
import { ANNOTATION, MANAGED_BY_LABEL, MANAGER } from '../api/names.ts';
import type { ConfigLayer } from '../api/types.ts';
import { Hydrator } from '../engine/hydrator.ts';
import { layerKey, namespaceOf, objectKey, sourceObjectOf, Workspace, type Rendering } from '../engine/index.ts';
import { Targeting } from '../engine/placement/targets.ts';
import { restoreSnapshot, revisionName, SNAPSHOT_VERSION, type Snapshot } from '../engine/promotion/revision.ts';
import type { ReadSource } from '../engine/sources/locate.ts';
import { parseJson } from '../formats/json.ts';
import { CONTROLLER_REVISION, type KubeClient, type KubeObject } from '../kube/index.ts';
import { fetchSources, FORBIDDEN, orForbidden, readSpecs } from './cluster.ts';
import { compareRendered } from './diff-cluster.ts';
import type { Comparison } from './diff-output.ts';
import { CliError } from './errors.ts';
import type { PromotionOptions } from './promotion.ts';

/** Where the shipped manifests install the operator. */
const USUAL_NAMESPACE = 'laminate-system';

interface StoredRevision extends KubeObject {
  data?: { version?: number; snapshot?: string };
}

/** Undefined after errors, which have been told. */
export async function compareWithRevision(
  client: KubeClient,
  layer: ConfigLayer,
  revision: string,
  options: PromotionOptions,
): Promise<Comparison[] | undefined> {
  const snapshot = await readSnapshot(client, layer, revision, options.operatorNamespace);
  // The revision may extend a base that the live layer has dropped.
  const bases = snapshot.layers.slice(0, -1).map(({ metadata: { name, namespace } }) => ({ name, namespace }));
  const then = snapshot.layers.at(-1)!;
  const { manifests } = await readSpecs(
    client,
    [namespaceOf(layer)],
    [{ ...then, spec: { ...then.spec, extends: bases } }],
  );
  const workspace = new Workspace(manifests, { cluster: options.clusterName, live: true });
  const isHere = ({ environments }: Workspace['worlds'][number]): boolean =>
    environments.all.some((each) => each.name === options.environment && environments.isLocal(each));
  const world = workspace.worlds.find(isHere) ?? workspace.worlds[0]!;

  const { home } = workspace.place(layer);
  const { problems, ...recipe } = restoreSnapshot(snapshot, home, world);
  const hydrator = new Hydrator(recipe);
  const targets = new Targeting(hydrator.layer, world, hydrator.needsEnvironment)
    .all()
    .filter(({ environment }) => problems.length === 0 && environment?.name === options.environment);
  const refs = new Map(targets.flatMap((each) => hydrator.sourcesOf(each, home)).map((ref) => [objectKey(ref), ref]));
  const { objects, unreadable } = await fetchSources(client, [...refs.values()]);
  const sources = new Map<string, ReturnType<ReadSource>>(unreadable.map((ref) => [objectKey(ref), 'unknown']));
  for (const object of objects) {
    const { name, namespace = '' } = object.metadata;
    sources.set(objectKey({ kind: object.kind, namespace, name }), sourceObjectOf(object));
  }
  const renderings = targets.map((target): Rendering => {
    const { objects, problems } = hydrator.render(target, home, (ref) => sources.get(objectKey(ref)));
    return { layer: hydrator.layer, target, overrides: [], objects, problems };
  });
  const query = { layers: [layerKey(layer)], environments: [options.environment] };
  const rendered = { renderings, problems: [...problems, ...renderings.flatMap((each) => each.problems)] };
  return compareRendered(client, { workspace, query }, rendered, workspace, false);
}

async function readSnapshot(
  client: KubeClient,
  layer: ConfigLayer,
  revision: string,
  operatorNamespace: string | undefined,
): Promise<Snapshot> {
  const list = (namespace: string | undefined): Promise<KubeObject[] | typeof FORBIDDEN> =>
    orForbidden(
      client.list(CONTROLLER_REVISION, {
        namespace,
        labelSelector: `${MANAGED_BY_LABEL}=${MANAGER}`,
        metadataOnly: true,
      }),
    );
  let stored = await list(operatorNamespace);
  if (stored === FORBIDDEN && operatorNamespace === undefined) stored = await list(USUAL_NAMESPACE);
  if (stored === FORBIDDEN) {
    throw new CliError(
      `you may not list the ControllerRevisions in ${operatorNamespace ?? USUAL_NAMESPACE}. If the operator runs elsewhere, pass --operator-namespace.`,
    );
  }
  for (const { metadata } of stored) {
    if (metadata.annotations?.[ANNOTATION.layer] !== layerKey(layer) || !metadata.name.endsWith(`-${revision}`))
      continue;
    const snapshot = snapshotOf(await client.get<StoredRevision>(CONTROLLER_REVISION, metadata), revision);
    if (snapshot) return snapshot;
  }
  throw new CliError(`no readable copy of ${revision} was found.`);
}

/** The name is a hash of the content, so a damaged or planted object does not pass. */
function snapshotOf(stored: StoredRevision | undefined, revision: string): Snapshot | undefined {
  if (stored?.data?.version !== SNAPSHOT_VERSION) return undefined;
  try {
    const snapshot = parseJson(stored.data.snapshot!) as unknown as Snapshot;
    return revisionName(snapshot) === revision ? snapshot : undefined;
  } catch {
    return undefined;
  }
}
