// What the controller's tests share: a control plane with the operator behind a fault proxy, and scenes in it.
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { LAYER_RESOURCE, PROFILE_RESOURCE } from '../../src/api/names.ts';
import * as kube from '../../src/kube/index.ts';
import { startFaultProxy, type FaultProxy } from '../controlplane/fault-proxy.ts';
import { startControlPlane, type ControlPlane, type ControlPlaneOptions } from '../controlplane/index.ts';
import { installLaminate, startOperator, type Operator } from './operator.ts';

export const RESOURCES: Record<string, kube.Resource> = Object.fromEntries(
  [
    LAYER_RESOURCE,
    PROFILE_RESOURCE,
    kube.NAMESPACE,
    kube.CONFIG_MAP,
    kube.SECRET,
    kube.DEPLOYMENT,
    kube.STATEFUL_SET,
    kube.DAEMON_SET,
  ].map((resource) => [resource.kind, resource]),
);

export const condition = (status, type) => status?.conditions?.find((each) => each.type === type);
export const codes = (status) => (status.problems ?? []).map(({ code }) => code);
const base64 = (map) =>
  Object.fromEntries(Object.entries(map).map(([key, text]) => [key, Buffer.from(text as string).toString('base64')]));

export class Cluster {
  plane!: ControlPlane;
  proxy!: FaultProxy;
  operator!: Operator;
  token = '';
  /** The shipped service account's, through the proxy. */
  kubeconfig = '';
  private scenes = 0;
  private readonly started: Operator[] = [];

  constructor(private readonly options: ControlPlaneOptions & { flags?: string[]; manual?: boolean } = {}) {}

  get client() {
    return this.plane.client;
  }

  async start() {
    this.plane = await startControlPlane(this.options);
    this.proxy = await startFaultProxy(this.plane);
    this.token = await installLaminate(this.plane);
    this.kubeconfig = this.proxy.kubeconfigFor({ token: this.token });
    if (!this.options.manual) await this.run();
  }

  async stop() {
    await this.stopOperators();
    await this.proxy?.stop();
    await this.plane?.stop();
  }

  /** Starts another operator, which becomes `operator`. */
  async run(flags: string[] = [], options: { kubeconfig?: string; wait?: boolean; env?: object } = {}) {
    this.operator = await startOperator(options.kubeconfig ?? this.kubeconfig, {
      ...options,
      flags: [...(this.options.flags ?? []), ...flags],
    });
    this.started.push(this.operator);
    return this.operator;
  }

  async stopOperators() {
    await Promise.all(this.started.splice(0).map((operator) => operator.stop('SIGKILL')));
  }

  async restart(whileDown?: () => unknown, signal: NodeJS.Signals = 'SIGTERM') {
    await this.operator.stop(signal);
    await whileDown?.();
    await (await this.run()).idle();
  }

  get(kind: string, key: string): Promise<any> {
    return this.client.get(RESOURCES[kind], kube.parseKey(key));
  }

  /** Creates the object, or replaces its spec and data. */
  async put(object): Promise<any> {
    const resource = RESOURCES[object.kind];
    for (;;) {
      const before: any = await this.client.get(resource, object.metadata);
      try {
        return await (before
          ? this.client.update(resource, { ...object, metadata: { ...before.metadata, ...object.metadata } })
          : this.client.create(resource, object));
      } catch (error) {
        if (!kube.hasStatus(error, 409))
          throw Object.assign(error as Error, { said: (error as kube.ApiError).serverMessage });
      }
    }
  }

  patch(kind: string, key: string, patch: object): Promise<any> {
    return this.client.mergePatch(RESOURCES[kind], kube.parseKey(key), patch);
  }

  delete(kind: string, key: string) {
    return this.client.delete(RESOURCES[kind], kube.parseKey(key));
  }

  /** The text of an object's data, or undefined if it does not exist. */
  async data(kind: string, key: string) {
    const object = await this.get(kind, key);
    const decode = ([name, text]: [string, any]) => [
      name,
      kind === 'Secret' ? Buffer.from(text, 'base64').toString() : text,
    ];
    return object && Object.fromEntries(Object.entries(object.data ?? {}).map(decode));
  }

  /** Waits for a layer or a profile to report on its current spec, with this reason on Ready. Returns the status. */
  async reports(key: string, reason = 'Delivered') {
    let status;
    const read = async () => {
      const object = await this.get(key.includes('/') ? 'ConfigLayer' : 'EnvironmentProfile', key);
      status = object.status;
      const ready = condition(status, 'Ready');
      return status?.observedGeneration === object.metadata.generation && ready.reason === reason
        ? reason
        : `${ready?.reason}: ${ready?.message}`;
    };
    await expect.poll(read).toBe(reason);
    return status;
  }

