// Holds this release to what earlier ones rendered and stored. Folders may be added to test/compatibility, never altered.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseJson } from '../../src/formats/json.ts';
import { CRD } from '../../src/kube/index.ts';
import { STORED_KINDS } from '../compatibility/stored.ts';
import { useCluster } from '../support/cluster.ts';
import { laminate, ROOT } from '../support/program.ts';

/** The hash of each folder's files, so that altering one takes a deliberate edit here. */
const SEALS = { 'first-release': '1ce5610bf31c1cdc' };

const cluster = useCluster({ manual: true, flags: ['--restart-delay=0.1'] });

/** As if the cluster had always been this one: only the UIDs, which no client can choose, are exchanged. */
async function restore(lines: string[]) {
  const { client } = cluster;
  const crdUid = (await client.get(CRD, { name: 'configlayers.laminate.dev' }))!.metadata.uid!;
  const uids = new Map([[/crd-uid":"(.*?)"/.exec(lines.join())![1], crdUid]]);
  for (const line of lines) {
    const object: any = parseJson(line.replace(/[0-9a-f-]{36}/g, (uid) => uids.get(uid) ?? uid));
    const { uid, name, namespace, labels, annotations, ownerReferences, generation } = object.metadata;
    const resource = STORED_KINDS.find(({ kind }) => kind === object.kind)!;
    if (await client.get(resource, object.metadata))
      await (resource.namespaced ? client.delete(resource, object.metadata) : undefined);
    const created =
      (await client.get(resource, object.metadata)) ??
      (await client.create(resource, {
        ...object,
        metadata: { name, namespace, labels, annotations, ownerReferences },
      }));
    uids.set(uid, created.metadata.uid);
    if (!object.apiVersion.startsWith('laminate.dev/')) continue;
    const status = JSON.parse(
      JSON.stringify(object.status).replaceAll(`"observedGeneration":${generation}`, '"observedGeneration":1'),
    );
    await client.mergePatch(resource, object.metadata, { status }, { subresource: 'status' });
  }
}

describe.each(Object.keys(SEALS))('%s', (name) => {
  const folder = `${ROOT}/test/compatibility/${name}`;
  const read = (file) => readFileSync(`${folder}/${file}`, 'utf8');

  test('is unaltered', () => {
    expect(createHash('sha256').update(readdirSync(folder).sort().map(read).join()).digest('hex').slice(0, 16)).toBe(
      SEALS[name],
    );
  });

  test('renders to the same bytes', () => {
    expect(laminate(['render', '-f', `${folder}/manifests.yaml`, '--reveal']).stdout).toBe(read('rendered.txt'));
  });

  test('is taken over with no output rewritten and no workload restarted, and its held revision still renders', async () => {
    const lines = read('stored.jsonl').trim().split('\n');
    await restore(lines);
    const writes = () => cluster.plane.writeCount('configmaps', 'secrets', 'deployments', 'controllerrevisions');
    const before = await writes();
    await (await cluster.run()).idle();
    expect(await writes()).toBe(before);

    const objects = lines.map((line): any => parseJson(line));
    for (const { metadata, status } of objects.filter(({ kind }) => kind === 'ConfigLayer')) {
      const { revision, environments, problemCount } = status;
      const now = (await cluster.get('ConfigLayer', `${metadata.namespace}/${metadata.name}`)).status;
      expect([now.revision, now.problemCount, now.environments?.map(({ live }) => live)]).toEqual([
        revision,
        problemCount,
        environments?.map(({ live }) => live),
      ]);
    }
    const outputs = objects.filter(({ metadata }) => metadata.annotations?.['laminate.dev/written-as']);
    expect(outputs.length).toBeGreaterThan(0);
    for (const { kind, metadata, data } of outputs) {
      const key = `${metadata.namespace}/${metadata.name}`;
      await cluster.delete(kind, key);
      await expect.poll(async () => (await cluster.get(kind, key))?.data).toEqual(data);
    }
  });
});
