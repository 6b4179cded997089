// What Argo CD and Flux make of our resources, asked of the libraries that they use. See test/tools/gitops.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { binary } from '../controlplane/binaries.ts';
import { condition, useCluster } from '../support/cluster.ts';
import { codeBlocks, objectsIn, shell } from '../support/docs.ts';
import { ROOT } from '../support/program.ts';

const cluster = useCluster({ manual: true, flags: ['--restart-delay=0.1'] });
const sh = (script: string, input?: string) => shell(cluster.plane.kubeconfig, script, input);
const manifests = (path: string) => objectsIn(readFileSync(join(ROOT, path), 'utf8'));
const example = (heading: string) => objectsIn(codeBlocks('gitops.md', heading, 'yaml')[0]);
const ask = (args: string[], objects: object[]) =>
  JSON.parse(execFileSync(binary('gitops'), args, { input: JSON.stringify(objects), encoding: 'utf8' }));

describe('health', () => {
  const [{ data: scripts }] = manifests('deploy/argocd/argocd-cm.yaml');

  /** With a `reason`, waits for the operator to report it, and checks that Argo CD is given the message. */
  async function verdicts(key: string, reason?: string) {
    if (reason) await cluster.reports(key, reason);
    const object = await cluster.get(key.includes('/') ? 'ConfigLayer' : 'EnvironmentProfile', key);
    const [argo] = ask(['lua', scripts[`resource.customizations.health.laminate.dev_${object.kind}`]], [object]);
    if (reason) expect(argo).toMatchObject({ message: condition(object.status, 'Ready').message });
    return `${argo.status ?? argo.error}, ${ask(['kstatus'], [object])[0].status}`;
  }

  test('the script runs without the string library', () => {
    expect(ask(['lua', 'return { status = string.upper("a") }'], [{}])[0]).toHaveProperty('error');
  });

  test('new, ready, edited, broken, waiting and suspended', async () => {
    const scene = await cluster.scene('dev');
    const both = (layer?: string, profile?: string) =>
      Promise.all([verdicts(scene.app, layer), verdicts(scene.dev, profile)]);
    await scene.layer();
    expect(await both()).toEqual(Array(2).fill('Progressing, InProgress'));
    await cluster.run();
    expect(await both('Delivered', 'Resolved')).toEqual(Array(2).fill('Healthy, Current'));

    await cluster.restart(async () => {
      await scene.edit({ defaults: { value: '${nothing}' } });
      await cluster.patch('EnvironmentProfile', scene.dev, { spec: { values: { a: 1 } } });
      expect(await both()).toEqual(Array(2).fill('Progressing, InProgress'));
    });
    expect(await verdicts(scene.app, 'UnresolvedReference')).toBe('Degraded, Failed');
    await scene.layer({ sources: [{ configMap: { name: 'later' } }] });
    expect(await verdicts(scene.app, 'SourceNotFound')).toBe('Progressing, InProgress');
    await scene.layer();
    await cluster.reports(scene.app);
    await scene.edit({ suspend: true });
    expect(await verdicts(scene.app, 'Suspended')).toBe('Suspended, Current');
    await scene.edit({ defaults: { value: 'two' } });
    expect(await verdicts(scene.app, 'Suspended')).toBe('Suspended, InProgress');

    expect(await verdicts(await scene.profile('orphan', { inherits: 'later' }), 'ProfileNotFound')).toBe(
      'Progressing, InProgress',
    );
    expect(await verdicts(await scene.profile('loop', { inherits: scene.name('loop') }), 'InheritanceCycle')).toBe(
      'Degraded, Failed',
    );
  });

  test('a gate is healthy once something is live behind it', async () => {
    const scene = await cluster.scene('prod');
    await cluster.patch('EnvironmentProfile', scene.prod, { spec: { promotion: { approval: 'Manual' } } });
    await scene.layer();
    await cluster.run();
    expect(await verdicts(scene.app, 'AwaitingPromotion')).toBe('Progressing, InProgress');
    const { revision } = await cluster.reports(scene.app, 'AwaitingPromotion');
    await cluster.patch('ConfigLayer', scene.app, {
      metadata: { annotations: { [`approved.laminate.dev/${scene.prod}`]: revision } },
    });
    await cluster.reports(scene.app);
    await scene.edit({ defaults: { value: 'two' } });
    expect(await verdicts(scene.app, 'AwaitingPromotion')).toBe('Healthy, Current');
  });

  test("the documented patch adds to Argo CD's settings, and the Application names a folder that builds", async () => {
    await sh('kubectl create namespace argocd; kubectl -n argocd create configmap argocd-cm --from-literal=url=theirs');
    await sh(codeBlocks('gitops.md', 'Argo CD', 'sh')[0]);
    expect(await cluster.data('ConfigMap', 'argocd/argocd-cm')).toEqual({ url: 'theirs', ...scripts });
    const [{ spec }] = manifests('deploy/argocd/application.yaml');
    expect(await sh(`kubectl kustomize ${spec.source.path}`)).toContain('kind: ConfigLayer');
  });
});

