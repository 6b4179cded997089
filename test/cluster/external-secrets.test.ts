// The recipes in docs/external-secrets.md, with the real External Secrets Operator. Run by `make test-external-secrets`.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { kill } from '../controlplane/processes.ts';
import { useCluster } from '../support/cluster.ts';
import { codeBlocks, objectsIn, shell } from '../support/docs.ts';
import { startExternalSecrets } from '../support/external-secrets.ts';
import { laminate, ROOT } from '../support/program.ts';

test("the examples' layers are valid", () => {
  expect(laminate(['validate', '-f', 'deploy/external-secrets'])).toMatchObject({ status: 0 });
});

describe.runIf(process.env.EXTERNAL_SECRETS)('the hand-off', () => {
  const cluster = useCluster();
  const config = async (name: string) =>
    JSON.parse((await cluster.data('Secret', `billing/${name}`))?.['config.json'] ?? 'null');

  beforeAll(async () => {
    const child = await startExternalSecrets(cluster.plane);
    await cluster.plane.kubectl(['create', 'namespace', 'billing']);
    return () => kill(child);
  });

  /** Applies an example but for its store, which is only checked. Returns a function that applies it with a provider. */
  async function recipe(name: string) {
    const [store, external, layer] = objectsIn(readFileSync(`${ROOT}/deploy/external-secrets/${name}.yaml`, 'utf8'));
    await cluster.plane.apply([store, external], '--dry-run=server', '--validate=strict');
    await cluster.plane.apply(layer);
    await cluster.reports(`billing/${layer.metadata.name}`, 'SourceNotFound');
    external.spec.refreshInterval = '1s';
    const provide = (provider: object) => cluster.plane.apply([{ ...store, spec: { provider } }, external]);
    const fake = (values: object) =>
      provide({ fake: { data: Object.entries(values).map(([key, value]) => ({ key, value })) } });
    return { provider: store.spec.provider, provide, fake };
  }

  test('Vault, with a rotation that restarts a workload', async () => {
    const { fake } = await recipe('vault');
    const containers = [{ name: 'main', image: 'app', envFrom: [{ secretRef: { name: 'invoices' } }] }];
    const scene = await cluster.scene();
    await scene.workload('billing', 'invoices', { containers });
    for (const password of ['first/1', 'second/2']) {
      await fake({ 'billing/postgres': JSON.stringify({ username: 'billing', password }) });
      const DATABASE_URL = `postgres://billing:${encodeURIComponent(password)}@pg/invoices`;
      await expect.poll(() => cluster.data('Secret', 'billing/invoices')).toEqual({ DATABASE_URL });
    }
    await expect.poll(() => scene.rollouts('billing/invoices')).toBe(1);
  });

  test('Consul, with a misspelt key', async () => {
    let file = 'afterDays: 30\n';
    const consul = createServer(({ url, headers }, response) => {
      const allowed = url === '/v1/kv/billing/reminders.yaml?raw' && headers['x-consul-token'] === 'made-up';
      response.writeHead(allowed ? 200 : 403).end(allowed ? file : '');
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void consul.close());
    await once(consul, 'listening');
    await shell(
      cluster.plane.kubeconfig,
      `CONSUL_HTTP_TOKEN=made-up\n${codeBlocks('external-secrets.md', 'Consul', 'sh')[0]}`,
    );
    const { provider, provide } = await recipe('consul');
    const url = provider.webhook.url.replace(
      'https://consul.example.com',
      `http://127.0.0.1:${(consul.address() as AddressInfo).port}`,
    );
    await provide({ webhook: { ...provider.webhook, url } });
    await expect.poll(() => config('reminders')).toEqual({ afterDays: 30, sender: 'billing@example.com' });
    file = 'afterDay: 7\n';
    await cluster.reports('billing/reminders', 'UndeclaredKey');
    expect((await config('reminders')).afterDays).toBe(30);
  });

  test('SSM', async () => {
    await (await recipe('ssm')).fake({ '/billing/gateway/api-key': 'made-up', '/billing/gateway/retries': '5' });
    await expect
      .poll(() => config('payments'))
      .toEqual({ gateway: { apiKey: 'made-up', retries: 5, url: 'https://pay.example.com' } });
  });
});
