import { Buffer } from 'node:buffer';
import { isNamespaceName, isObjectName } from '../../api/check-manifest.ts';
import type { DataKind, DataObject } from '../../api/types.ts';
import { permits } from '../placement/consent.ts';
import type { NamespaceInfo } from '../placement/selectors.ts';
import type { Target } from '../placement/targets.ts';
import type { CompiledSource, SourceContext } from './compile.ts';

export interface ObjectRef {
  kind: DataKind;
  namespace: string;
  name: string;
}

export interface SourceObject {
  type?: string;
  data: ReadonlyMap<string, Uint8Array>;
}

/** Undefined means that the object does not exist; 'unknown', that nobody can tell from here. */
export type ReadSource = (ref: ObjectRef) => SourceObject | undefined | 'unknown';

export const objectKey = ({ kind, namespace, name }: ObjectRef): string => `${kind}/${namespace}/${name}`;

export function sourceObjectOf({ kind, type, data, binaryData, stringData }: DataObject): SourceObject {
  const decode = (map: DataObject['data'], encoding: BufferEncoding): [string, Uint8Array][] =>
    Object.entries(map ?? {}).map(([key, value]) => [key, Buffer.from(String(value ?? ''), encoding)]);
  const entries = [
    ...decode(data, kind === 'Secret' ? 'base64' : 'utf8'),
    ...decode(binaryData, 'base64'),
    ...decode(stringData, 'utf8'),
  ];
  return { type, data: new Map(entries) };
}

export function sourceContext({ environment, namespace }: Target): SourceContext {
  return { environment: environment?.name ?? '', namespace: namespace.name };
}

/** The object that a source means for a target, or undefined if the layer may not read it. */
export function locateSource(source: CompiledSource, target: Target, home: NamespaceInfo): ObjectRef | undefined {
  const context = sourceContext(target);
  const { kind, spec, owner } = source;
  const namespace = source.namespace?.(context) ?? (spec.from === 'Layer' ? owner.namespace! : target.namespace.name);
  const name = source.name(context);
  if (!isObjectName(name) || !isNamespaceName(namespace)) return undefined;
  // A profile's sources are its owner's gift to every layer in the environment.
  const allowed =
    source.namespace !== undefined ||
    (spec.from === 'Layer'
      ? permits(home, { to: 'readBeside', kind, namespace, shared: spec.shared === true })
      : permits(home, { to: 'read', kind, name, namespace, environment: target.environment }));
  return allowed ? { kind, namespace, name } : undefined;
}
