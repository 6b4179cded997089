// Installs the operator as docs/install.md says, and watches real pods read what it writes.
// Usage: node --import tsx test/e2e/scenario.ts KUBECONFIG BUSYBOX_IMAGE
// The cluster must be a throwaway that already holds the operator's image.
import assert from 'node:assert/strict';
import { codeBlocks, objectsIn, shell } from '../support/docs.ts';
import { until } from '../support/operator.ts';

const [kubeconfig, busybox] = process.argv.slice(2);
assert(kubeconfig && busybox, 'Give a kubeconfig and a busybox image.');

const [STAGING, PROD] = ['shop-staging', 'shop-prod-eu'];
/** The schema allows it, and the application dies of it. */
const FATAL_PORT = 666;
const APPLICATION = `grep -q '"port": ${FATAL_PORT}' /etc/shop/config.json && exit 1
  mkdir /www; cp /etc/shop/config.json /www/index.html; exec httpd -f -p 8080 -h /www`;

const sh = (script: string, input?: string) => shell(kubeconfig, script, input);
const get = async (what: string) => JSON.parse(await sh(`kubectl get ${what} -o json`));
const apply = (namespace: string, object: object) => sh(`kubectl apply -n ${namespace} -f -`, JSON.stringify(object));
const patch = (what: string, spec: object) => sh(`kubectl patch ${what} --type=merge -p '${JSON.stringify({ spec })}'`);
const follow = (heading: string, block = 0) => sh(codeBlocks('install.md', heading, 'sh')[block]);
const setPort = (port: number) => patch('-n shop-config cl/shop', { defaults: { port } });
const portIn = async (namespace: string) => JSON.parse((await get(`-n ${namespace} cm/shop`)).data['config.json']).port;
const gate = async () =>
  (await get('-n shop-config cl/shop')).status.environments.find(({ name }) => name === 'prod-eu');
const lease = async () => (await get('-n laminate-system lease/laminate')).spec;
// A kubelet with default settings takes up to 90 s to refresh a volume.
const eventually = (what: string, read: () => Promise<unknown>) => until(what, () => read().catch(() => false), 180);
const inPod = (namespace: string, pod: string, command: string) =>
  sh(`kubectl exec -n ${namespace} ${pod} -- ${command}`);
const databaseUrl = (pod: string) => inPod(PROD, pod, `sh -c 'echo $SHOP_DB_URL'`);
const portInFile = async (namespace: string, pod: string, file: string) =>
  JSON.parse(await inPod(namespace, pod, `cat ${file}`)).port;

/** The application copies its file when it starts, so only a new pod can have this port. */
async function runsWith(namespace: string, port: number) {
  await eventually(
    `a pod started with ${port}`,
    async () => (await portInFile(namespace, 'deploy/shop', '/www/index.html')) === port,
  );
  await sh(`kubectl rollout status -n ${namespace} deploy/shop --timeout=2m`);
}

async function step(title: string, run: () => Promise<string | void>) {
  const started = performance.now();
  try {
    const remark = await run();
    console.log(
      `ok  ${title} (${Math.round((performance.now() - started) / 1000)} s)${remark ? `\n    ${remark}` : ''}`,
    );
  } catch (error) {
    console.log(`FAILED  ${title}`);
    const evidence = [
      'get pods,cl -A',
      'get events -A --field-selector type=Warning',
      'logs -n laminate-system -l app.kubernetes.io/name=laminate --tail=30',
    ];
    console.log(await sh(evidence.map((command) => `kubectl ${command} || true`).join('\n')));
    throw error;
  }
}

await step('kubectl apply -k leads to a Ready example', async () => {
  await follow('With Kustomize');
  assert.match(await follow('Try it'), /api\.eu\.example\.com/);
});

await step('removing everything leaves the outputs in other namespaces', async () => {
  await follow('Uninstall the operator', 1);
  await follow('Remove everything');
  assert.equal(await portIn(PROD), 8080);
  await sh('kubectl delete configmaps,secrets -A -l app.kubernetes.io/managed-by=laminate');
});

await step('helm install leads to a Ready example', async () => {
  await follow('With Helm');
  assert.match(await follow('Try it'), /api\.eu\.example\.com/);
});

