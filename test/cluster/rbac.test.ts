// Takes the operator through all its kinds of work, and compares the requests that it made with the roles that ship.
import { describe, expect, test } from 'vitest';
import type { LoggedRequest } from '../controlplane/fault-proxy.ts';
import { useCluster } from '../support/cluster.ts';
import { objectsIn, shell } from '../support/docs.ts';
import { runDeployment } from '../support/installed.ts';
import type { Operator } from '../support/operator.ts';

const cluster = useCluster({ manual: true });
const sh = (script: string, input?: string) => shell(cluster.plane.kubeconfig, script, input);

const VERBS = { POST: 'create', PUT: 'update', PATCH: 'patch', DELETE: 'delete' };
const PATH = /^\/(?:api|apis\/([^/]+))\/[^/]+(?:\/namespaces\/([^/]+)(?=\/))?\/([^/]+)(?:\/([^/]+))?(\/status)?$/;

function permissionOf({ method, path, watch }: LoggedRequest) {
  const [, group = '', namespace, plural, name, subresource = ''] = PATH.exec(path)!;
  return {
    what: `${VERBS[method] ?? (watch ? 'watch' : name ? 'get' : 'list')} ${group}/${plural}${subresource}`,
    namespace,
  };
}

/** A role that is repeated in several namespaces counts as one. */
function unusedIn(objects, requests: LoggedRequest[]) {
  const used = requests.map(permissionOf);
  const roles = objects.filter(({ rules, metadata }) => rules && !/-(edit|view)$/.test(metadata.name));
  expect(roles.length).toBeGreaterThan(1);
  return roles.flatMap(({ kind, metadata, rules }) => {
    const places = roles
      .filter((role) => role.kind === kind && role.metadata.name === metadata.name)
      .map((role) => role.metadata.namespace);
    const inScope = used.filter(({ namespace }) => kind === 'ClusterRole' || places.includes(namespace));
    return rules
      .flatMap(({ apiGroups, resources, verbs }) =>
        apiGroups.flatMap((group) =>
          resources.flatMap((resource) => verbs.map((verb) => `${verb} ${group}/${resource}`)),
        ),
      )
      .filter((granted) => !inScope.some(({ what }) => what === granted));
  });
}

const refused = (requests: LoggedRequest[]) => [
  ...new Set(requests.filter(({ status }) => status === 403).map(({ method, path }) => `${method} ${path}`)),
];

async function exercise(scene, start: () => Promise<Operator>) {
  const earlier = cluster.proxy.requests().length;
  const kinds = ['Deployment', 'StatefulSet', 'DaemonSet'];
  const both = (read) => Promise.all(['ConfigMap', 'Secret'].map((kind) => read(kind, `${scene.prod}/app`)));
  await scene.profile('prod', {
    namespaces: { names: [scene.prod] },
    allowSecrets: ['in'],
    promotion: { approval: 'Manual' },
  });
  await scene.secret(scene.prod, 'in', { a: 'b' });
  await cluster.put({ kind: 'ConfigMap', metadata: { namespace: scene.prod, name: 'in' }, data: { a: 'b' } });
  for (const kind of kinds) await scene.workload(scene.prod, 'app', {}, kind);
  let operator = await start();
  const approve = async (value: string) => {
    const { revision } = await cluster.reports(scene.app, 'AwaitingPromotion');
    await cluster.patch('ConfigLayer', scene.app, {
      metadata: { annotations: { [`approved.laminate.dev/${scene.prod}`]: revision } },
    });
    await scene.delivers(scene.prod, value);
    await cluster.reports(scene.app);
  };

  await scene.layer({
    sources: [
      { into: '_a', secret: { name: 'in' } },
      { into: '_b', configMap: { name: 'in' } },
    ],
    outputs: [{ kind: 'ConfigMap', restart: true }, { kind: 'Secret' }],
  });
  await approve('one');

  // A new process has to read the live revision back.
  await operator.stop();
  await scene.edit({ defaults: { value: 'two' } });
  operator = await start();
  await approve('two');
  for (const kind of kinds) await expect.poll(() => scene.rollouts(`${scene.prod}/app`, kind)).toBe(1);

  for (const deletionPolicy of ['Orphan', 'Delete']) {
    await scene.edit({ suspend: true, deletionPolicy });
    const recorded = async (kind, key) =>
      Object.values((await cluster.get(kind, key)).metadata.annotations).includes(deletionPolicy);
    await expect.poll(() => both(recorded)).toEqual([true, true]);
  }
  await scene.edit({ suspend: false });
  await cluster.reports(scene.app);
  await cluster.delete('ConfigLayer', scene.app);
  await expect.poll(() => both((kind, key) => cluster.get(kind, key))).toEqual([undefined, undefined]);
  await expect.poll(() => sh('kubectl get controllerrevisions -A -o name')).toBe('');
  await operator.stop();
  return cluster.proxy.requests().slice(earlier);
}

describe('every permission is used, and none is missing', () => {
  test('cluster-wide', async () => {
    const requests = await exercise(await cluster.scene('prod'), () =>
      cluster.run(['--leader-elect', '--restart-delay=0.1']),
    );
    expect(refused(requests)).toEqual([]);
    expect(unusedIn(objectsIn(await sh('cat deploy/kustomize/rbac.yaml')), requests)).toEqual([]);
  });

  test('in a chart limited to some namespaces', async () => {
    const scene = await cluster.scene('prod');
    const values = {
      watchNamespaces: [scene.home, scene.prod],
      crds: { install: false },
      extraArgs: ['--restart-delay=0.1'],
    };
    await sh('helm install team deploy/chart -n team --create-namespace -f -', JSON.stringify(values));
    const viaProxy = (token: string) => cluster.proxy.kubeconfigFor({ token });
    const requests = await exercise(scene, () => runDeployment(cluster.plane, 'team', 'team', viaProxy));
    // A profile's Events belong there. The operator does without them.
    expect(refused(requests)).toEqual(['POST /api/v1/namespaces/default/events']);
    expect(unusedIn(objectsIn(await sh('helm get manifest team -n team')), requests)).toEqual([]);

    const mayRead = (where) =>
      sh(`kubectl auth can-i get secrets ${where} --as=system:serviceaccount:team:team || true`);
    const answers = await Promise.all(['-A', '-n default', '-n team', `-n ${scene.prod}`].map(mayRead));
    expect(answers.join('')).toBe('no\nno\nno\nyes\n');
  });
});
