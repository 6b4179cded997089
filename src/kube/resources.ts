/** Enough about a kind to build its URLs. */
export interface Resource {
  readonly apiVersion: string;
  readonly kind: string;
  readonly plural: string;
  readonly namespaced: boolean;
}

export interface OwnerReference {
  apiVersion: string;
  kind: string;
  name: string;
  uid: string;
  controller?: boolean;
  blockOwnerDeletion?: boolean;
}

export interface ObjectRef {
  name: string;
  namespace?: string;
}

export interface ObjectMeta extends ObjectRef {
  uid?: string;
  resourceVersion?: string;
  generation?: number;
  creationTimestamp?: string;
  deletionTimestamp?: string;
  labels?: Record<string, string>;
  annotations?: Record<string, string>;
  ownerReferences?: OwnerReference[];
  finalizers?: string[];
  managedFields?: { manager?: string; operation?: string; time?: string; subresource?: string; fieldsV1?: object }[];
}

export interface KubeObject {
  apiVersion?: string;
  kind?: string;
  metadata: ObjectMeta;
}

function resource(apiVersion: string, kind: string, namespaced = true): Resource {
  return { apiVersion, kind, plural: `${kind.toLowerCase()}s`, namespaced };
}

export const CONFIG_MAP = resource('v1', 'ConfigMap');
export const SECRET = resource('v1', 'Secret');
export const NAMESPACE = resource('v1', 'Namespace', false);
export const EVENT = resource('v1', 'Event');
export const LEASE = resource('coordination.k8s.io/v1', 'Lease');
export const DEPLOYMENT = resource('apps/v1', 'Deployment');
export const STATEFUL_SET = resource('apps/v1', 'StatefulSet');
export const DAEMON_SET = resource('apps/v1', 'DaemonSet');
export const CONTROLLER_REVISION = resource('apps/v1', 'ControllerRevision');
export const CRD = resource('apiextensions.k8s.io/v1', 'CustomResourceDefinition', false);

/** `namespace/name`, or the bare name of a cluster-scoped object. */
export function keyOf({ namespace, name }: ObjectRef): string {
  return namespace ? `${namespace}/${name}` : name;
}

export function parseKey(key: string): ObjectRef {
  const slash = key.indexOf('/');
  return slash < 0 ? { name: key } : { namespace: key.slice(0, slash), name: key.slice(slash + 1) };
}

/** False for text that would address something else in a URL: an empty name means the whole collection. */
export function isAddressable(name: string): boolean {
  return !/^\.{0,2}$|[/%]/.test(name);
}

function segment(name: string): string {
  if (!isAddressable(name)) throw new Error(`${JSON.stringify(name)} is not a valid Kubernetes name`);
  return encodeURIComponent(name);
}

export function collectionPath({ apiVersion, plural, namespaced }: Resource, namespace?: string): string {
  const scope = namespaced && namespace !== undefined ? `/namespaces/${segment(namespace)}` : '';
  return `${apiVersion.includes('/') ? '/apis' : '/api'}/${apiVersion}${scope}/${plural}`;
}

export function objectPath(resource: Resource, { namespace, name }: ObjectRef): string {
  return `${collectionPath(resource, namespace ?? '')}/${segment(name)}`;
}
