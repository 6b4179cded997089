import { isObject, type Json } from '../../formats/data.ts';
import { stringifyJson } from '../../formats/json.ts';
import { DEFAULTS, PROFILE_SHEET } from '../protocol.ts';

export const columnTitle = (name: string): string => (name === DEFAULTS ? 'Defaults' : name);
export const sheetTitle = (name: string): string => (name === PROFILE_SHEET ? 'Environment values (profile.*)' : name);

/** A text is in quotes only where it could be taken for something else. */
export function display(value: Json | undefined): string {
  if (value === undefined) return 'not set';
  if (isObject(value) && typeof value.$required === 'string') return `required ${value.$required}`;
  const isClear = typeof value === 'string' && !/^(?:true|false|null|not set|[-\d.]*|[[{"\s].*|.* )$/.test(value);
  return isClear ? value : stringifyJson(value);
}
