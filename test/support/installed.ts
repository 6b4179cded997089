import type { ControlPlane } from '../controlplane/index.ts';
import { OPERATOR_NAMESPACE, startOperator } from './operator.ts';

/** Stands in for a kubelet: runs one replica of an installed Deployment, with its arguments, variables and account. */
export async function runDeployment(
  plane: ControlPlane,
  name = 'laminate',
  namespace = OPERATOR_NAMESPACE,
  kubeconfigFor = (token: string) => plane.kubeconfigFor({ token }),
) {
  const { spec } = JSON.parse(await plane.kubectl(['get', 'deployment', name, '-n', namespace, '-o=json'])).spec
    .template;
  const token = await plane.kubectl(['create', 'token', spec.serviceAccountName, '-n', namespace]);
  const [{ args, env }] = spec.containers;
  const operator = await startOperator(kubeconfigFor(token.trim()), {
    flags: [...args.slice(1), `--operator-namespace=${namespace}`],
    env: Object.fromEntries(env.map(({ name, value }) => [name, value])),
  });
  await operator.idle();
  return operator;
}
