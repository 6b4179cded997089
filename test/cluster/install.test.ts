// Follows docs/install.md on a real API server. No pods run here: `make e2e` has those.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { startControlPlane, type ControlPlane } from '../controlplane/index.ts';
import { codeBlocks, objectsIn, shell } from '../support/docs.ts';
import { runDeployment } from '../support/installed.ts';
import type { Operator } from '../support/operator.ts';
import { ROOT } from '../support/program.ts';

let plane: ControlPlane;
const operators: Operator[] = [];

const sh = (script: string, input?: string) => shell(plane.kubeconfig, script, input);
const get = async (what: string) => JSON.parse(await sh(`kubectl get ${what} -o json`));
const follow = (heading: string, block = 0) =>
  sh(codeBlocks('install.md', heading, 'sh')[block].replace(/.*rollout status.*/, ''));
const template = async (values: object = {}) =>
  objectsIn(await sh('helm template laminate deploy/chart -n laminate-system -f -', JSON.stringify(values)));
const ofKind = (objects, kind) => objects.find((object) => object.kind === kind);
const containerOf = (objects) => ofKind(objects, 'Deployment').spec.template.spec.containers[0];

async function run(deployment?: string) {
  operators.push(await runDeployment(plane, deployment));
  return operators.at(-1)!;
}

function usePlane(controllers: string[] = []) {
  beforeAll(async () => void (plane = await startControlPlane({ controllers })));
  afterEach(() => Promise.all(operators.splice(0).map((operator) => operator.stop())));
  afterAll(() => plane.stop());
}

async function expectOnlyDataLeft() {
  const kinds = 'deploy,pdb,svc,sa,role,rolebinding,clusterrole,clusterrolebinding';
  expect(await sh(`kubectl get ${kinds} -A -o name`)).not.toContain('laminate');
  const kept = await sh('kubectl get -n shop-config cl/shop envp/dev -o name; kubectl get -n shop-dev cm/shop -o name');
  expect(kept.trim().split('\n')).toHaveLength(3);
}

describe('Kustomize', () => {
  usePlane(['clusterrole-aggregation']);

  test('leads to a Ready example', async () => {
    await follow('With Kustomize');
    await run();
    expect(await follow('Try it')).toContain('https://api.eu.example.com/v1/carts');
  });

  test('its namespace admits its pod, and no laxer one', async () => {
    const { spec } = (await get('deployment laminate -n laminate-system')).spec.template;
    const pod = { apiVersion: 'v1', kind: 'Pod', metadata: { name: 'trial', namespace: 'laminate-system' } };
    await plane.apply({ ...pod, spec }, '--dry-run=server', '--warnings-as-errors');
    await expect(plane.apply({ ...pod, spec: { ...spec, securityContext: {} } }, '--dry-run=server')).rejects.toThrow(
      'restricted',
    );
  });

  test.each([
    ['admin', 'yes yes no no'],
    ['edit', 'yes yes no no'],
    ['view', 'yes no no no'],
  ])(
    'the built-in role %s may read layers, write them, write their status, write profiles: %s',
    async (role, answers) => {
      await sh(`kubectl create clusterrolebinding person-${role} --clusterrole=${role} --user=${role}`);
      const questions = ['list cl', 'patch cl', 'patch cl --subresource=status', 'patch envp'];
      const script = questions.map((question) => `kubectl auth can-i ${question} --as=${role} || true`).join('\n');
      await expect.poll(async () => (await sh(script)).trim().replaceAll('\n', ' ')).toBe(answers);
    },
  );

  test('an overlay sets the image and a flag', async () => {
    mkdirSync(join(plane.dir, 'mine'));
    symlinkSync(join(ROOT, 'deploy'), join(plane.dir, 'deploy'));
    writeFileSync(join(plane.dir, 'mine/kustomization.yaml'), codeBlocks('install.md', 'With Kustomize', 'yaml')[0]);
    const { image, args } = containerOf(objectsIn(await plane.kubectl(['kustomize', join(plane.dir, 'mine')])));
    expect([image.split(':')[0], args.at(-1)]).toEqual(['registry.example.com/laminate', '--cluster-name=fra-1']);
  });

  test('uninstalling keeps layers, profiles and outputs', async () => {
    await follow('Uninstall the operator', 1);
    await expectOnlyDataLeft();
  });
});