describe("Flux's substitution", () => {
  const kustomization = manifests('deploy/flux/shop.yaml').at(-1);
  const substitute = (objects) => ask(['substitute', JSON.stringify(kustomization)], objects);

  test('fails on the shop as it is, and leaves it whole with the patch in the example', async () => {
    const { path, patches } = kustomization.spec;
    const [layer] = substitute(manifests(`${path}/layer.yaml`));
    expect(layer.error).toContain('variable substitution failed');

    const folder = join(cluster.plane.dir, 'flux');
    mkdirSync(folder);
    symlinkSync(join(ROOT, path), join(folder, 'shop'));
    writeFileSync(join(folder, 'kustomization.yaml'), JSON.stringify({ resources: ['shop'], patches }));
    const built = objectsIn(await cluster.plane.kubectl(['kustomize', folder]));
    expect(JSON.stringify(built)).toContain('${profile.domain}');
    expect(substitute(built)).toEqual(built);
  });

  test.each([
    ['Turn substitution off for the resource', 'https://web.example.com'],
    ['Give Laminate other delimiters', 'https://web.fra-1.example.com'],
  ])('%s', async (heading, url) => {
    const { home } = await cluster.scene();
    await cluster.plane.apply(substitute(example(heading)), '--server-side', '-n', home);
    await cluster.run();
    await cluster.reports(`${home}/web`);
    expect((await cluster.data('ConfigMap', `${home}/web`)).URL).toBe(url);
  });

  test('keeps directives, and halves a double dollar', () => {
    const layer = (spec) => ({
      apiVersion: 'laminate.dev/v1alpha1',
      kind: 'ConfigLayer',
      metadata: { name: 'a' },
      spec,
    });
    const directives = { a: { $delete: true }, b: { $append: [1] } };
    expect(substitute([layer({ ...directives, c: 'a$$b' })])).toEqual([layer({ ...directives, c: 'a$b' })]);
  });
});

test('one folder serves a cluster for each environment', async () => {
  await sh('kubectl create namespace search');
  await cluster.plane.apply(example('One cluster for each environment'));
  for (const [name, WORKERS] of [
    ['fra-1', '16'],
    ['lab-1', '1'],
  ]) {
    await cluster.run([`--cluster-name=${name}`]);
    await expect.poll(() => cluster.data('ConfigMap', 'search/search')).toEqual({ WORKERS });
    await cluster.stopOperators();
    await cluster.delete('ConfigMap', 'search/search');
  }
});

describe('applying again shows no drift', () => {
  const ORDERS = [
    'layer profiles secrets',
    'layer secrets profiles',
    'profiles layer secrets',
    'profiles secrets layer',
    'secrets layer profiles',
    'secrets profiles layer',
  ];
  const [workload] = objectsIn(codeBlocks('consuming.md', 'Using the result in a pod', 'yaml')[0]);

  test.each([
    ['client', []],
    ['server', ['--server-side', '--field-manager=kustomize-controller']],
  ])('in every order, with %s-side apply', async (side, flags) => {
    await cluster.run();
    // Six copies of the shop under other names, each arriving in its own order.
    const copies = ORDERS.map((order, index) => {
      const prefix = `${side}${index}`;
      const part = (name) =>
        objectsIn(
          readFileSync(join(ROOT, `deploy/examples/shop/${name}.yaml`), 'utf8')
            .replace(/\bshop-/g, `${prefix}-`)
            .replace(/(?<![\w/.-])(dev|staging|prod)(?![\w.])/g, `${prefix}-$1`),
        );
      const deployment = { ...workload, metadata: { name: 'shop', namespace: `${prefix}-prod-eu` } };
      return { prefix, waves: [part('namespaces'), ...order.split(' ').map(part), [deployment]] };
    });
    for (const wave of copies[0].waves.keys()) {
      await cluster.plane.apply(
        copies.flatMap(({ waves }) => waves[wave]),
        ...flags,
      );
      await cluster.settle();
    }
    const outputs = new Set();
    for (const { prefix } of copies) {
      await cluster.reports(`${prefix}-config/shop`);
      outputs.add(
        JSON.stringify(
          await Promise.all(['ConfigMap', 'Secret'].map((kind) => cluster.data(kind, `${prefix}-prod-eu/shop`))),
        ),
      );
    }
    expect([...outputs]).toEqual([expect.stringContaining('api.eu.example.com')]);

    // An edit, so that a workload carries the restart annotation.
    const all = copies.flatMap(({ waves }, index) =>
      waves.flat().filter(({ kind }) => kind === 'ConfigLayer' || index === 0),
    );
    const layer = all.find(({ kind }) => kind === 'ConfigLayer');
    layer.spec.defaults.port++;
    await cluster.plane.apply(layer, ...flags);
    const generation = async () => (await cluster.get('Deployment', `${side}0-prod-eu/shop`)).metadata.generation;
    await expect.poll(generation).toBe(2);
    await cluster.settle();

    const writes = await cluster.operator.metric('laminate_output_writes_total');
    expect(
      await cluster.plane.kubectl(
        ['diff', ...flags, '-f', '-'],
        JSON.stringify({ apiVersion: 'v1', kind: 'List', items: all }),
      ),
    ).toBe('');
    await cluster.plane.apply(all, ...flags);
    await cluster.operator.idle();
    expect([await cluster.operator.metric('laminate_output_writes_total'), await generation()]).toEqual([writes, 2]);
  });
});
