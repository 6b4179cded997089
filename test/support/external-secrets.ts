import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { binary, moduleSource } from '../controlplane/binaries.ts';
import type { ControlPlane } from '../controlplane/index.ts';
import { spawnTied } from '../controlplane/processes.ts';

/**
 * Installs External Secrets Operator's CRDs and starts it as the admin, listening on no port. The first call builds it.
 * It ends with this process at the latest, and `plane.log('external-secrets')` is what it printed.
 */
export async function startExternalSecrets(plane: ControlPlane, flags: string[] = []) {
  const program = binary('external-secrets');
  const source = moduleSource('external-secrets', 'github.com/external-secrets/external-secrets');
  await plane.kubectl(['apply', '--server-side', '-f', join(source, 'deploy/crds/bundle.yaml')]);
  await plane.kubectl(['wait', '--for=condition=Established', '--timeout=60s', 'crd', '--all']);
  const output = openSync(join(plane.dir, 'external-secrets.log'), 'a');
  const env = { ...process.env, KUBECONFIG: plane.kubeconfig };
  const child = spawnTied(program, ['--metrics-addr=0', ...flags], { output, env });
  closeSync(output);
  return child;
}
