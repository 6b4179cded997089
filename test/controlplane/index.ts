import { execFile, type ChildProcess } from 'node:child_process';
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringifyJson } from '../../src/formats/json.ts';
import { connect, pause, type KubeClient } from '../../src/kube/index.ts';
import { binary } from './binaries.ts';
import { freePorts, hasEnded, kill, spawnTied } from './processes.ts';

export interface ControlPlaneOptions {
  /** Runs kube-controller-manager with these, such as `garbagecollector`, `namespace` or `deployment`. */
  controllers?: string[];
  /** Static users besides `admin`. A token defaults to a random one, found in `tokens`. */
  users?: { name: string; groups?: string[]; token?: string }[];
  apiServerFlags?: string[];
}

export interface KubeconfigOptions {
  token?: string;
  /** Replaces the whole user entry. */
  user?: object;
  server?: string;
  /** More fields for the cluster entry. */
  cluster?: object;
  namespace?: string;
  /** Overwrites this file instead of making a new one. */
  path?: string;
}

const WRITE_VERBS = /verb="(POST|PUT|PATCH|APPLY|DELETE|DELETECOLLECTION)"/;
/** The API server writes these on its own. */
const HOUSEKEEPING =
  /group="(coordination|flowcontrol\.apiserver|networking|apiregistration|authentication|authorization)\.k8s\.io"/;

/** A real etcd and kube-apiserver on free loopback ports. They end with this process at the latest. */
export async function startControlPlane(options: ControlPlaneOptions = {}) {
  for (let attempt = 1; ; attempt++) {
    const plane = new ControlPlane(options);
    try {
      await plane.start();
      return plane;
    } catch (error) {
      await plane.stop();
      // Another process can take a port between our finding it free and the server binding it.
      if (attempt === 3 || !String(error).includes('address already in use')) throw error;
    }
  }
}

export class ControlPlane {
  /** A temporary folder, removed by `stop`. */
  readonly dir = mkdtempSync(join(tmpdir(), 'laminate-plane-'));
  /** The path of the admin's kubeconfig. */
  readonly kubeconfig = join(this.dir, 'kubeconfig');
  /** The serving certificate, which is also its own CA, and its key. */
  readonly caFile = join(this.dir, 'certs/apiserver.crt');
  readonly keyFile = join(this.dir, 'certs/apiserver.key');
  /** By user name. */
  readonly tokens: Record<string, string> = {};
  url = '';
  client!: KubeClient;
  private apiServerArgs: string[] = [];
  private readonly children = new Map<string, ChildProcess>();
  private readonly removeFolder = () => rmSync(this.dir, { recursive: true, force: true, maxRetries: 3 });

  constructor(private readonly options: ControlPlaneOptions) {
    process.once('exit', this.removeFolder);
  }

  get ca() {
    return readFileSync(this.caFile, 'utf8');
  }

  async start() {
    const { users = [], controllers = [], apiServerFlags = [] } = this.options;
    ['etcd', 'kube-apiserver', ...(controllers.length > 0 ? ['kube-controller-manager'] : [])].forEach(binary);
    const [etcdPort, peerPort, port] = await freePorts(3);
    const [etcd, peer] = [`http://127.0.0.1:${etcdPort}`, `http://127.0.0.1:${peerPort}`];
    this.url = `https://127.0.0.1:${port}`;

    const lines = [{ name: 'admin', groups: ['system:masters'], token: undefined }, ...users].map((user) => {
      this.tokens[user.name] ??= user.token ?? randomUUID();
      const groups = user.groups?.length ? `,"${user.groups.join(',')}"` : '';
      return `${user.token ?? this.tokens[user.name]},${user.name},${user.name}${groups}\n`;
    });
    writeFileSync(join(this.dir, 'tokens.csv'), lines.join(''));
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    writeFileSync(join(this.dir, 'sa.key'), privateKey.export({ type: 'sec1', format: 'pem' }));
    this.kubeconfigFor({ token: this.tokens.admin, path: this.kubeconfig });

    this.launch('etcd', [
      `--data-dir=${this.dir}/etcd`,
      '--unsafe-no-fsync',
      `--listen-client-urls=${etcd}`,
      `--advertise-client-urls=${etcd}`,
      `--listen-peer-urls=${peer}`,
      `--initial-advertise-peer-urls=${peer}`,
      `--initial-cluster=default=${peer}`,
    ]);
    this.apiServerArgs = [
      `--etcd-servers=${etcd}`,
      `--cert-dir=${this.dir}/certs`,
      '--bind-address=127.0.0.1',
      '--advertise-address=127.0.0.1',
      '--endpoint-reconciler-type=none',
      `--secure-port=${port}`,
      `--token-auth-file=${this.dir}/tokens.csv`,
      '--authorization-mode=RBAC',
      '--service-cluster-ip-range=10.96.0.0/24',
      '--service-account-issuer=https://kubernetes.default.svc',
      `--service-account-key-file=${this.dir}/sa.key`,
      `--service-account-signing-key-file=${this.dir}/sa.key`,
      '--disable-admission-plugins=ServiceAccount',
      '--enable-admission-plugins=OwnerReferencesPermissionEnforcement',
      ...apiServerFlags,
    ];
    await this.startApiServer();
    if (controllers.length === 0) return;
    this.launch('kube-controller-manager', [
      `--kubeconfig=${this.kubeconfig}`,
      `--controllers=${controllers.join(',')}`,
      `--service-account-private-key-file=${this.dir}/sa.key`,
      '--leader-elect=false',
      '--secure-port=0',
      '--kube-api-qps=500',
      '--kube-api-burst=500',
    ]);
  }

