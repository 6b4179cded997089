// From a rendered object and what is in the cluster, to the object to write. No I/O.
import { ANNOTATION, API_VERSION, GROUP, MANAGED_BY_LABEL } from '../../api/names.ts';
import type { DataObject, StringMap } from '../../api/types.ts';
import { toManifest } from '../../engine/outputs/manifest.ts';
import type { RenderedObject } from '../../engine/outputs/render.ts';
import { TOKEN_TYPES } from '../../engine/placement/consent.ts';
import type { ObjectRef } from '../../engine/sources/locate.ts';
import { keyOf, type ObjectMeta, type OwnerReference } from '../../kube/index.ts';
import { contentDigest, ownerOf, type Output } from '../caches/outputs.ts';
import type { Runtime } from '../runtime.ts';
import type { Plan } from '../state.ts';

export interface Desired extends ObjectRef {
  manifest: DataObject;
  digest: string;
  restart: boolean;
  labels: StringMap;
  annotations: StringMap;
}

/** Annotations that are not ours to set or remove when an output is written. */
const CARRIED_OVER: string[] = [ANNOTATION.adopt, ANNOTATION.restartPending];

export function desire(
  object: RenderedObject,
  plan: Plan,
  environment: string | undefined,
  madeFrom: string[],
  runtime: Runtime,
): Desired {
  const manifest = toManifest(object, plan.layer.resource, environment);
  const digest = contentDigest(manifest);
  const { clusterName, layerSelector } = runtime.settings;
  const records = {
    [ANNOTATION.writtenAs]: keyOf(object),
    [ANNOTATION.crdUid]: plan.crdUid,
    [ANNOTATION.digest]: runtime.digestKey.sign(`${keyOf(object)} ${digest}`),
    [ANNOTATION.cluster]: clusterName,
    [ANNOTATION.shard]: layerSelector,
    [ANNOTATION.madeFrom]: madeFrom.join(','),
    [ANNOTATION.ownLabels]: Object.keys(object.labels).sort().join(','),
    [ANNOTATION.ownAnnotations]: Object.keys(object.annotations).sort().join(','),
  };
  const annotations = manifest.metadata.annotations!;
  for (const [key, value] of Object.entries(records)) if (value) annotations[key] = value;
  const { kind, namespace, name, restart } = object;
  return { kind, namespace, name, manifest, digest, restart, labels: manifest.metadata.labels!, annotations };
}

/** `knownUid` is that of the object that this layer wrote under this name, if this process remembers one. */
export function mayWrite(layer: string, current: Output, knownUid: string | undefined): boolean {
  const [owner, adopter] = [ownerOf(current), current.annotations[ANNOTATION.adopt]];
  if (TOKEN_TYPES.includes(current.type ?? '')) return false;
  const wasHandedOver = adopter !== undefined && adopter === owner;
  return owner === layer || adopter === layer || (current.uid === knownUid && !wasHandedOver);
}

export function ownerReferences({ layer }: Plan, namespace: string, current: OwnerReference[] = []): OwnerReference[] {
  const { metadata, spec } = layer.resource;
  const isLayers = ({ kind, apiVersion }: OwnerReference): boolean =>
    kind === 'ConfigLayer' && apiVersion.startsWith(`${GROUP}/`);
  const others = current.filter((reference) => !isLayers(reference));
  if (namespace !== metadata.namespace || spec?.deletionPolicy === 'Orphan') return others;
  if (current.length === others.length + 1 && current.some(({ uid }) => uid === layer.uid)) return current;
  const controller = !others.some((reference) => reference.controller);
  return [...others, { apiVersion: API_VERSION, kind: 'ConfigLayer', name: metadata.name, uid: layer.uid, controller }];
}

/** Ours over the current ones. What others added stays, and what we added earlier and no longer want goes. */
export function metadataFor(
  desired: Desired,
  current: Output | undefined,
  plan: Plan,
): ObjectMeta & { labels: StringMap; annotations: StringMap } {
  const { namespace, name } = desired;
  const listed = (key: string): string[] => current?.annotations[key]?.split(',') ?? [];
  const [ownLabels, ownAnnotations] = [listed(ANNOTATION.ownLabels), listed(ANNOTATION.ownAnnotations)];
  const foreign = (map: StringMap | undefined, isOurs: (key: string) => boolean): StringMap =>
    Object.fromEntries(Object.entries(map ?? {}).filter(([key]) => !isOurs(key)));
  const isRecord = (key: string): boolean => key.startsWith(`${GROUP}/`) && !CARRIED_OVER.includes(key);
  const annotations = {
    ...foreign(current?.annotations, (key) => isRecord(key) || ownAnnotations.includes(key)),
    ...desired.annotations,
  };
  if (!desired.restart) delete annotations[ANNOTATION.restartPending];
  return {
    namespace,
    name,
    labels: {
      ...foreign(current?.labels, (key) => key === MANAGED_BY_LABEL || ownLabels.includes(key)),
      ...desired.labels,
    },
    annotations,
    ownerReferences: ownerReferences(plan, namespace, current?.ownerReferences),
    finalizers: current?.finalizers,
  };
}

const keyIdOf = (signature: string | undefined): string | undefined => signature?.split('.')[0];

/** Whether the rendered content differs from what was last delivered, as opposed to what someone made of it since. */
export function isNewContent(desired: Desired, current: Output): boolean {
  const [recorded, wanted] = [current.annotations[ANNOTATION.digest], desired.annotations[ANNOTATION.digest]];
  if (recorded === undefined) return false;
  // Under a lost key the record says nothing.
  return keyIdOf(recorded) === keyIdOf(wanted) ? recorded !== wanted : current.digest !== desired.digest;
}

export function isUpToDate(desired: Desired, current: Output, plan: Plan): boolean {
  if (current.digest !== desired.digest || isNewContent(desired, current)) return false;
  const wanted = metadataFor(desired, current, plan);
  const equal = (a: StringMap, b: StringMap): boolean =>
    Object.keys(a).length === Object.keys(b).length &&
    Object.keys(a).every((key) => a[key] === b[key] || (key === ANNOTATION.digest && key in b));
  const uids = (references: OwnerReference[] = []): string => references.map(({ uid }) => uid).join();
  return (
    equal(wanted.labels, current.labels) &&
    equal(wanted.annotations, current.annotations) &&
    uids(wanted.ownerReferences) === uids(current.ownerReferences)
  );
}
