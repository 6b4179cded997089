// What the API server would refuse in metadata, ConfigMaps and Secrets. Only files can hold such mistakes.
import { isNamespaceName, isObjectName } from '../api/check-manifest.ts';
import { didYouMean } from '../api/near-name.ts';
import type { ResourceRef } from '../api/problem.ts';
import { isObject, type Json, type JsonObject } from '../formats/data.ts';
import { isBase64 } from '../formats/encoding.ts';
import type { Path } from '../formats/path.ts';

export type Fault = [field: Path, fault: string];

const METADATA_FIELDS = (
  'name namespace labels annotations generateName uid resourceVersion generation creationTimestamp ' +
  'deletionTimestamp deletionGracePeriodSeconds ownerReferences finalizers managedFields selfLink'
).split(' ');

export function metadataFaults(metadata: JsonObject): Fault[] {
  const faults = ['labels', 'annotations'].flatMap((field) => stringMapFaults(metadata[field], ['metadata', field]));
  if (typeof (metadata.namespace ?? '') !== 'string')
    faults.push([['metadata', 'namespace'], 'must be a string. Put it in quotes.']);
  for (const field of Object.keys(metadata).filter((key) => !METADATA_FIELDS.includes(key))) {
    faults.push([
      ['metadata', field],
      `is not a known field. ${didYouMean(field, METADATA_FIELDS) || 'Check its indentation.'}`,
    ]);
  }
  return faults;
}

export function nameFaults({ kind, name, namespace }: ResourceRef): Fault[] {
  const validity = {
    name: kind === 'Namespace' ? isNamespaceName(name) : isObjectName(name),
    namespace: namespace === undefined || isNamespaceName(namespace),
  };
  return Object.entries(validity)
    .filter(([, isValid]) => !isValid)
    .map(([field]) => [['metadata', field], 'is missing or invalid. Use lower-case letters, digits and "-".']);
}

export function dataFaults(object: JsonObject): Fault[] {
  const encoded = object.kind === 'Secret' ? 'data' : 'binaryData';
  const plain = object.kind === 'Secret' ? 'stringData' : 'data';
  const faults = [encoded, plain].flatMap((field) => stringMapFaults(object[field], [field]));
  for (const field of Object.keys(object).filter((key) => /data$/i.test(key) && key !== 'metadata')) {
    if (field !== encoded && field !== plain)
      faults.push([[field], `is not a known field. Put text under ${plain}, and base64 under ${encoded}.`]);
  }
  for (const [key, value] of Object.entries(isObject(object[encoded]) ? object[encoded] : {})) {
    if (typeof value === 'string' && !isBase64(value))
      faults.push([[encoded, key], `is not base64. Plain text goes under ${plain}.`]);
  }
  return faults;
}

function stringMapFaults(map: Json | undefined, field: Path): Fault[] {
  if (map == null) return [];
  if (!isObject(map)) return [[field, 'must be a map.']];
  return Object.keys(map)
    .filter((key) => typeof map[key] !== 'string')
    .map((key) => [
      [...field, key],
      map[key] === null ? 'has no value. Write "" for empty text.' : 'must be a string. Put it in quotes.',
    ]);
}
