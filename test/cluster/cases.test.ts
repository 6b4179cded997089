// The operator and the CLI must agree on every case and every example, and neither may let a secret out.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toManifest } from '../../src/engine/index.ts';
import * as kube from '../../src/kube/index.ts';
import { CASES, runFiles, yamlFilesIn, type Expected } from '../support/cases.ts';
import { codes, RESOURCES, useCluster } from '../support/cluster.ts';
import { WORKED_EXAMPLES } from '../support/examples.ts';
import { program, ROOT } from '../support/program.ts';
import { PLANTED, secretLayers, SEED, tracesIn } from '../support/random-layers.ts';

const CLUSTER = 'here';
const cluster = useCluster({ flags: [`--cluster-name=${CLUSTER}`, '--log-level=debug'] });

const cli = (...args: string[]) =>
  new Promise<any>((resolve, reject) => {
    const env = { ...process.env, KUBECONFIG: cluster.kubeconfig };
    execFile(
      process.execPath,
      [program(), ...args, '-o', 'json', `--cluster-name=${CLUSTER}`],
      { env },
      (_, stdout, stderr) => (stdout ? resolve(JSON.parse(stdout)) : reject(new Error(stderr))),
    );
  });

const ofKind = (manifests, ...kinds: string[]) => manifests.filter(({ kind }) => kinds.includes(kind));
const all = <T>(items: T[], act: (item: T) => Promise<any>) => Promise.all(items.map(act));
const listOutputs = async () =>
  (
    await all(['ConfigMap', 'Secret'], async (kind) =>
      (await cluster.client.list(RESOURCES[kind], { labelSelector: 'app.kubernetes.io/managed-by=laminate' })).map(
        (object) => ({ ...object, kind }),
      ),
    )
  ).flat();
const contentOf = (objects) =>
  Object.fromEntries(
    objects.map(({ kind, metadata, type, data, binaryData }) => [
      `${kind} ${kube.keyOf(metadata)}`,
      { type, data, binaryData, labels: metadata.labels },
    ]),
  );

async function statusesOf(manifests) {
  const live = await all(ofKind(manifests, 'ConfigLayer', 'EnvironmentProfile'), ({ kind, metadata }) =>
    cluster.get(kind, kube.keyOf(metadata)),
  );
  return live.every(({ status, metadata }) => status?.observedGeneration === metadata.generation)
    ? live.map(({ status }) => status)
    : undefined;
}

/** Namespaces cannot be deleted here, since no controller would empty them, so they only lose their labels. */
async function remove(manifests) {
  const drop = ({ kind, metadata }) => cluster.client.delete(RESOURCES[kind], metadata);
  await all(ofKind(manifests, 'ConfigLayer'), drop);
  await expect.poll(listOutputs, { interval: 10 }).toEqual([]);
  await all(ofKind(manifests, 'EnvironmentProfile', 'ConfigMap', 'Secret'), drop);
  await all(ofKind(manifests, 'Namespace'), ({ metadata }) =>
    cluster.patch('Namespace', metadata.name, { metadata: { labels: null, annotations: null } }),
  );
}

async function agree(path: string, files, expected: Expected) {
  const { manifests, workspace, renderings, problems } = runFiles(files, { cluster: CLUSTER });
  const fails = problems.some(({ severity }) => severity === 'Error');
  // With an error, `render` prints nothing, so the targets that it spares are compared with the engine's.
  const printed = fails ? cli('validate', '-f', path) : cli('render', '-f', path, '--reveal');
  const spared = renderings.flatMap(({ objects, layer, target }) =>
    objects.map((object) => toManifest(object, layer, target.environment?.name)),
  );
  const namespaces = new Set([
    ...[...workspace.worlds[0].namespaces()].map(({ name }) => name),
    ...manifests.flatMap(({ metadata }) => metadata.namespace ?? []),
  ]);
  try {
    await all(
      [...namespaces],
      async (name) => (await cluster.get('Namespace', name)) ?? cluster.put({ kind: 'Namespace', metadata: { name } }),
    );
    for (const kinds of [['Namespace', 'ConfigMap', 'Secret', 'EnvironmentProfile'], ['ConfigLayer']])
      await all(ofKind(manifests, ...kinds), (manifest) => cluster.put(manifest));
    const { items = spared, problems: said = expected.problems ?? [] } = await printed;
    const observe = async () => {
      const statuses = await statusesOf(manifests);
      return { codes: statuses && new Set(statuses.flatMap(codes)), objects: contentOf(await listOutputs()) };
    };
    await expect
      .poll(observe, { interval: 20, timeout: 15_000 })
      .toEqual({ codes: new Set(said.map(({ code }) => code)), objects: contentOf(items) });
  } finally {
    await remove(manifests);
  }
}

test.for(CASES.filter(({ expected }) => !expected.offlineOnly))('$name', (file) =>
  agree(file.path, [file], file.expected),
);

test.for(['shop', ...Object.keys(WORKED_EXAMPLES)])('the example %s', (name) => {
  const folder = join(ROOT, 'deploy/examples', name);
  return agree(folder, yamlFilesIn(folder), {});
});

test("the operator shows a secret nowhere but in a Secret's data", async () => {
  const namespace = 'secrecy';
  await cluster.put({ kind: 'Namespace', metadata: { name: namespace } });
  await cluster.put({ ...PLANTED, metadata: { ...PLANTED.metadata, namespace } });
  // Promotion makes the operator keep revisions.
  await cluster.put({
    kind: 'EnvironmentProfile',
    metadata: { name: namespace },
    spec: { namespaces: { names: [namespace] }, promotion: { soak: '0' } },
  });
  const layers = fc
    .sample(secretLayers, { seed: SEED, numRuns: 150 })
    .map((layer, index) => ({ ...layer, metadata: { namespace, name: `l${index}` } }));
  for (const layer of layers) await cluster.put(layer);
  await expect.poll(() => statusesOf(layers)).toBeDefined();
  await cluster.operator.idle();

  const [statuses, configMaps, revisions, secrets] = await all(
    [RESOURCES.ConfigLayer, kube.CONFIG_MAP, kube.CONTROLLER_REVISION, kube.SECRET],
    (resource) => cluster.client.list(resource),
  );
  const events = () => cluster.client.list(kube.EVENT, { namespace });
  await expect.poll(async () => JSON.stringify(await events())).toContain('SecretLeak');
  const written = secrets.filter(({ metadata }) => metadata.name !== PLANTED.metadata.name);
  // The keys of a parsed secret file may name variables, and managedFields repeats an object's data keys.
  const secretMetadata = written.map(({ metadata }) => ({ ...metadata, managedFields: undefined }));
  const places = {
    statuses,
    configMaps,
    revisions,
    secretMetadata,
    events: await events(),
    log: cluster.operator.log(),
    metrics: (await cluster.operator.get('/metrics')).body,
  };
  for (const [place, content] of Object.entries(places)) {
    expect(content.length, place).toBeGreaterThan(0);
    expect(tracesIn(JSON.stringify(content)), place).toEqual([]);
  }
  const delivered = written.flatMap(({ data }) => Object.values(data ?? {})).map((text) => atob(text));
  expect(tracesIn(delivered.join())).not.toEqual([]);
});
