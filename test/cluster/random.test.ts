// Random edits and faults, then the whole cluster against what the engine renders from the final manifests.
// SEED picks another sequence. SOAK_SECONDS runs it for that long and also checks that memory stays flat.
import { expect, test } from 'vitest';
import { LAYER_RESOURCE, PROFILE_RESOURCE } from '../../src/api/names.ts';
import { objectKey, toManifest, Workspace } from '../../src/engine/index.ts';
import { CONFIG_MAP, CONTROLLER_REVISION, NAMESPACE, SECRET } from '../../src/kube/index.ts';
import { condition, useCluster } from '../support/cluster.ts';
import { seeded } from '../support/percy.ts';

const SEED = Number(process.env.SEED ?? 1);
const SOAK_MS = Number(process.env.SOAK_SECONDS ?? 0) * 1000;
const STEPS_PER_ROUND = 150;
const HOME = 'home';
const LAYERS = ['a', 'b', 'c', 'd'];
const NAMESPACES = Array.from({ length: 8 }, (_, index) => `n${index}`);
const ENVIRONMENTS = ['dev', 'staging', 'prod', 'prod-eu'];
const OURS = { labelSelector: 'app.kubernetes.io/managed-by=laminate' };

const cluster = useCluster({ flags: ['--watch-timeout=2', '--restart-delay=0.1'] });
const { below, pick, chance } = seeded(SEED);
const word = () => `w${below(1000)}`;
const ignoreAbsence = (error) => expect(error.status).toBe(404);
const layers = () => cluster.client.list<any>(LAYER_RESOURCE, { namespace: HOME });
const annotate = (name, annotations) =>
  cluster.patch('ConfigLayer', `${HOME}/${name}`, { metadata: { annotations } }).catch(ignoreAbsence);

function putLayer(name, broken = false) {
  const outputs = [
    { kind: 'ConfigMap', name: `${name}-${below(2)}`, select: 'Plain', files: [{ name: 'c.json' }], restart: true },
    ...(chance(0.6) ? [{ kind: 'Secret', select: 'Secret' }] : []),
  ];
  const spec = {
    extends: [{ name: 'base' }],
    defaults: {
      own: broken ? '${nothing}' : word(),
      where: '${ctx.namespace} ${profile.word} ${shared}',
      password: '',
    },
    environments: { [pick(ENVIRONMENTS)]: { shared: word() } },
    sources: [{ secret: { name: 'db' }, optional: true }],
    // Staging stays among the targets, since dropping it would rightly shut production's gate for good.
    targets: chance(0.6) ? {} : { environments: ['staging', pick(['dev', 'prod'])] },
    outputs,
  };
  return cluster.put({ kind: 'ConfigLayer', metadata: { namespace: HOME, name }, spec });
}

const putBase = () =>
  cluster.put({
    kind: 'ConfigLayer',
    metadata: { namespace: HOME, name: 'base' },
    spec: { defaults: { shared: word() } },
  });
const label = (name, env) => cluster.put({ kind: 'Namespace', metadata: { name, labels: { env } } });

function putProfile(name) {
  const spec = {
    inherits: name === 'prod-eu' ? 'prod' : undefined,
    namespaces: { selector: { matchLabels: { env: name } } },
    allowLayersFrom: { names: [HOME] },
    allowSecrets: ['db'],
    values: { word: word() },
    promotion:
      name === 'prod' && chance(0.8) ? { after: ['staging'], approval: pick(['Manual', 'Automatic']) } : undefined,
  };
  return cluster.put({ kind: 'EnvironmentProfile', metadata: { name }, spec });
}

async function someOutput() {
  const all = await cluster.client.list(CONFIG_MAP, { ...OURS, metadataOnly: true });
  const { namespace, name } = all[below(all.length)]?.metadata ?? { namespace: HOME, name: 'none' };
  return `${namespace}/${name}`;
}