await step('the operator runs as user 65532, cannot write its root, and has a heap below its limit', async () => {
  const probe = `fs.writeFile("/app/x", "", (error) => console.log(process.getuid(), error.code, v8.getHeapStatistics().heap_size_limit >> 20))`;
  const [user, code, heap] = (await inPod('laminate-system', 'deploy/laminate', `node -e '${probe}'`))
    .trim()
    .split(' ');
  assert.deepEqual([user, code], ['65532', 'EROFS']);
  assert(Number(heap) >= 384 && Number(heap) < 512, `The heap may reach ${heap} MiB.`);
});

await step('a pod reads its file and its environment', async () => {
  const [deployment] = objectsIn(codeBlocks('consuming.md', 'Using the result in a pod', 'yaml')[0]);
  const { spec } = deployment.spec.template;
  const [container] = spec.containers;
  Object.assign(spec, { terminationGracePeriodSeconds: 1, securityContext: { runAsUser: 0 } });
  Object.assign(container, { image: busybox, command: ['sh', '-c', APPLICATION] });
  container.readinessProbe.periodSeconds = 1;
  container.volumeMounts.push({ name: 'config', mountPath: '/frozen.json', subPath: 'config.json' });
  for (const namespace of [STAGING, PROD]) await apply(namespace, deployment);
  await apply(PROD, { apiVersion: 'v1', kind: 'Pod', metadata: { name: 'bare' }, spec });
  for (const namespace of [STAGING, PROD]) await runsWith(namespace, 8080);
  await sh(`kubectl wait -n ${PROD} --for=condition=Ready pod/bare --timeout=2m`);
  assert.equal(await databaseUrl('deploy/shop'), 'postgres://shop:example%2Fprod-eu@pg/shop\n');
});

await step(
  'an edit restarts the Deployment, and changes the file of a running pod, except through subPath',
  async () => {
    await setPort(8081);
    for (const namespace of [STAGING, PROD]) await runsWith(namespace, 8081);
    await eventually(
      'the mounted file',
      async () => (await portInFile(PROD, 'bare', '/etc/shop/config.json')) === 8081,
    );
    assert.equal(await portInFile(PROD, 'bare', '/frozen.json'), 8080);
  },
);

await step("a rotated password reaches the new pod's environment, and not the running pod's", async () => {
  await sh(`kubectl patch -n ${PROD} secret/postgres -p '{"stringData": {"password": "rotated"}}'`);
  await eventually('the new password', async () => (await databaseUrl('deploy/shop')).includes(':rotated@'));
  assert.match(await databaseUrl('bare'), /:example%2Fprod-eu@/);
});

await step('the standby takes over from a deleted leader, and delivers', async () => {
  const { holderIdentity } = await lease();
  const { items } = await get('-n laminate-system pods');
  const leader = items.find(({ metadata }) => holderIdentity.startsWith(metadata.name)).metadata.name;
  const deleted = Date.now();
  await sh(`kubectl delete -n laminate-system pod/${leader} --wait=false`);
  await setPort(8082);
  await eventually(
    'a new leader',
    async () => ![holderIdentity, '', undefined].includes((await lease()).holderIdentity),
  );
  const seconds = (Date.parse((await lease()).acquireTime) - deleted) / 1000;
  for (const namespace of [STAGING, PROD]) await runsWith(namespace, 8082);
  return `The hand-over took ${seconds.toFixed(1)} s, from asking for the deletion to the new Lease.`;
});

await step('an edit that crashes staging is held back from production', async () => {
  await patch('envp/prod', { promotion: { after: ['staging'] } });
  await eventually('the gate to be in place', async () =>
    (await sh('kubectl get -n laminate-system controllerrevisions -o yaml')).includes('prod-eu'),
  );
  await setPort(FATAL_PORT);
  await eventually('the staging pod to crash twice', async () => {
    const { items } = await get(`-n ${STAGING} pods`);
    return items.some(({ status }) => status.containerStatuses?.[0].restartCount >= 2);
  });
  const { waitingFor, message } = await gate();
  assert.equal(waitingFor, 'Rollout');
  assert.match(message, /Deployment shop-staging\/shop/);
  assert.equal(await portIn(PROD), 8082);
  return message;
});

await step('a good edit goes through', async () => {
  await setPort(8083);
  for (const namespace of [STAGING, PROD]) await runsWith(namespace, 8083);
  await eventually('the gate to clear', async () => !(await gate()).waiting);
});