describe('Helm', () => {
  usePlane();

  test('renders what Kustomize does, at the version of the package', async () => {
    const byName = (objects) => Object.fromEntries(objects.map((each) => [`${each.kind}/${each.metadata.name}`, each]));
    const expected = byName(objectsIn(await sh('kubectl kustomize deploy/kustomize')));
    delete expected['Namespace/laminate-system'];
    for (const crd of ['configlayers', 'environmentprofiles']) {
      const { metadata } = expected[`CustomResourceDefinition/${crd}.laminate.dev`];
      metadata.annotations = { ...metadata.annotations, 'helm.sh/resource-policy': 'keep' };
    }
    const objects = await template();
    expect(byName(objects)).toEqual(expected);
    const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    expect(containerOf(objects).image).toBe(`laminate:${version}`);
    expect(await sh('helm lint --strict deploy/chart')).toContain('0 chart(s) failed');
  });

  test('passes its values on', async () => {
    const pod = {
      tolerations: [{ operator: 'Exists' }],
      priorityClassName: 'high',
      imagePullSecrets: [{ name: 'pull' }],
    };
    const objects = await template({
      ...pod,
      clusterName: 'no: 1',
      extraArgs: ['--log-level=debug'],
      podLabels: { team: 'a', 'app.kubernetes.io/name': 'other' },
      resources: { limits: { memory: '1.5Gi' } },
    });
    expect(ofKind(objects, 'Deployment').spec.template).toMatchObject({
      metadata: { labels: { team: 'a', 'app.kubernetes.io/name': 'laminate' } },
      spec: pod,
    });
    expect(containerOf(objects)).toMatchObject({
      args: ['operator', '--leader-elect', '--cluster-name=no: 1', '--log-level=debug'],
      env: [{ value: '--max-old-space-size=1152' }],
    });
  });

  test.each([
    [{ replica: 3 }, 'replica'],
    [{ watchNamespaces: 'a,b' }, 'watchNamespaces'],
    [{ resources: { limits: { memory: '1G' } } }, 'Mi|Gi'],
    [{ shards: [{ name: 'a' }] }, 'layerSelector'],
    [{ shards: ['x', 'y'].map((layerSelector) => ({ name: 'a', layerSelector })) }, 'Two shards are named "a"'],
  ])('refuses %j', async (values, word) => {
    await expect(template(values)).rejects.toThrow(word);
  });

  test('leads to a Ready example', async () => {
    await follow('With Helm');
    await run();
    expect(await follow('Try it')).toContain('https://api.eu.example.com/v1/carts');
  });

  test('alerts use only metrics that the operator serves, and the other options fit the pod', async () => {
    const objects = await template({
      alerts: { enabled: true, labels: { release: 'prometheus' } },
      serviceMonitor: { enabled: true },
      networkPolicy: {
        enabled: true,
        metricsFrom: [{ podSelector: {} }],
        apiServerTo: [{ ipBlock: { cidr: '10.0.0.0/24' } }],
      },
    });
    const { body } = await (await run()).get('/metrics');
    const [rules, monitor, service, policy] = ['PrometheusRule', 'ServiceMonitor', 'Service', 'NetworkPolicy'].map(
      (kind) => ofKind(objects, kind),
    );
    expect(rules.metadata.labels.release).toBe('prometheus');
    expect(rules.spec.groups[0].rules).toHaveLength(5);
    for (const { expr } of rules.spec.groups[0].rules) {
      expect(body).toContain(`# TYPE ${/laminate_\w+/.exec(expr)![0]} `);
      expect(expr).toContain(`job="${service.metadata.name}"`);
    }
    expect(service.metadata.labels).toMatchObject(monitor.spec.selector.matchLabels);
    expect(monitor.spec.endpoints[0].port).toBe(service.spec.ports[0].name);
    expect(policy.spec.podSelector.matchLabels).toEqual(service.spec.selector);
    await plane.apply(policy, '--dry-run=server', '--validate=strict');
  });

  test('shards lead side by side, and a label moves a layer between them', async () => {
    await sh(
      'helm upgrade laminate deploy/chart -n laminate-system -f -',
      codeBlocks('install.md', 'Shards', 'yaml')[0],
    );
    const { items } = await get('deployments -n laminate-system');
    expect(items.map(({ spec }) => spec.selector.matchLabels['laminate.dev/shard'])).toEqual(['batch', 'rest']);
    const shards = [await run('laminate-batch'), await run('laminate-rest')];
    const read = (metric) => Promise.all(shards.map((shard) => shard.metric(metric)));
    expect([await read('laminate_leader'), await read('laminate_layers')].join(' ')).toBe('1,1 0,1');
    await sh('kubectl label cl shop -n shop-config shard=batch');
    await expect.poll(() => read('laminate_layers')).toEqual([1, 0]);
  });

  test('uninstalling keeps layers, profiles and outputs, and a new install takes the CRDs back', async () => {
    await follow('Uninstall the operator');
    await expectOnlyDataLeft();
    await follow('With Helm');
    expect(await (await run()).metric('laminate_layers')).toBe(1);
  });
});
