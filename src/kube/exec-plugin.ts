import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { isatty } from 'node:tty';
import type { ClusterEntry, ExecEntry } from './kubeconfig.ts';

/** The `status` of an ExecCredential. The certificate and key are PEM text. */
export interface ExecCredential {
  token?: string;
  clientCertificateData?: string;
  clientKeyData?: string;
  expirationTimestamp?: string;
}

/** Long enough for a person to log in through a browser. */
const TIMEOUT_MINUTES = 5;
const CLUSTER_EXTENSION = 'client.authentication.k8s.io/exec';

/** A credential with no expiry lasts until the server refuses it. */
export function hasExpired({ expirationTimestamp = '' }: ExecCredential): boolean {
  return Date.parse(expirationTimestamp) <= Date.now();
}

/** Runs a kubeconfig's credential plugin. Its prompts and complaints go to our standard error, as under kubectl. */
export async function runExecPlugin(
  exec: ExecEntry,
  cluster: ClusterEntry,
  signal: AbortSignal,
): Promise<ExecCredential> {
  const interactive = exec.interactiveMode !== 'Never' && isatty(0);
  const plugin = `the exec plugin "${exec.command}"`;
  if (exec.interactiveMode === 'Always' && !interactive) throw new Error(`${plugin} needs a terminal`);

  const spec = { interactive, cluster: exec.provideClusterInfo ? clusterInfo(cluster) : undefined };
  const env = {
    ...process.env,
    ...Object.fromEntries((exec.env ?? []).map(({ name, value }) => [name, value])),
    KUBERNETES_EXEC_INFO: JSON.stringify({ apiVersion: exec.apiVersion, kind: 'ExecCredential', spec }),
  };
  const child = spawn(exec.command, exec.args ?? [], {
    env,
    stdio: [interactive ? 'inherit' : 'ignore', 'pipe', 'inherit'],
    signal,
    killSignal: 'SIGKILL',
  });
  const output: Buffer[] = [];
  child.stdout.on('data', (chunk: Buffer) => output.push(chunk));

  let timer: NodeJS.Timeout | undefined;
  const failure = await new Promise<string | undefined>((resolve) => {
    timer = setTimeout(() => resolve(`did not finish within ${TIMEOUT_MINUTES} minutes`), TIMEOUT_MINUTES * 60_000);
    child.on('close', (status, killedBy) => resolve(status === 0 ? undefined : `failed (${status ?? killedBy})`));
    child.on('error', ({ code }: NodeJS.ErrnoException) =>
      resolve(code === 'ENOENT' ? `is not installed. ${exec.installHint ?? ''}` : `could not run (${code})`),
    );
  });
  clearTimeout(timer);
  child.kill('SIGKILL');
  child.stdout.destroy();
  if (failure) throw new Error(`${plugin} ${failure}`);
  return readCredential(plugin, Buffer.concat(output).toString());
}

function clusterInfo(cluster: ClusterEntry): object {
  const authorityFile = cluster['certificate-authority'];
  return {
    server: cluster.server,
    'tls-server-name': cluster['tls-server-name'],
    'insecure-skip-tls-verify': cluster['insecure-skip-tls-verify'],
    'certificate-authority-data':
      cluster['certificate-authority-data'] || (authorityFile && readFileSync(authorityFile, 'base64')),
    'proxy-url': cluster['proxy-url'],
    config: cluster.extensions?.find(({ name }) => name === CLUSTER_EXTENSION)?.extension,
  };
}

function readCredential(plugin: string, output: string): ExecCredential {
  let status: ExecCredential | null | undefined;
  try {
    status = (JSON.parse(output.trim()) as { status?: ExecCredential | null }).status;
  } catch {
    // The parser's message would quote the credential.
    throw new Error(`${plugin} did not print JSON`);
  }
  if (!status?.token && !(status?.clientCertificateData && status.clientKeyData)) {
    throw new Error(`${plugin} gave neither a token nor a certificate with its key`);
  }
  return status;
}
