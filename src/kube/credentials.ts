import { readFileSync } from 'node:fs';
import { Agent as HttpAgent, type OutgoingHttpHeaders } from 'node:http';
import { Agent as HttpsAgent, type RequestOptions } from 'node:https';
import { checkServerIdentity, createSecureContext, type ConnectionOptions } from 'node:tls';
import { KubeconfigError, toError } from './errors.ts';
import { hasExpired, runExecPlugin, type ExecCredential } from './exec-plugin.ts';
import { loadContext, type Context, type ContextOptions, type UserEntry } from './kubeconfig.ts';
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
  /** What the exec plugin last gave, and the settings that it ran under. */
  private issued: { settings: string; credential: ExecCredential } | undefined;
  private readonly closing = new AbortController();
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
    if (this.session === rejected && !this.loading) this.issued = undefined;
    const fresh = this.session === rejected ? await this.load() : await this.current();
    return fresh.headers.Authorization !== rejected.headers.Authorization || fresh.agent !== rejected.agent;
  }

  close(): void {
    this.closing.abort();
    this.session?.agent.destroy();
  }

  private load(): Promise<Session> {
    this.refreshAt = performance.now() + REFRESH_MS;
    this.loading ??= this.build()
      .then((session) => (this.session = session))
      .catch((error: unknown) => {
        if (error instanceof KubeconfigError) throw error;
        const cause = toError(error).message;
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
    const user = secure || isLoopback(hostOf(server)) ? await this.resolveUser(context) : {};

    const { KubeConfig } = await import('@kubernetes/client-node/dist/config.js');
    const library = new KubeConfig();
    library.loadFromString(libraryInput({ ...context, user }, proxy));
    const headers = impersonation(user);
    const applied: RequestOptions = { headers };
    await library.applyToHTTPSOptions(applied);
    if (applied.auth) headers.Authorization ??= `Basic ${Buffer.from(applied.auth).toString('base64')}`;

    const { ca, cert, key, servername, rejectUnauthorized } = applied;
    const tlsIdentity = [ca, cert, key, servername, rejectUnauthorized, proxy].map(String).join('\n');
    if (this.session?.tlsIdentity === tlsIdentity) return { ...this.session, headers };
    const agent = proxy
      ? tuneProxyAgent(applied.agent as HttpsAgent, servername || hostOf(server))
      : new (secure ? HttpsAgent : HttpAgent)({ keepAlive: true, timeout: IDLE_SOCKET_MS });
    const tls: Session['tls'] = secure ? { secureContext: createSecureContext({ ca, cert, key }) } : {};
    if (servername) tls.servername = servername;
    if (rejectUnauthorized === false) tls.rejectUnauthorized = false;
    return { headers, agent, tls, tlsIdentity };
  }

  /** The user with a plain token or certificate, in place of whatever says how to get one. */
  private async resolveUser({ cluster, user: { exec, tokenFile, ...user } }: Context): Promise<UserEntry> {
    if (tokenFile) return { ...user, token: readFileSync(tokenFile, 'utf8') };
    const provider = user['auth-provider'];
    // Only kubectl refreshes this token, since a refresh token may work once, and must then be saved.
    if (provider?.name === 'oidc') return { token: provider.config?.['id-token'], ...user, 'auth-provider': undefined };
    const hasOwn = user.token || user.username || user['client-certificate'] || user['client-certificate-data'];
    if (!exec || hasOwn) return user;

    const settings = JSON.stringify([exec, cluster]);
    if (this.issued?.settings !== settings || hasExpired(this.issued.credential)) {
      this.issued = { settings, credential: await runExecPlugin(exec, cluster, this.closing.signal) };
    }
    const { token, clientCertificateData, clientKeyData } = this.issued.credential;
    const base64 = (pem: string | undefined): string | undefined => pem && Buffer.from(pem).toString('base64');
    return {
      ...user,
      token,
      'client-certificate-data': base64(clientCertificateData),
      'client-key-data': base64(clientKeyData),
    };
  }
}

function tuneProxyAgent(agent: HttpsAgent, host: string): HttpsAgent {
  // Through SOCKS, the certificate of an IP address would otherwise be checked against "localhost".
  agent.options.checkServerIdentity = (_, peer) => checkServerIdentity(host, peer);
  return Object.assign(agent, { keepAlive: true });
}

/** The library sends only the impersonated user's name. */
function impersonation(user: UserEntry): OutgoingHttpHeaders {
  const headers: OutgoingHttpHeaders = {};
  if (user['as-groups']) headers['Impersonate-Group'] = user['as-groups'];
  if (user['as-uid']) headers['Impersonate-Uid'] = user['as-uid'];
  for (const [key, values] of Object.entries(user['as-user-extra'] ?? {})) {
    headers[`Impersonate-Extra-${encodeURIComponent(key)}`] = values;
  }
  return headers;
}

/** A kubeconfig of this one context. */
function libraryInput({ cluster, user }: Context, proxy: string | undefined): string {
  // The library takes an http:// server only with this flag.
  const insecure = cluster['insecure-skip-tls-verify'] === true || /^http:/i.test(cluster.server);
  return JSON.stringify({
    'current-context': 'it',
    contexts: [{ name: 'it', context: { cluster: 'it', user: 'it' } }],
    clusters: [{ name: 'it', cluster: { ...cluster, 'proxy-url': proxy, 'insecure-skip-tls-verify': insecure } }],
    users: [{ name: 'it', user: { ...user, token: user.token?.trim() } }],
  });
}
