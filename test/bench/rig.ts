// A control plane with many namespaces, and the means to time a change until a watch has seen it.
import { LAYER_RESOURCE, PROFILE_RESOURCE } from '../../src/api/names.ts';
import { CONFIG_MAP, NAMESPACE, pause, Reflector, SECRET } from '../../src/kube/index.ts';
import { startControlPlane, type ControlPlane } from '../controlplane/index.ts';
import { installLaminate, startOperator, type Operator } from '../support/operator.ts';
import { inParallel } from './measure.ts';

export const HOME = 'config';
export const namespaceName = (index: number) => `team-${index}`;

/** 100 keys, about 4.5 KB as JSON, and different in every namespace. */
export function document(stamp: string, namespace: string) {
  const keys = Array.from({ length: 99 }, (_, index) => [
    `setting${index}`,
    index % 2 ? `plain value number ${index}` : `https://${namespace}.example.com/${index}`,
  ]);
  return { ...Object.fromEntries(keys), stamp };
}

export const documentText = (stamp: string, namespace: string) =>
  `${JSON.stringify(document(stamp, namespace), null, 2)}\n`;

export class Rig {
  plane!: ControlPlane;
  operator!: Operator;
  /** The slowest answer of /healthz, and whether the Lease was ever lost. */
  readonly health = { slowestProbe: 0, lostLease: false };
  private kubeconfig = '';
  private probing = new AbortController();
  private stamps = 0;

  get client() {
    return this.plane.client;
  }

  /** Every namespace is labelled `all`, and the first hundred `few` as well. */
  static async start(namespaces: number) {
    const rig = new Rig();
    rig.plane = await startControlPlane();
    rig.kubeconfig = rig.plane.kubeconfigFor({ token: await installLaminate(rig.plane) });
    await rig.client.create(NAMESPACE, { metadata: { name: HOME } });
    await inParallel(namespaces, (index) => rig.addNamespace(index));
    const spec = {
      namespaces: { selector: { matchLabels: { all: 'yes' } } },
      allowLayersFrom: { names: [HOME] },
      allowSecrets: ['db'],
    };
    await rig.client.create(PROFILE_RESOURCE, { metadata: { name: 'all' }, spec });
    return rig;
  }

  addNamespace(index: number) {
    return this.client.create(NAMESPACE, {
      metadata: { name: namespaceName(index), labels: { all: 'yes', few: index < 100 ? 'yes' : 'no' } },
    });
  }

  addUnrelatedSecrets(count: number) {
    const stringData = { blob: 'x'.repeat(20_000) };
    return inParallel(count, (index) =>
      this.client.create(
        SECRET,
        { metadata: { namespace: namespaceName(index % 1000), name: `unrelated-${index}` }, stringData },
        { metadataOnly: true },
      ),
    );
  }

  addLayer(name: string, spec: object = {}, namespace = HOME) {
    const base = {
      defaults: document('first', '${ctx.namespace}'),
      targets: {},
      outputs: [{ kind: 'ConfigMap', files: [{ name: 'config.json' }] }],
    };
    return this.client.create(
      LAYER_RESOURCE,
      { metadata: { namespace, name }, spec: { ...base, ...spec } },
      { metadataOnly: true },
    );
  }

  editLayer(name: string, stamp: string, namespace = HOME) {
    return this.client.mergePatch(
      LAYER_RESOURCE,
      { namespace, name },
      { spec: { defaults: { stamp } } },
      { metadataOnly: true },
    );
  }

  async startOperator(wait = true) {
    const operator = (this.operator = await startOperator(this.kubeconfig, { flags: ['--leader-elect'], wait }));
    const { signal } = (this.probing = new AbortController());
    void (async () => {
      for (; !signal.aborted; await pause(500, signal)) {
        const start = performance.now();
        if ((await operator.get('/healthz').catch(() => undefined))?.status === 200)
          this.health.slowestProbe = Math.max(this.health.slowestProbe, performance.now() - start);
      }
    })();
    return operator;
  }

  async stopOperator() {
    this.probing.abort();
    await this.operator?.stop();
    this.health.lostLease ||= this.operator?.log().includes('lost the Lease') ?? false;
  }

  /** Opens a watch on the ConfigMaps of one name. `until` times a change until that many of them hold its stamp. */
  async watch(name: string) {
    let onData: (text: string) => unknown = () => {};
    const reflector = new Reflector<any>(this.client, CONFIG_MAP, {
      fieldSelector: `metadata.name=${name}`,
      skipList: true,
      watchTimeoutSeconds: 3600,
      onEvent: (_type, { data }) => onData(data?.['config.json'] ?? ''),
    });
    reflector.start();
    await reflector.whenSynced();
    const until = async (count: number, change: (stamp: string) => unknown) => {
      const stamp = `stamp-${++this.stamps}-end`;
      const seen = new Promise<number>(
        (resolve) => (onData = (text) => text.includes(stamp) && --count === 0 && resolve(performance.now())),
      );
      const start = performance.now();
      await change(stamp);
      return (await seen) - start;
    };
    return { until, stop: () => reflector.stop() };
  }

  /** The limit: conditional updates of ConfigMaps of the same size, 16 in flight, with nothing to render or read. */
  async bareWriter(count: number, name: string) {
    const versions: (string | undefined)[] = [];
    const write = (verb: 'create' | 'update', texts: string[]) =>
      inParallel(count, async (index) => {
        const metadata = { namespace: namespaceName(index), name, resourceVersion: versions[index] };
        versions[index] = (
          await this.client[verb](
            CONFIG_MAP,
            { metadata, data: { 'config.json': texts[index] } },
            { metadataOnly: true },
          )
        ).metadata.resourceVersion;
      });
    const texts = Array.from({ length: count }, (_, index) => documentText('STAMP', namespaceName(index)));
    await write('create', texts);
    return (stamp: string) =>
      write(
        'update',
        texts.map((text) => text.replace('STAMP', stamp)),
      );
  }

  async stop() {
    await this.stopOperator();
    await this.plane.stop();
  }
}
