import { Buffer } from 'node:buffer';
import { ANNOTATION, MANAGED_BY_LABEL, MANAGER } from '../../api/names.ts';
import type { ConfigLayer, DataObject, StringMap } from '../../api/types.ts';
import { setKey } from '../../formats/data.ts';
import { layerKey } from '../placement/world.ts';
import { MASKED_TEXT } from '../values/value.ts';
import type { RenderedObject } from './render.ts';

/** The object as the API server takes it. Masked, a Secret has `stringData` that holds none of its values. */
export function toManifest(
  object: RenderedObject,
  layer: ConfigLayer,
  environment: string | undefined,
  masked = false,
): DataObject {
  const { kind, name, namespace, type } = object;
  const annotations = {
    ...object.annotations,
    [ANNOTATION.layer]: layerKey(layer),
    ...(environment !== undefined && { [ANNOTATION.environment]: environment }),
    [ANNOTATION.deletionPolicy]: layer.spec?.deletionPolicy ?? 'Delete',
  };
  const labels = { ...object.labels, [MANAGED_BY_LABEL]: MANAGER };
  const manifest: DataObject = {
    apiVersion: 'v1',
    kind,
    metadata: { name, namespace, labels, annotations },
    ...(type && { type }),
  };
  const put = (field: 'data' | 'binaryData' | 'stringData', key: string, text: string): void =>
    setKey((manifest[field] ??= {} as StringMap), key, text);
  for (const [key, content] of object.data) {
    if (kind === 'Secret' && masked) put('stringData', key, MASKED_TEXT);
    else if (kind === 'ConfigMap' && typeof content === 'string') put('data', key, content);
    else put(kind === 'Secret' ? 'data' : 'binaryData', key, Buffer.from(content).toString('base64'));
  }
  return manifest;
}
