// External Secrets Operator doing the same fan-out, tuned: one ClusterExternalSecret with a template.
import { kill } from '../controlplane/processes.ts';
import { Reflector, SECRET } from '../../src/kube/index.ts';
import { startExternalSecrets } from '../support/external-secrets.ts';
import { median, note, peakMegabytes, repeat, timed } from './measure.ts';
import { documentText, type Rig } from './rig.ts';

const RESOURCE = {
  apiVersion: 'external-secrets.io/v1',
  kind: 'ClusterExternalSecret',
  plural: 'clusterexternalsecrets',
  namespaced: false,
};
const GENERATOR = { apiVersion: 'generators.external-secrets.io/v1alpha1', kind: 'ClusterGenerator' };

/** Its templates cannot read the namespace, so it writes the same content everywhere, which is no harder. */
export async function measurePeer(rig: Rig, sizes: [label: string, count: number][]) {
  const child = await startExternalSecrets(rig.plane, [
    '--concurrent=16',
    '--client-qps=5000',
    '--client-burst=5000',
    '--loglevel=error',
  ]);
  await rig.plane.apply({
    ...GENERATOR,
    metadata: { name: 'fake' },
    spec: { kind: 'Fake', generator: { fakeSpec: { data: { host: 'team-100' } } } },
  });
  const target = (stamp: string) => ({ template: { data: { 'config.json': documentText(stamp, '{{ .host }}') } } });
  const times: number[] = [];
  for (const [label, count] of sizes) {
    const name = `peer-${label}`;
    let onSecret: (namespace: string, text: string) => unknown = () => {};
    const onEvent = (_type, { metadata, data }) =>
      onSecret(metadata.namespace, Buffer.from(data?.['config.json'] ?? '', 'base64').toString());
    const watch = new Reflector<any>(rig.client, SECRET, {
      fieldSelector: `metadata.name=${name}`,
      watchTimeoutSeconds: 3600,
      onEvent,
    });
    watch.start();
    await watch.whenSynced();
    const deliver = (stamp: string, change: () => unknown) => {
      const seen = new Set();
      const done = new Promise<void>(
        (resolve) =>
          (onSecret = (namespace, text) => text.includes(stamp) && seen.add(namespace).size === count && resolve()),
      );
      return timed(() => Promise.all([change(), done]));
    };
    const externalSecretSpec = {
      refreshInterval: '1h',
      target: target('first'),
      dataFrom: [{ sourceRef: { generatorRef: { ...GENERATOR, name: 'fake' } } }],
    };
    const spec = { refreshTime: '1h', namespaceSelectors: [{ matchLabels: { [label]: 'yes' } }], externalSecretSpec };
    await deliver('first', () => rig.client.create(RESOURCE, { metadata: { name }, spec }));
    const runs = await repeat(3, async (run) => {
      await quiet(rig);
      const stamp = `edit-${run}`;
      return deliver(stamp, () =>
        rig.client.mergePatch(RESOURCE, { name }, { spec: { externalSecretSpec: { target: target(stamp) } } }),
      );
    });
    note(`External Secrets Operator, ${count} namespaces: ${runs.map(Math.round).join(', ')} ms`);
    times.push(median(runs));
    await watch.stop();
    await quiet(rig);
  }
  const megabytes = peakMegabytes(child.pid);
  await kill(child);
  return { times, megabytes };
}

/** It goes on writing statuses after its Secrets are in place, and that must not count against its next run. */
async function quiet({ plane }: Rig) {
  for (let last = -1, now = await plane.writeCount(); now !== last; now = await plane.writeCount()) {
    last = now;
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
}
