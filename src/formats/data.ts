/** JSON's data model. An integer is a bigint only where a number would round it. */
export type Json = null | boolean | number | bigint | string | Json[] | JsonObject;

/** Keys are users' text, `__proto__` included: go through `getKey` and `setKey`. */
export interface JsonObject {
  [key: string]: Json;
}

export type Scalar = null | boolean | number | bigint | string;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function getKey<T>(object: Readonly<Record<string, T>> | null | undefined, key: string): T | undefined {
  return object != null && Object.hasOwn(object, key) ? object[key] : undefined;
}

export function setKey<T>(object: Record<string, T>, key: string, value: T): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** The order in which every output lists its keys. */
export function sortedKeys(object: object): string[] {
  return Object.keys(object).sort();
}

/** The one spelling of an integer, so that equal values compare equal. */
export function exactInteger(value: bigint): number | bigint {
  const rounded = Number(value);
  return Number.isSafeInteger(rounded) ? rounded : value;
}

export function isInt64(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}
