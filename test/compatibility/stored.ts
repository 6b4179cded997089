import { LAYER_RESOURCE, PROFILE_RESOURCE } from '../../src/api/names.ts';
import { CONFIG_MAP, CONTROLLER_REVISION, DEPLOYMENT, NAMESPACE, SECRET } from '../../src/kube/index.ts';

/** In an order in which they can be restored. */
export const STORED_KINDS = [
  NAMESPACE,
  PROFILE_RESOURCE,
  LAYER_RESOURCE,
  CONFIG_MAP,
  SECRET,
  CONTROLLER_REVISION,
  DEPLOYMENT,
];
