import { existsSync, readFileSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { load, type YAMLException } from 'js-yaml';
import { KubeconfigError, toError } from './errors.ts';

export interface ClusterEntry {
  server: string;
  'certificate-authority'?: string;
  'certificate-authority-data'?: string;
  'insecure-skip-tls-verify'?: boolean;
  'tls-server-name'?: string;
  'proxy-url'?: string;
  extensions?: { name: string; extension?: unknown }[] | null;
}

export interface ExecEntry {
  apiVersion?: string;
  command: string;
  args?: string[] | null;
  env?: { name: string; value: string }[] | null;
  installHint?: string;
  interactiveMode?: 'Never' | 'IfAvailable' | 'Always';
  provideClusterInfo?: boolean;
}

export interface UserEntry {
  token?: string;
  tokenFile?: string;
  username?: string;
  'client-certificate'?: string;
  'client-certificate-data'?: string;
  'client-key'?: string;
  'client-key-data'?: string;
  'as-uid'?: string;
  'as-groups'?: string[];
  'as-user-extra'?: Record<string, string[]>;
  'auth-provider'?: { name?: string; config?: Record<string, string> };
  exec?: ExecEntry;
}

interface ContextEntry {
  cluster?: string;
  user?: string;
  namespace?: string;
}

interface KubeconfigFile {
  'current-context'?: string;
  clusters?: { name: string; cluster?: ClusterEntry }[];
  users?: { name: string; user?: UserEntry }[];
  contexts?: { name: string; context?: ContextEntry }[];
}

/** One context with everything it refers to. Its paths are absolute. */
export interface Context {
  /** Undefined inside a pod. */
  name: string | undefined;
  cluster: ClusterEntry;
  user: UserEntry;
  namespace: string;
}

export interface ContextOptions {
  kubeconfig?: string;
  context?: string;
  env?: NodeJS.ProcessEnv;
  serviceAccountDir?: string;
}

const SERVICE_ACCOUNT_DIR = '/var/run/secrets/kubernetes.io/serviceaccount';

/** Chooses as kubectl does: the given file, else $KUBECONFIG's files, else ~/.kube/config, else the pod's account. */
export function loadContext(options: ContextOptions): Context {
  const env = options.env ?? process.env;
  const candidates = env.KUBECONFIG
    ? env.KUBECONFIG.split(delimiter).filter(Boolean)
    : [join(env.HOME ?? homedir(), '.kube', 'config')];
  const paths = options.kubeconfig ? [options.kubeconfig] : candidates.filter((path) => existsSync(path));
  const files = paths.map(readKubeconfig);
  const name = options.context || files.find((file) => file['current-context'])?.['current-context'];
  if (name) return selectContext(files, name, paths.join(', ') || candidates.join(', '));

  const pod = options.kubeconfig ? undefined : podContext(env, options.serviceAccountDir ?? SERVICE_ACCOUNT_DIR);
  if (pod) return pod;
  throw new KubeconfigError(
    paths.length > 0
      ? `${paths.join(', ')} sets no current context. Choose one with --context or "kubectl config use-context".`
      : `No cluster to connect to: there is no kubeconfig at ${candidates.join(' or ')}, and this is not a pod. ` +
          'Pass --kubeconfig or set KUBECONFIG.',
  );
}

/** Where files define the same name, the first wins. */
function selectContext(files: KubeconfigFile[], name: string, where: string): Context {
  const find = <T extends { name: string }>(what: string, wanted: string | undefined, entries: T[]): T => {
    const found = entries.find((entry) => entry.name === wanted);
    if (found) return found;
    const known = entries.map((entry) => entry.name).join(', ') || 'none';
    throw new KubeconfigError(`There is no ${what} "${wanted ?? ''}" in ${where}. Its ${what}s: ${known}.`);
  };
  const contexts = files.flatMap((file) => file.contexts ?? []);
  const clusters = files.flatMap((file) => file.clusters ?? []);
  const users = files.flatMap((file) => file.users ?? []);
  const context = find('context', name, contexts).context ?? {};
  const { cluster } = find('cluster', context.cluster, clusters);
  if (typeof cluster?.server !== 'string' || !URL.canParse(withScheme(cluster.server))) {
    throw new KubeconfigError(`The cluster "${context.cluster}" in ${where} needs a server URL.`);
  }
  return {
    name,
    cluster: { ...cluster, server: withScheme(cluster.server) },
    user: (context.user ? find('user', context.user, users).user : undefined) ?? {},
    namespace: context.namespace || 'default',
  };
}

function withScheme(server: string): string {
  return /^https?:\/\//i.test(server) ? server : `https://${server}`;
}

function readKubeconfig(path: string): KubeconfigFile {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new KubeconfigError(`Cannot read the kubeconfig ${path}: ${toError(error).message}`);
  }
  // Windows PowerShell's `>` writes UTF-16.
  if (bytes[0] === 0xfe && bytes[1] === 0xff && bytes.length % 2 === 0) bytes.swap16();
  const text = bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8');
  try {
    const file = (load(text, { json: true }) ?? {}) as KubeconfigFile;
    if (typeof file !== 'object') throw new TypeError('not a map');
    resolvePaths(file, dirname(resolve(path)));
    return file;
  } catch (error) {
    // The parser's message would quote the file, tokens and all.
    const line = (error as Partial<YAMLException>).mark?.line;
    throw new KubeconfigError(`${path}${line === undefined ? '' : `:${line + 1}`} is not a valid kubeconfig.`);
  }
}

/** Makes paths absolute, and drops those that inline data overrides. */
function resolvePaths(file: KubeconfigFile, folder: string): void {
  for (const { cluster } of file.clusters ?? []) {
    if (cluster?.['certificate-authority-data']) delete cluster['certificate-authority'];
    if (cluster?.['certificate-authority']) {
      cluster['certificate-authority'] = resolve(folder, cluster['certificate-authority']);
    }
  }
  for (const { user } of file.users ?? []) {
    if (user?.['client-certificate-data']) delete user['client-certificate'];
    if (user?.['client-key-data']) delete user['client-key'];
    for (const field of ['tokenFile', 'client-certificate', 'client-key'] as const) {
      if (user?.[field]) user[field] = resolve(folder, user[field]);
    }
    // A bare command is looked up in PATH.
    if (user?.exec && /[/\\]/.test(user.exec.command)) user.exec.command = resolve(folder, user.exec.command);
  }
}

function podContext(env: NodeJS.ProcessEnv, folder: string): Context | undefined {
  const { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port } = env;
  const tokenFile = join(folder, 'token');
  if (!host || !port || !existsSync(tokenFile)) return undefined;
  const namespaceFile = join(folder, 'namespace');
  return {
    name: undefined,
    cluster: {
      server: `https://${isIPv6(host) ? `[${host}]` : host}:${port}`,
      'certificate-authority': join(folder, 'ca.crt'),
    },
    user: { tokenFile },
    namespace:
      env.POD_NAMESPACE || (existsSync(namespaceFile) && readFileSync(namespaceFile, 'utf8').trim()) || 'default',
  };
}
