import { GROUP, LAYER_RESOURCE, PROFILE_RESOURCE } from '../../api/names.ts';
import { ApiError, ConnectionError, NAMESPACE, type KubeClient } from '../../kube/index.ts';

/** Throws, with words that `explainTrouble` can pass on, if the cluster lacks what the operator needs to start. */
export async function preflight(
  client: KubeClient,
  operatorNamespace: string,
  watched: string | undefined,
  signal: AbortSignal,
): Promise<void> {
  for (const resource of [LAYER_RESOURCE, PROFILE_RESOURCE]) {
    await client.pages(resource, { namespace: watched, pageSize: 1, metadataOnly: true, signal }).next();
  }
  if (!(await client.get(NAMESPACE, { name: operatorNamespace }, { metadataOnly: true, signal }))) {
    throw new Error(
      `The operator's namespace "${operatorNamespace}" does not exist. Create it, or set --operator-namespace.`,
    );
  }
}

/** One plain sentence on why a read, or a write of the operator's own objects, failed. */
export function explainTrouble(error: Error): string {
  if (error instanceof ConnectionError) return `The API server cannot be reached: ${error.message}`;
  if (!(error instanceof ApiError)) return error.message;
  if (error.status === 404 && error.message.includes(`/apis/${GROUP}/`)) {
    return 'The CRDs for ConfigLayer and EnvironmentProfile are not installed. Install them with: kubectl apply -k crds';
  }
  const denial = /User "[^"]*" cannot \w+ resource "[^"]*" in API group "[^"]*"( in the namespace "[^"]*")?/.exec(
    error.serverMessage,
  )?.[0];
  if (error.status === 403 && denial)
    return `A permission is missing: ${denial}. Grant it in the operator's RBAC roles.`;
  return error.status === 401
    ? 'The API server refuses our credentials. Check the kubeconfig or the service account.'
    : error.message;
}
