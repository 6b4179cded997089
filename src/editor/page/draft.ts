// A value while it is being typed. Its type is chosen, never guessed from the text.
import { isObject, type Json } from '../../formats/data.ts';
import { parseJson, stringifyJson } from '../../formats/json.ts';

export const TYPES = {
  text: 'Text or placeholder',
  number: 'Number',
  boolean: 'True or false',
  list: 'List',
  json: 'JSON',
};
export type Type = keyof typeof TYPES;

export interface Draft {
  type: Type;
  text: string;
  items: Draft[];
  /** The directive that the value is written in. */
  directive?: string;
}

export function draftOf(value: Json, isItem = false): Draft {
  const directive = ['$append', '$replace', '$literal'].find((key) => isObject(value) && key in value);
  if (directive && isObject(value) && !isItem) {
    const inner = draftOf(value[directive]!);
    if (!inner.directive) return { ...inner, directive };
  }
  if (typeof value === 'string' && !value.includes('\r')) return { type: 'text', text: value, items: [] };
  if (Array.isArray(value) && !isItem)
    return { type: 'list', text: '', items: value.map((item) => draftOf(item, true)) };
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  const type = isNumber ? 'number' : typeof value === 'boolean' ? 'boolean' : 'json';
  return { type, text: stringifyJson(value), items: [] };
}

export function retyped(draft: Draft, type: Type): Draft {
  const { value } = valueOf(draft);
  if (type === 'json' && value !== undefined) return { type, text: stringifyJson(value), items: [] };
  if (draft.type === 'json' && value !== undefined && draftOf(value).type === type) return draftOf(value);
  const text = type === 'boolean' ? String(draft.text === 'true') : draft.text;
  return { ...draft, type, text, directive: draft.directive === '$append' ? undefined : draft.directive };
}

export function valueOf(draft: Draft): { value?: Json; fault?: string } {
  try {
    return { value: draft.directive ? { [draft.directive]: read(draft) } : read(draft) };
  } catch (error) {
    return { fault: (error as Error).message.replace(/^./, (first) => first.toUpperCase()) };
  }
}

function read({ type, text, items }: Draft): Json {
  if (type === 'text') return text;
  if (type === 'list') return items.map(read);
  const isNumber = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?$/i.test(text.trim()) && Number.isFinite(Number(text));
  if (type === 'number' && !isNumber)
    throw new Error(`"${text}" is not a number. For a placeholder, choose the type "${TYPES.text}".`);
  return parseJson(text);
}
