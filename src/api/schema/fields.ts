// Building blocks that typebox would otherwise emit in forms that a CRD's structural schema refuses.
import { Type, type Static, type TArray, type TObject, type TOptional, type TProperties } from 'typebox';
import type { TBoolean, TInteger, TSchema, TString, TUnsafe } from 'typebox';
import type { JsonObject } from '../../formats/data.ts';

type Options = Record<string, unknown>;

export const optional = <T extends TSchema>(schema: T): TOptional<T> => Type.Optional(schema) as TOptional<T>;
export const text = (description: string, options: Options = {}): TString => Type.String({ description, ...options });
export const flag = (description: string): TBoolean => Type.Boolean({ description });

export const count = (description: string, options: Options = {}): TInteger =>
  Type.Integer({ description, format: 'int64', ...options });

export const record = <P extends TProperties>(description: string, properties: P, options: Options = {}): TObject<P> =>
  Type.Object(properties, { description, additionalProperties: false, ...options });

export const list = <T extends TSchema>(description: string, items: T, maxItems: number): TArray<T> =>
  Type.Array(items, { description, maxItems });

export const choice = <const T extends string>(description: string, values: readonly T[]): TUnsafe<T> =>
  Type.Unsafe<T>({ type: 'string', description, enum: values });

export const mapOf = <T extends TSchema>(description: string, values: T): TUnsafe<Record<string, Static<T>>> =>
  Type.Unsafe<Record<string, Static<T>>>({ type: 'object', description, additionalProperties: values });

/** Atomic, because server-side apply turns a granular map that becomes empty into null. */
export const freeForm = <T = JsonObject>(description: string, options: Options = {}): TUnsafe<T> =>
  Type.Unsafe<T>({
    type: 'object',
    description,
    'x-kubernetes-preserve-unknown-fields': true,
    'x-kubernetes-map-type': 'atomic',
    ...options,
  });

/** Checks that the API server makes at once. The engine repeats each, with a problem code. */
export const refusing = (...rules: [rule: string, message: string][]): Options => ({
  'x-kubernetes-validations': rules.map(([rule, message]) => ({ rule, message })),
});

export const namespaceName = (description: string): TString =>
  text(description, { maxLength: 63, pattern: '^[a-z0-9]([-a-z0-9]*[a-z0-9])?$' });

export const objectName = (description: string): TString =>
  text(description, { maxLength: 253, pattern: '^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$' });

export const profileNames = (description: string): TArray<TString> =>
  list(description, objectName('The name of an EnvironmentProfile.'), 256);
