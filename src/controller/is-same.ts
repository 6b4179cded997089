import { canonicalJson } from '../formats/json.ts';

/** Equal as JSON, whatever the order of the keys. */
export const isSame = (a: unknown, b: unknown): boolean => canonicalJson(a ?? null) === canonicalJson(b ?? null);
