// Records what today's program makes of FOLDER/manifests.yaml, for later releases to be held to. It never overwrites.
// Usage: npx tsx test/compatibility/record.ts FOLDER
// Each layer with outputs is approved everywhere, and then edited (defaults.edition), so that gates hold a revision.
import { writeFileSync } from 'node:fs';
import { stringifyJson } from '../../src/formats/json.ts';
import { LAYER_RESOURCE } from '../../src/api/names.ts';
import { startControlPlane } from '../controlplane/index.ts';
import { installLaminate, startOperator, until } from '../support/operator.ts';
import { laminate } from '../support/program.ts';
import { STORED_KINDS } from './stored.ts';

const folder = process.argv[2];
const save = (name: string, text: string) => writeFileSync(`${folder}/${name}`, text, { flag: 'wx' });
save('rendered.txt', laminate(['render', '-f', `${folder}/manifests.yaml`, '--reveal']).stdout);

const plane = await startControlPlane();
const operator = await startOperator(plane.kubeconfigFor({ token: await installLaminate(plane) }), {
  flags: ['--restart-delay=0.1'],
});
const layers = async () => (await plane.client.list<any>(LAYER_RESOURCE)).filter(({ spec }) => spec.outputs);
const reach = (what: string, test: (environment) => unknown) =>
  until(what, async () =>
    (await layers()).every(
      ({ metadata, status }) => status.observedGeneration === metadata.generation && status.environments?.every(test),
    ),
  );

await plane.kubectl(['apply', '-f', `${folder}/manifests.yaml`]);
await reach('the gates', ({ live, waitingFor }) => live || waitingFor === 'Approval');
for (const { metadata, status } of await layers()) {
  const annotations = Object.fromEntries(
    status.environments.map(({ name }) => [`approved.laminate.dev/${name}`, status.revision]),
  );
  await plane.client.mergePatch(LAYER_RESOURCE, metadata, { metadata: { annotations } });
}
await reach('the promotion', ({ live }) => live);
for (const { metadata } of await layers())
  await plane.client.mergePatch(LAYER_RESOURCE, metadata, { spec: { defaults: { edition: 2 } } });
await reach('the restart', ({ waitingFor, message }) => !waitingFor || message.includes('has not rolled out'));
await until(
  'the counts',
  async () => !(await plane.kubectl(['get', 'envp', '-o', 'jsonpath={..status.layers}'])).includes('0'),
);
await operator.idle();
await operator.stop();

const objects = (await Promise.all(STORED_KINDS.map((resource) => plane.client.list<any>(resource)))).flat();
const ours = objects.filter(
  ({ kind, metadata }) => !/^(kube-|default$)/.test(kind === 'Namespace' ? metadata.name : (metadata.namespace ?? '')),
);
for (const { metadata } of ours) delete metadata.managedFields;
save('stored.jsonl', ours.map((object) => `${stringifyJson(object)}\n`).join(''));
await plane.stop();
