import { exactInteger, isInt64 } from '../../formats/data.ts';
import { childOrigin } from '../origin.ts';
import { staticType, type Node, type Patch, type ScalarNode } from './node.ts';
import { listValue, scalar, type ListValue, type ScalarValue, type TypeName } from './value.ts';

const INTEGER = /^[-+]?\d{1,30}$/;
const DECIMAL = /^[-+]?(\d{1,30}(\.\d{0,40})?|\.\d{1,40})([eE][-+]?\d{1,3})?$/;

/** Reads text from a variable or an untyped file as the declared type. Undefined if it is not one. */
export function convertText(
  text: ScalarValue,
  wanted: TypeName,
  declaration: Node,
): ScalarValue | ListValue | undefined {
  if (typeof text.value !== 'string') return undefined;
  const trimmed = text.value.trim();
  if (wanted !== 'list') {
    const value = parseScalar(trimmed, wanted);
    return value === undefined ? undefined : scalar(value, text.origin, text.secret);
  }
  const first = declaration.kind === 'list' ? declaration.items[0] : undefined;
  const itemType = (first && staticType(first)) ?? 'string';
  const items: ScalarValue[] = [];
  for (const piece of trimmed === '' ? [] : trimmed.split(',')) {
    const value = parseScalar(piece.trim(), itemType);
    if (value === undefined) return undefined;
    items.push(scalar(value, childOrigin(text.origin, items.length), text.secret));
  }
  return listValue(items, text.origin, text.secret);
}

/** A list's items are not declared. Text that is set inside one takes the type that `model` has there, if it can. */
export function typedLike(patch: Patch, model: Node | undefined): Patch {
  if (patch.kind === 'map' && model?.kind === 'map') {
    const entries = [...patch.entries].map(([key, child]) => [key, typedLike(child, model.entries.get(key))] as const);
    return { ...patch, entries: new Map(entries) };
  }
  const wanted = model && staticType(model);
  if (patch.kind !== 'scalar' || !patch.untyped || (wanted !== 'number' && wanted !== 'boolean')) return patch;
  return (convertText(patch, wanted, model!) as ScalarNode | undefined) ?? patch;
}

function parseScalar(text: string, type: TypeName): string | number | bigint | boolean | undefined {
  if (type === 'string' || type === 'null') return text;
  if (type === 'boolean') return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined;
  if (type !== 'number') return undefined;
  if (INTEGER.test(text)) return isInt64(BigInt(text)) ? exactInteger(BigInt(text)) : undefined;
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}