  /** Returns once the operator has seen every change made so far and has nothing left to do. */
  async settle() {
    // Each watch is ordered, so a change of each kind that has been acted on proves that the earlier ones were seen.
    const mark = `m${++this.scenes}`;
    await this.put({ kind: 'Namespace', metadata: { name: 'settle', labels: { mark } } });
    await this.put({ kind: 'ConfigMap', metadata: { namespace: 'settle', name: 'in' }, data: { source: mark } });
    await this.put({
      kind: 'EnvironmentProfile',
      metadata: { name: 'settle' },
      spec: { namespaces: { names: ['settle'] }, values: { mark } },
    });
    const spec = {
      defaults: { source: '', marks: `${mark} \${profile.mark} \${ctx.labels.mark} \${source}` },
      sources: [{ configMap: { name: 'in' } }],
      outputs: [{ kind: 'ConfigMap' }],
    };
    await this.put({ kind: 'ConfigLayer', metadata: { namespace: 'settle', name: 'out' }, spec });
    await expect
      .poll(async () => (await this.data('ConfigMap', 'settle/out'))?.MARKS)
      .toBe([mark, mark, mark, mark].join(' '));
    await this.operator.idle();
  }

  /** A namespace for layers, and for each of `environments` a profile and a namespace of one name, which admit it. */
  async scene<Name extends string>(...environments: Name[]) {
    const scene = new Scene(this, `t${++this.scenes}`);
    await scene.namespace('home');
    for (const name of environments) {
      await scene.namespace(name);
      await scene.profile(name, { namespaces: { names: [scene.name(name)] } });
    }
    return Object.assign(
      scene,
      Object.fromEntries(environments.map((name) => [name, scene.name(name)])) as Record<Name, string>,
    );
  }
}

/** Names are given without the scene's prefix, and returned with it. */
export class Scene {
  readonly home: string;
  /** The key of the layer `app`. */
  readonly app: string;

  constructor(
    private readonly cluster: Cluster,
    readonly prefix: string,
  ) {
    this.home = this.name('home');
    this.app = `${this.home}/app`;
  }

  name(short: string) {
    return `${this.prefix}-${short}`;
  }

  async namespace(short: string, labels: object = {}) {
    await this.cluster.put({ kind: 'Namespace', metadata: { name: this.name(short), labels } });
    return this.name(short);
  }

  /** Admits the scene's layers unless `spec` says otherwise. */
  async profile(short: string, spec: object) {
    await this.cluster.put({
      kind: 'EnvironmentProfile',
      metadata: { name: this.name(short) },
      spec: { allowLayersFrom: { names: [this.home] }, ...spec },
    });
    return this.name(short);
  }

  /** By default `app`: one value, as the ConfigMap `app`, in every namespace that admits it. */
  async layer(spec: object = {}, metadata: object = {}) {
    const object = {
      kind: 'ConfigLayer',
      metadata: { namespace: this.home, name: 'app', ...metadata },
      spec: { defaults: { value: 'one' }, targets: {}, outputs: [{ kind: 'ConfigMap' }], ...spec },
    };
    return kube.keyOf((await this.cluster.put(object)).metadata);
  }

  edit(spec: object) {
    return this.cluster.patch('ConfigLayer', this.app, { spec });
  }

  secret(namespace: string, name: string, data: object, more: object = {}) {
    return this.cluster.put({ kind: 'Secret', metadata: { namespace, name }, data: base64(data), ...more });
  }

  /** The value that the ConfigMap `app` holds in a namespace. */
  async value(namespace: string, name = 'app') {
    return (await this.cluster.data('ConfigMap', `${namespace}/${name}`))?.VALUE;
  }

  async delivers(namespace: string, value: string | undefined, name = 'app') {
    await expect.poll(() => this.value(namespace, name)).toBe(value);
  }

  /** A workload whose pod has these fields besides one container. By default it reads `app` as its environment. */
  workload(namespace: string, name: string, pod: object = {}, kind = 'Deployment') {
    const labels = { app: name };
    const template = {
      metadata: { labels },
      spec: { containers: [{ name: 'main', image: 'app', envFrom: [{ configMapRef: { name: 'app' } }] }], ...pod },
    };
    return this.cluster.put({
      kind,
      metadata: { namespace, name },
      spec: { selector: { matchLabels: labels }, template },
    });
  }

  /** How many times a workload's spec has changed. */
  async rollouts(key: string, kind = 'Deployment') {
    return (await this.cluster.get(kind, key)).metadata.generation - 1;
  }

  /** Reports on a Deployment as its controller would. No pods run in these tests. */
  async reportRollout(key: string, state: 'done' | 'degraded' | 'failed') {
    const { metadata } = await this.cluster.get('Deployment', key);
    const ready = Number(state === 'done');
    const conditions =
      state === 'failed' ? [{ type: 'Progressing', status: 'False', reason: 'ProgressDeadlineExceeded' }] : null;
    const status = {
      observedGeneration: metadata.generation,
      replicas: 1,
      updatedReplicas: 1,
      readyReplicas: ready,
      availableReplicas: ready,
      conditions,
    };
    await this.cluster.client.mergePatch(kube.DEPLOYMENT, metadata, { status }, { subresource: 'status' });
  }
}

/** One control plane for a test file. With `manual`, each test starts the operators that it needs. */
export function useCluster(options: ConstructorParameters<typeof Cluster>[0] = {}) {
  const cluster = new Cluster(options);
  beforeAll(() => cluster.start());
  afterEach(async ({ task }) => {
    if (task.result?.state === 'fail') console.log(cluster.operator?.log().slice(-3000));
    cluster.proxy.clear();
    if (options.manual) await cluster.stopOperators();
  });
  afterAll(() => cluster.stop());
  return cluster;
}
