import { readFileSync } from 'node:fs';
import { Agent as HttpAgent, type OutgoingHttpHeaders } from 'node:http';
import { Agent as HttpsAgent, type RequestOptions } from 'node:https';
import { createSecureContext, type ConnectionOptions } from 'node:tls';
import type { KubeConfig } from '@kubernetes/client-node/dist/config.js';
import { KubeconfigError, toError } from './errors.ts';
import { loadContext, type Context, type ContextOptions } from './kubeconfig.ts';
import { hostOf, isLoopback, proxyFromEnv } from './proxy.ts';

/** All that a request needs in order to be let in, prepared once. */
export interface Session {
  headers: OutgoingHttpHeaders;
  agent: HttpAgent;
  tls: Pick<ConnectionOptions, 'secureContext' | 'servername' | 'rejectUnauthorized'>;
  /** Equal for sessions that can share connections. */
  tlsIdentity: string;
}

const REFRESH_MS = 60_000;
/** Shorter than the idle limits of common load balancers, which drop connections without a word. */
const IDLE_SOCKET_MS = 30_000;

/** Keeps a session for one context, and follows rotated tokens and certificates. */
export class Credentials {
  private library: KubeConfig | undefined;
  private libraryInput = '';
  private session: Session | undefined;
  private loading: Promise<Session> | undefined;
  private refreshAt = 0;

  constructor(
    private readonly context: Context,
    private readonly options: ContextOptions,
  ) {}

  /** Never waits once there is a session: the periodic refresh runs beside the requests. */
  current(): Session | Promise<Session> {
    if (!this.session) return this.load();
    // If this refresh fails and it matters, a 401 follows and `renew` reports the cause.
    if (performance.now() > this.refreshAt) this.load().catch(() => {});
    return this.session;
  }

  /** After a 401. Returns whether there is now something else to try. */
  async renew(rejected: Session): Promise<boolean> {
    if (this.session === rejected && !this.loading) this.library = undefined; // Forgets a plugin's cached token.
    const fresh = this.session === rejected ? await this.load() : await this.current();
    return fresh.headers.Authorization !== rejected.headers.Authorization || fresh.agent !== rejected.agent;
  }

  close(): void {
    this.session?.agent.destroy();
  }

  private load(): Promise<Session> {
    this.refreshAt = performance.now() + REFRESH_MS;
    this.loading ??= this.build()
      .then((session) => (this.session = session))
      .catch((error: unknown) => {
        if (error instanceof KubeconfigError) throw error;
        // A JSON error would quote the plugin's output, which holds the credential.
        const cause = error instanceof SyntaxError ? 'the exec plugin did not print JSON' : toError(error).message;
        throw new KubeconfigError(`Cannot get credentials for ${this.context.cluster.server}: ${cause.trim()}`);
      })
      .finally(() => (this.loading = undefined));
    return this.loading;
  }

  /** The context as its files now have it, unless it has come to mean another cluster. */
  private reread(): Context {
    if (!this.session || this.context.name === undefined) return this.context;
    const fresh = loadContext({ ...this.options, context: this.context.name });
    if (fresh.cluster.server === this.context.cluster.server) return fresh;
    throw new KubeconfigError(`The context "${this.context.name}" now names another server. Restart to use it.`);
  }

  private async build(): Promise<Session> {
    const context = this.reread();
    const server = new URL(context.cluster.server);
    const secure = server.protocol === 'https:';
    const proxy = context.cluster['proxy-url'] || proxyFromEnv(server, this.options.env ?? process.env);
    // Credentials never cross a network in the clear.
    const user = secure || isLoopback(hostOf(server)) ? context.user : {};

    const input = libraryInput({ ...context, user }, proxy);
    if (!this.library || input !== this.libraryInput) {
      const { KubeConfig } = await import('@kubernetes/client-node/dist/config.js');
      this.library = new KubeConfig();
      this.library.loadFromString(input);
      this.libraryInput = input;
    }
    const headers: OutgoingHttpHeaders = {};
    const applied: RequestOptions = { headers };
    await this.library.applyToHTTPSOptions(applied);
    if (user.tokenFile) headers.Authorization = `Bearer ${readFileSync(user.tokenFile, 'utf8').trim()}`;
    if (applied.auth) headers.Authorization ??= `Basic ${Buffer.from(applied.auth).toString('base64')}`;
    if (user['as-groups']) headers['Impersonate-Group'] = user['as-groups'];
    if (user['as-uid']) headers['Impersonate-Uid'] = user['as-uid'];

    const { ca, cert, key, servername, rejectUnauthorized } = applied;
    const tlsIdentity = [ca, cert, key, servername, rejectUnauthorized, proxy].map(String).join('\n');
    if (this.session?.tlsIdentity === tlsIdentity) return { ...this.session, headers };
    const pool = { keepAlive: true, timeout: IDLE_SOCKET_MS };
    const agent = proxy
      ? Object.assign(applied.agent as HttpAgent, { keepAlive: true })
      : new (secure ? HttpsAgent : HttpAgent)(pool);
    const tls: Session['tls'] = secure ? { secureContext: createSecureContext({ ca, cert, key }) } : {};
    if (servername) tls.servername = servername;
    if (rejectUnauthorized === false) tls.rejectUnauthorized = false;
    return { headers, agent, tls, tlsIdentity };
  }
}

/** A kubeconfig of this one context, with what the library would otherwise leave out. */
function libraryInput({ cluster, user }: Context, proxy: string | undefined): string {
  const execInfo = JSON.stringify({
    apiVersion: user.exec?.apiVersion,
    kind: 'ExecCredential',
    spec: { interactive: false, cluster: user.exec?.provideClusterInfo ? cluster : undefined },
  });
  const exec = user.exec && {
    ...user.exec,
    env: [...(user.exec.env ?? []), { name: 'KUBERNETES_EXEC_INFO', value: execInfo }],
  };
  // The library takes an http:// server only with this flag.
  const insecure = cluster['insecure-skip-tls-verify'] === true || /^http:/i.test(cluster.server);
  return JSON.stringify({
    'current-context': 'it',
    contexts: [{ name: 'it', context: { cluster: 'it', user: 'it' } }],
    clusters: [{ name: 'it', cluster: { ...cluster, 'proxy-url': proxy, 'insecure-skip-tls-verify': insecure } }],
    users: [{ name: 'it', user: { ...user, token: user.token?.trim(), exec } }],
  });
}
