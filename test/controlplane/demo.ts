// `make demo` walks through the shop example on a local control plane. With --stay (`make dev`) it is left running.
import { installLaminate, startOperator, until } from '../support/operator.ts';
import { ROOT } from '../support/program.ts';
import { binary } from './binaries.ts';
import { startControlPlane } from './index.ts';

const stays = process.argv.includes('--stay');
const NAMESPACES = ['shop-dev', 'shop-staging', 'shop-prod-eu', 'shop-prod-us'];
const heading = (text: string) => console.log(`\n== ${text}`);

// Left to its default, a signal would skip the clean-up.
let onSignal: () => void = () => process.exit(130);
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => onSignal());

heading('Starting etcd, kube-apiserver and the operator');
const plane = await startControlPlane(stays ? { controllers: ['garbagecollector', 'namespace'] } : {});
const operator = await startOperator(plane.kubeconfigFor({ token: await installLaminate(plane) }));

async function show(...args: string[]) {
  console.log(`$ kubectl ${args.map((arg) => (/[ {"]/.test(arg) ? `'${arg}'` : arg)).join(' ')}`);
  console.log((await plane.kubectl(args)).trimEnd());
}

const read = async (...args: string[]) => JSON.parse(await plane.kubectl(['get', ...args, '-o', 'json']));

async function settle(ready: 'True' | 'False') {
  await until(`the layer to report Ready=${ready}`, async () => {
    const { metadata, status } = await read('cl', 'shop', '-n', 'shop-config');
    const isFinal =
      status.observedGeneration === metadata.generation &&
      !status.conditions.some(({ type }) => type === 'Reconciling');
    return isFinal && status.conditions[0].status === ready;
  });
}

async function showOutputs() {
  const rows = {};
  for (const namespace of NAMESPACES) {
    const { log, db, urls } = JSON.parse((await read('configmap', 'shop', '-n', namespace)).data['config.json']);
    rows[namespace] = { 'log.level': log.level, 'db.pool': db.pool, 'urls.cart': urls.cart };
  }
  console.table(rows);
}

async function edit(spec: object, ready: 'True' | 'False') {
  await show('patch', 'cl', 'shop', '-n', 'shop-config', '--type=merge', '-p', JSON.stringify({ spec }));
  await settle(ready);
}

try {
  process.chdir(ROOT);
  heading('One layer, four environments');
  await show('apply', '-k', 'deploy/examples');
  await settle('True');
  await until('the profiles to count the layer', async () =>
    (await read('envp')).items.every(({ status }) => status.layers === status.namespaces),
  );
  await show('get', 'envp,cl', '-A');
  await show('get', 'configmap,secret', '-A', '-l', 'app.kubernetes.io/managed-by=laminate');
  await show('get', 'configmap', 'shop', '-n', 'shop-prod-eu', '-o', 'jsonpath={.data.config\\.json}');
  await showOutputs();

  if (stays) {
    heading('Running. In another terminal:');
    console.log(`export KUBECONFIG=${plane.kubeconfig}\nalias kubectl=${binary('kubectl')}\n\nPress Ctrl-C to stop.`);
    operator.child.stdout.pipe(process.stdout);
    await new Promise<void>((resolve) => (onSignal = resolve));
  } else {
    heading('One edit reaches every environment');
    await edit({ defaults: { _api: 'gateway.${profile.domain}' } }, 'True');
    await showOutputs();

    heading('A bad edit is refused, and the last good outputs stay');
    await edit({ environments: { prod: { db: { pol: 80 } } } }, 'False');
    await show('get', 'cl', '-n', 'shop-config');
    await showOutputs();
  }
} finally {
  heading('Cleaning up');
  await operator.stop();
  await plane.stop();
}
