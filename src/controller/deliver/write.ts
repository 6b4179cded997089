import { randomBytes } from 'node:crypto';
import { ANNOTATION, LAST_APPLIED } from '../../api/names.ts';
import { hasStatus, isNotFound } from '../../kube/index.ts';
import { DATA_RESOURCES, summarise, type Output, type RawObject } from '../caches/outputs.ts';
import type { Services } from '../services.ts';
import type { Plan } from '../state.ts';
import { isNewContent, metadataFor, type Desired } from './desired.ts';

/** Creates the object, or updates it on the condition that it still is `current`. Undefined if it was not. */
export async function writeOutput(
  desired: Desired,
  current: Output | undefined,
  plan: Plan,
  services: Services,
): Promise<Output | undefined> {
  const { client, outputs, workloads } = services;
  const resource = DATA_RESOURCES[desired.kind];
  const metadata = metadataFor(desired, current, plan);
  if (current && desired.restart && isNewContent(desired, current) && workloads.usersOf(desired).length > 0) {
    metadata.annotations[ANNOTATION.restartPending] = randomBytes(6).toString('hex');
  }
  if (current?.hadLastApplied) {
    const kept = (await client.get(resource, desired, { metadataOnly: true }))?.metadata.annotations?.[LAST_APPLIED];
    if (kept !== undefined) metadata.annotations[LAST_APPLIED] = kept;
  }

  const send = (verb: 'create' | 'update', object: RawObject): Promise<Output | undefined> =>
    outputs.through(desired, async () => {
      const reply = await client[verb](resource, object, { metadataOnly: true });
      services.metrics.writes.inc({ verb });
      return summarise(desired.kind, reply.metadata, {
        digest: desired.digest,
        type: object.type,
        immutable: object.immutable === true,
      });
    });
  const object = { ...desired.manifest, metadata };
  try {
    if (!current) return await send('create', object);
    if (current.type === object.type && (!current.immutable || current.digest === desired.digest)) {
      const { uid, resourceVersion, immutable } = current;
      return await send('update', {
        ...object,
        ...(immutable && { immutable }),
        metadata: { ...metadata, uid, resourceVersion },
      });
    }
    await proveCreatable(object, services);
    await outputs.delete(current);
    return await send('create', object);
  } catch (error) {
    if (hasStatus(error, 409) || (current && isNotFound(error))) return undefined;
    throw error;
  }
}

/** A type or an immutable object can only be replaced. The old one goes only if the new one would be admitted. */
async function proveCreatable(object: RawObject, { client }: Services): Promise<void> {
  try {
    await client.create(DATA_RESOURCES[object.kind], object, { dryRun: true, metadataOnly: true });
  } catch (error) {
    if (!hasStatus(error, 409)) throw error;
  }
}
