import { exactInteger, isInt64 } from '../../formats/data.ts';
import { childOrigin } from '../origin.ts';
import { staticType, type Node } from './node.ts';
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

function parseScalar(text: string, type: TypeName): string | number | bigint | boolean | undefined {
  if (type === 'string' || type === 'null') return text;
  if (type === 'boolean') return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined;
  if (type !== 'number') return undefined;
  if (INTEGER.test(text)) return isInt64(BigInt(text)) ? exactInteger(BigInt(text)) : undefined;
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

export function unconvertible(wanted: TypeName, declaration: Node): string {
  const form = {
    number: 'a decimal number',
    boolean: 'true or false',
    list: 'items of the declared type, separated by commas',
  };
  const fix = Object.hasOwn(form, wanted) ? `Write ${form[wanted as keyof typeof form]}.` : 'Set its keys one by one.';
  return `is text that cannot be read as the ${wanted} that ${declaration.origin.section.label} declares. ${fix}`;
}