async function decide(kind) {
  const [name, environment] = [pick(LAYERS), pick(ENVIRONMENTS)];
  const { status } = (await cluster.get('ConfigLayer', `${HOME}/${name}`)) ?? {};
  const { waiting, previous } = status?.environments?.find((each) => each.name === environment) ?? {};
  await annotate(name, {
    [`${kind}.laminate.dev/${environment}`]: (kind === 'approved' ? waiting : previous?.[0]) ?? null,
  });
}

const STEPS: [weight: number, act: () => unknown][] = [
  [20, () => putLayer(pick(LAYERS), chance(0.15))],
  [2, () => cluster.delete('ConfigLayer', `${HOME}/${pick(LAYERS)}`)],
  [4, putBase],
  [1, () => cluster.delete('ConfigLayer', `${HOME}/base`).then(putBase)],
  [6, () => putProfile(pick(ENVIRONMENTS))],
  [1, (name = pick(ENVIRONMENTS)) => cluster.delete('EnvironmentProfile', name).then(() => putProfile(name))],
  [8, () => label(pick(NAMESPACES), pick([...ENVIRONMENTS, 'none']))],
  [
    8,
    () =>
      cluster.put({
        kind: 'Secret',
        metadata: { namespace: pick(NAMESPACES), name: 'db' },
        stringData: { password: word() },
      }),
  ],
  [2, () => cluster.delete('Secret', `${pick(NAMESPACES)}/db`)],
  [
    4,
    async () =>
      cluster
        .patch('ConfigMap', await someOutput(), { data: { [pick(['c.json', 'extra'])]: word() } })
        .catch(ignoreAbsence),
  ],
  [3, async () => cluster.delete('ConfigMap', await someOutput())],
  [8, () => decide('approved')],
  [5, () => decide('pinned')],
  [2, () => cluster.proxy.cutConnections()],
  [
    2,
    () =>
      cluster.proxy.expireWatches({ path: pick(['configlayers', 'configmaps', 'secrets', 'namespaces', 'revisions']) }),
  ],
  [1, () => cluster.proxy.stallWatches({ path: pick(['configlayers', 'configmaps', 'secrets', 'profiles']) })],
  [
    3,
    () =>
      cluster.proxy.answer(
        { method: pick(['GET', 'PUT', 'POST', 'PATCH', 'DELETE']), count: 1 + below(4) },
        pick([429, 500, 503]),
      ),
  ],
  [3, () => cluster.proxy.drop({ method: ['PUT', 'POST', 'PATCH', 'DELETE'], count: 2 }, pick(['request', 'reply']))],
  // Gives gates the time to open. A soak keeps one process throughout, to see its memory.
  [3, () => cluster.operator.idle()],
  [SOAK_MS > 0 ? 0 : 1, () => cluster.operator.stop('SIGKILL').then(() => cluster.run())],
];
const DECK = STEPS.flatMap(([weight, act]) => Array(weight).fill(act));

const dataOf = (objects) =>
  Object.fromEntries(
    objects.map((object) => [objectKey({ kind: object.kind, ...object.metadata }), object.data ?? {}]),
  );
const list = async (resources, options = {}) =>
  (await Promise.all(resources.map((resource) => cluster.client.list<any>(resource, options)))).flat();

function render(manifests) {
  const { renderings, problems } = new Workspace(manifests, { live: true }).render();
  expect(problems.filter(({ code }) => code !== 'UnknownEnvironment')).toEqual([]);
  return renderings;
}

