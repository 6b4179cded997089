import { Buffer, isUtf8 } from 'node:buffer';
import { isObject, type Json } from '../../formats/data.ts';
import { decodeText, FormatError, formatOfFileName, readFormat, type Format } from '../../formats/index.ts';
import type { Budget } from '../limits.ts';
import { showPath, valuePath } from '../origin.ts';
import type { Node, Patch } from '../values/node.ts';
import type { CompiledSource } from './compile.ts';
import { declaredChild, leafFinder, type FindLeaves } from './declared-leaves.ts';
import type { SourceObject } from './locate.ts';
import { dataPatch, emptyPatch, keyOrigin, nodeAt, originAt, setPatch, type DataTraits } from './patches.ts';

type Flat = [name: string, value: Json | Uint8Array][];

const UNTYPED = new Set<Format>(['ini', 'env', 'properties', 'text']);

const BYTES_PER_STEP: Partial<Record<Format, number>> = { text: 16, json: 4, json5: 0.75 };

/** One file may feed a thousand targets, so it is parsed once. */
const parsedFiles = new WeakMap<Uint8Array, { format: Format; data: Json | Uint8Array }>();

/** The data of a source, as a patch for the place that `declared` stands at. Throws FormatError. */
export function readSourceData(
  source: CompiledSource,
  object: SourceObject,
  key: string | undefined,
  declared: Node | undefined,
  budget: Budget,
): Patch {
  const secret = source.kind === 'Secret';
  const finder = (format: Format | undefined): FindLeaves =>
    format === 'env' || format === 'properties' ? leafFinder(declared, format, budget) : () => [];
  if (key === undefined) {
    for (const bytes of object.data.values()) budget.spend(8 + bytes.length / 16);
    const flat: Flat = [...object.data].map(([name, bytes]) => [
      name,
      isUtf8(bytes) ? Buffer.from(bytes).toString() : bytes,
    ]);
    return flatPatch(flat, source, declared, { secret, untyped: true, hidesKeys: false }, finder(source.spec.format));
  }
  const format = source.spec.format ?? formatOfFileName(key) ?? 'text';
  const bytes = object.data.get(key)!;
  budget.spend(bytes.length / (BYTES_PER_STEP[format] ?? 1));
  const data = parseFile(bytes, format);
  const traits = { secret, untyped: UNTYPED.has(format), hidesKeys: secret };
  const hasNames = format === 'env' || format === 'properties' || source.spec.prefix;
  if (hasNames && !(data instanceof Uint8Array) && isObject(data))
    return flatPatch(Object.entries(data), source, declared, traits, finder(format));
  return dataPatch(data, originAt(source.origin, source.into), declared, traits);
}

function parseFile(bytes: Uint8Array, format: Format): Json | Uint8Array {
  const known = parsedFiles.get(bytes);
  if (known?.format === format) return known.data;
  const data = format === 'text' ? textOrBytes(bytes) : readFormat(format, decodeText(bytes).text);
  parsedFiles.set(bytes, { format, data });
  return data;
}

/** A keystore must arrive byte for byte, so only a byte-order mark makes a text source UTF-16. */
function textOrBytes(bytes: Uint8Array): Json | Uint8Array {
  if (isUtf8(bytes)) return readFormat('text', Buffer.from(bytes).toString());
  if (!(bytes[0]! + bytes[1]! === 0xff + 0xfe)) return bytes;
  try {
    const { text } = decodeText(bytes);
    return /[^\P{Cc}\s]/u.test(text) ? bytes : text;
  } catch {
    return bytes;
  }
}

function flatPatch(
  flat: Flat,
  source: CompiledSource,
  declared: Node | undefined,
  traits: DataTraits,
  findLeaves: FindLeaves,
): Patch {
  const { prefix = '' } = source.spec;
  const patch = emptyPatch(originAt(source.origin, source.into));
  for (const [fullName, value] of flat.sort(([a], [b]) => (a < b ? -1 : 1))) {
    if (!fullName.startsWith(prefix) || (prefix !== '' && fullName === prefix)) continue;
    const name = fullName.slice(prefix.length);
    const leaves = findLeaves(name);
    if (leaves.length > 1) {
      const both = leaves
        .slice(0, 2)
        .map((path) => showPath(valuePath(nodeAt(declared, path)?.origin ?? patch.origin)));
      throw new FormatError(`One name in it means both ${both.join(' and ')}. Rename one of those keys.`);
    }
    const path = leaves[0] ?? [name];
    let [origin, node] = [patch.origin, declared];
    for (const segment of path) {
      node = declaredChild(node, segment);
      origin = keyOrigin(origin, segment, node, traits);
    }
    setPatch(patch, path, dataPatch(value, origin, node, traits));
  }
  return patch;
}