  /** Writes a kubeconfig for this server, or for a proxy in front of it, and returns its path. */
  kubeconfigFor(options: KubeconfigOptions = {}) {
    const { token = this.tokens.admin, server = this.url, namespace } = options;
    const path = options.path ?? join(this.dir, `kubeconfig-${randomUUID()}`);
    const config = {
      apiVersion: 'v1',
      kind: 'Config',
      'current-context': 'local',
      clusters: [{ name: 'local', cluster: { server, 'certificate-authority': this.caFile, ...options.cluster } }],
      users: [{ name: 'local', user: options.user ?? { token } }],
      contexts: [{ name: 'local', context: { cluster: 'local', user: 'local', namespace } }],
    };
    writeFileSync(path, JSON.stringify(config, null, 2), { mode: 0o600 });
    return path;
  }

  /** Runs kubectl as the admin and resolves to what it printed. If it fails, the error holds its stderr. */
  kubectl(args: string[], input = '') {
    const flags = [`--kubeconfig=${this.kubeconfig}`, `--cache-dir=${this.dir}/kubectl-cache`];
    const env = { ...process.env, KUBECONFIG: this.kubeconfig, KUBERC: 'off' };
    return new Promise<string>((resolve, reject) => {
      const child = execFile(
        binary('kubectl'),
        [...flags, ...args],
        { env, maxBuffer: 1 << 28 },
        (error, stdout, stderr) => {
          if (error) reject(new Error(`kubectl ${args.join(' ')}: ${stderr || error.message}`));
          else resolve(stdout);
        },
      );
      child.stdin!.on('error', () => {}).end(input); // kubectl may exit without reading.
    });
  }

  /** `kubectl apply` of YAML text, an object or a list of objects. */
  apply(manifests: string | object | object[], ...flags: string[]) {
    const text = typeof manifests === 'string' ? manifests : [manifests].flat().map(stringifyJson).join('\n');
    return this.kubectl(['apply', ...flags, '-f', '-'], text);
  }

  /**
   * Write requests since the API server started, refused and ineffective ones too, but not dry runs. With no
   * `resources` (plural names), all but Leases and the server's own housekeeping.
   */
  async writeCount(...resources: (string | string[])[]) {
    const wanted = resources.flat();
    let count = 0;
    for (const line of (await this.client.text('/metrics')).split('\n')) {
      if (!line.startsWith('apiserver_request_total{') || !WRITE_VERBS.test(line)) continue;
      const resource = /[{,]resource="([^"]*)"/.exec(line)?.[1] ?? '';
      const counted = wanted.length > 0 ? wanted.includes(resource) : !HOUSEKEEPING.test(line);
      if (counted && !line.includes('dry_run="All"')) count += Number(line.slice(line.lastIndexOf(' ')));
    }
    return count;
  }

  /** Kills the API server, and starts it again on the same port and data. */
  async restartApiServer(whileDown?: () => unknown) {
    await kill(this.children.get('kube-apiserver')!);
    await whileDown?.();
    await this.startApiServer();
  }

  /** What a program has printed. */
  log(program: string) {
    return readFileSync(join(this.dir, `${program}.log`), 'utf8');
  }

  async stop() {
    this.client?.close();
    await Promise.all([...this.children.values()].map((child) => kill(child)));
    process.off('exit', this.removeFolder);
    this.removeFolder();
  }

  private launch(program: string, args: string[]) {
    const output = openSync(join(this.dir, `${program}.log`), 'a');
    this.children.set(program, spawnTied(binary(program), args, { output }));
    closeSync(output);
  }

  private async startApiServer() {
    this.launch('kube-apiserver', this.apiServerArgs);
    const failure = (program: string, what: string) =>
      new Error(`${program} ${what}:\n${this.log(program).slice(-3000)}`);
    for (const deadline = Date.now() + 150_000; !(await this.isReady()); await pause(100)) {
      for (const [program, child] of this.children) if (hasEnded(child)) throw failure(program, 'ended early');
      if (Date.now() > deadline) throw failure('kube-apiserver', 'did not become ready');
    }
  }

  private async isReady() {
    if (!existsSync(this.keyFile)) return false; // Written after the certificate.
    this.client ??= await connect({ kubeconfig: this.kubeconfig, fieldManager: 'test' });
    try {
      await this.client.text('/readyz');
      await this.client.text('/api/v1/namespaces/default');
      return true;
    } catch {
      return false;
    }
  }
}