/** Each environment must hold exactly what the revision that the status calls live renders to. */
async function expectLiveRevisions() {
  const [manifests, revisions] = [await list([PROFILE_RESOURCE, NAMESPACE, SECRET]), await list([CONTROLLER_REVISION])];
  const actual = dataOf(await list([CONFIG_MAP, SECRET], OURS));
  for (const { metadata, status } of await layers()) {
    for (const { name, live, pinned } of status.environments ?? []) {
      const pin = metadata.annotations?.[`pinned.laminate.dev/${name}`];
      const stored = revisions.find((revision) => revision.metadata.name.endsWith(`-${live}`));
      const isHeld = live !== status.revision;
      if (!isHeld || !stored) continue;
      if (pinned && status.problemCount === 0) expect(live).toBe(pin);
      const snapshot = JSON.parse(stored.data.snapshot);
      const then = manifests.map((each) => {
        const old =
          each.kind === 'EnvironmentProfile' &&
          snapshot.profiles.find((profile) => profile.metadata.name === each.metadata.name);
        return old ? { ...each, spec: { ...each.spec, values: old.spec.values } } : each;
      });
      const { renderings } = new Workspace([...then, ...snapshot.layers], { live: true }).render({
        environments: [name],
      });
      expect(actual).toMatchObject(
        dataOf(renderings.flatMap(({ layer, objects }) => objects.map((object) => toManifest(object, layer, name)))),
      );
    }
  }
}

async function expectFinalManifests() {
  for (const { metadata, status } of await layers()) {
    const approvals = (status.environments ?? []).map(({ name }) => [`approved.laminate.dev/${name}`, status.revision]);
    const pins = ENVIRONMENTS.map((name) => [`pinned.laminate.dev/${name}`, null]);
    await annotate(metadata.name, Object.fromEntries([...approvals, ...pins]));
    expect(condition(status, 'Ready').reason).toMatch(/^(Delivered|Base)$/);
  }
  const renderings = render(await list([LAYER_RESOURCE, PROFILE_RESOURCE, NAMESPACE, SECRET]));
  const wanted = renderings.flatMap(({ layer, target, objects }) =>
    objects.map((object) => toManifest(object, layer, target.environment?.name)),
  );
  expect(wanted.length).toBeGreaterThan(0);
  expect(dataOf(await list([CONFIG_MAP, SECRET], OURS))).toEqual(dataOf(wanted));
}

const eventually = (check) =>
  expect.poll(() => check().then(() => true), { timeout: 90_000, interval: 250 }).toBe(true);

async function round() {
  for (let step = 0; step < STEPS_PER_ROUND; step++) await pick(DECK)();
  cluster.proxy.clear();
  // A broken layer keeps outputs that no manifest describes, so all are mended first.
  for (const { metadata, spec } of await layers())
    if (spec.defaults.own === '${nothing}') await putLayer(metadata.name);
  await Promise.all([putLayer('a'), label('n0', 'staging')]);
  await eventually(expectLiveRevisions);
  await eventually(expectFinalManifests);
  cluster.proxy.log.length = 0;
}

test(`random edits and faults end converged (seed ${SEED})`, { timeout: SOAK_MS + 400_000 }, async () => {
  await label(HOME, 'none');
  for (const name of NAMESPACES) await label(name, pick(ENVIRONMENTS));
  for (const name of ENVIRONMENTS) await putProfile(name);
  await putBase();
  const memory: number[] = [];
  for (const end = Date.now() + SOAK_MS; memory.length < 2 || Date.now() < end;) {
    await round();
    memory.push((await cluster.operator.metric('process_resident_memory_bytes')) / 2 ** 20);
  }
  expect(cluster.operator.log()).not.toMatch(/TypeError|RangeError/);
  if (SOAK_MS === 0) return;

  const quarters = [0, 1, 2, 3]
    .map((quarter) =>
      memory.slice((quarter * memory.length) / 4, ((quarter + 1) * memory.length) / 4).sort((a, b) => a - b),
    )
    .map((part) => part[part.length >> 1]);
  const writes = await cluster.operator.metric('laminate_output_writes_total');
  console.log(
    `${memory.length * STEPS_PER_ROUND} steps, ${writes} output writes. Median RSS by quarter: ${quarters.map((size) => size.toFixed(0)).join(', ')} MiB.`,
  );
  expect(quarters[3]).toBeLessThan(quarters[1] * 1.15);
});
