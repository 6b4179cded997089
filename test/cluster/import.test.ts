import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { CONFIG_MAP } from '../../src/kube/index.ts';
import { binary } from '../controlplane/binaries.ts';
import { useCluster } from '../support/cluster.ts';
import { laminate, program, ROOT } from '../support/program.ts';
import { folderWith } from '../unit/import/helpers.ts';

const cluster = useCluster();
const ENVIRONMENTS = ['dev', 'prod'];

test('live ConfigMaps are imported without a write, adopted in place, and imported the same again', async () => {
  const { plane } = cluster;
  const dataOf = (environment: string) => ({
    'app.yaml': `# the shop\nqueue: orders-${environment}\nid: 9007199254740993\nhome: \${HOME}\ncache: null\nlimits: {"on": "no"}\n`,
    'run.sh': '#!/bin/sh\nexec shop\n',
    logLevel: environment === 'dev' ? 'debug' : 'warn',
  });
  for (const environment of ENVIRONMENTS) {
    const namespace = `shop-${environment}`;
    await plane.apply([
      { apiVersion: 'v1', kind: 'Namespace', metadata: { name: namespace } },
      {
        apiVersion: 'v1',
        kind: 'ConfigMap',
        metadata: { namespace, name: 'shop', labels: { team: 'shop' } },
        data: dataOf(environment),
      },
      { apiVersion: 'v1', kind: 'ConfigMap', metadata: { namespace, name: 'other' }, data: { a: '1' } },
    ]);
  }
  const live = () => cluster.client.list<any>(CONFIG_MAP, { labelSelector: 'team=shop' });
  const before = await live();
  const importNow = () =>
    laminate([
      'import',
      'configmaps',
      'dev=shop-dev',
      'prod=shop-prod',
      '-l',
      'team=shop',
      '--kubeconfig',
      plane.kubeconfig,
    ]);

  const writes = await plane.writeCount('configmaps', 'configlayers', 'environmentprofiles');
  const first = importNow();
  expect(first.status, first.stderr).toBe(0);
  expect(await plane.writeCount('configmaps', 'configlayers', 'environmentprofiles')).toBe(writes);
  const dump = await plane.kubectl(['get', 'configmaps', '-A', '-l', 'team=shop', '-o', 'yaml']);
  expect(laminate(['import', 'configmaps', 'dev=shop-dev', 'prod=shop-prod', '-f', '-'], { input: dump }).stdout).toBe(
    first.stdout,
  );

  await plane.apply(first.stdout);
  await cluster.reports('default/shop', 'Conflict');
  expect(await live()).toEqual(before);

  const commands = first.stderr.split('\n').filter((line) => line.startsWith('kubectl '));
  expect(commands).toHaveLength(2);
  const env = { PATH: dirname(binary('kubectl')), HOME: plane.dir, KUBECONFIG: plane.kubeconfig };
  execFileSync('/bin/sh', ['-ec', commands.join('\n')], { env });
  await cluster.reports('default/shop');

  const after = await live();
  expect(after.map(({ metadata }) => metadata.uid)).toEqual(before.map(({ metadata }) => metadata.uid));
  expect(after.map(({ data }) => data)).toEqual(
    ENVIRONMENTS.map((environment) => ({
      ...dataOf(environment),
      'app.yaml': `cache: null\nhome: "\${HOME}"\nid: 9007199254740993\nlimits:\n  "on": "no"\nqueue: orders-${environment}\n`,
    })),
  );
  expect(importNow().stdout).toBe(first.stdout);
});

test('the Kustomize recipe in docs/migration.md works', () => {
  const overlay = (name: string) => [
    `overlays/${name}/kustomization.yaml`,
    `namespace: shop-${name}\nresources: [../../base]\nconfigMapGenerator: [{name: web, behavior: merge, literals: [QUEUE=q-${name}]}]`,
  ];
  const base =
    'generatorOptions: {disableNameSuffixHash: true}\nconfigMapGenerator: [{name: web, literals: [PORT=80]}]';
  const cwd = folderWith({ 'base/kustomization.yaml': base, ...Object.fromEntries(ENVIRONMENTS.map(overlay)) });
  const [recipe] = /^for env in [^`]*/m.exec(readFileSync(join(ROOT, 'docs/migration.md'), 'utf8'))!;
  const env = {
    PATH: dirname(binary('kubectl')),
    HOME: cwd,
    KUBECONFIG: cluster.plane.kubeconfig,
    NODE: process.execPath,
    PROGRAM: program(),
  };
  execFileSync('/bin/sh', ['-ec', `laminate() { "$NODE" "$PROGRAM" "$@"; }\n${recipe}`], { cwd, env, stdio: 'pipe' });
  expect(readFileSync(join(cwd, 'shop.yaml'), 'utf8')).toContain(
    'defaults:\n    PORT: "80"\n    QUEUE: q-${ctx.environment}\n',
  );
});
