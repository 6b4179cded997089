export const GROUP = 'laminate.dev';
export const VERSION = 'v1alpha1';
export const API_VERSION = `${GROUP}/${VERSION}`;

export const LAYER_RESOURCE = {
  apiVersion: API_VERSION,
  kind: 'ConfigLayer',
  plural: 'configlayers',
  namespaced: true,
};
export const PROFILE_RESOURCE = {
  apiVersion: API_VERSION,
  kind: 'EnvironmentProfile',
  plural: 'environmentprofiles',
  namespaced: false,
};

export const MANAGED_BY_LABEL = 'app.kubernetes.io/managed-by';
export const MANAGER = 'laminate';
export const LAST_APPLIED = 'kubectl.kubernetes.io/last-applied-configuration';

/** What an output records about itself. Stored in clusters, so these names never change. */
export const ANNOTATION = {
  layer: `${GROUP}/layer`,
  environment: `${GROUP}/environment`,
  deletionPolicy: `${GROUP}/deletion-policy`,
  /** Set by a user on an existing object, to hand it to a layer. */
  adopt: `${GROUP}/adopt`,
  crdUid: `${GROUP}/crd-uid`,
  /** `namespace/name`. A copy of an output carries the original's, and so is never taken for one. */
  writtenAs: `${GROUP}/written-as`,
  cluster: `${GROUP}/cluster`,
  /** Hashes of the layers whose outputs fed this one. */
  madeFrom: `${GROUP}/made-from`,
  shard: `${GROUP}/shard`,
  digest: `${GROUP}/digest`,
  ownLabels: `${GROUP}/labels`,
  ownAnnotations: `${GROUP}/annotations`,
  restartPending: `${GROUP}/restart-pending`,
  /** On a workload's pod template: the changes that it was last restarted for. */
  restartedFor: `${GROUP}/restarted-for`,
  /** On a stored revision: when it was live and ready in each environment. */
  record: `${GROUP}/record`,
} as const;

/** Layer annotations, each followed by an environment's name. */
export const APPROVED_PREFIX = `approved.${GROUP}/`;
export const PINNED_PREFIX = `pinned.${GROUP}/`;
