import { Buffer } from 'node:buffer';
import type { ErrorObject, ValidateFunction } from 'ajv';
import { pathOf } from '../../api/check-manifest.ts';
import { didYouMean } from '../../api/near-name.ts';
import { getKey, isObject, type Json, type JsonObject } from '../../formats/data.ts';
import { startsWith, type Path } from '../../formats/path.ts';
import { LimitError, LIMITS, withinCpuTime } from '../limits.ts';
import { clip, type Origin } from '../origin.ts';
import type { Scope } from '../values/scope.ts';
import { locate } from '../values/show.ts';
import { holdsUnknown, toJson, type MapValue, type ScalarValue, type UnknownValue } from '../values/value.ts';
import { TOO_COSTLY } from './schema-compile.ts';

export interface SchemaCheck {
  validate: ValidateFunction;
  origin: Origin;
}

/** Keywords whose verdict depends on everything below them. */
const JUDGES_WHOLE = new Set(['anyOf', 'oneOf', 'not', 'if', 'enum', 'const', 'contains', 'uniqueItems']);

/** The schemas of a layer and its bases share one allowance of time. */
export function checkSchemas(schemas: SchemaCheck[], values: MapValue, scope: Scope): void {
  if (schemas.length === 0) return;
  const { run } = scope;
  run.budget.spend(values.count * schemas.length);
  const data = toJson(values, leafForSchema);
  const errors = withinCpuTime(LIMITS.schemaMilliseconds, TOO_COSTLY, () =>
    schemas.map(({ validate, origin }) => {
      run.current = origin;
      return errorsOf(validate, data);
    }),
  );
  schemas.forEach((schema, index) => {
    const located = errors[index]!.map((error) => ({ error, path: pathOf(data, error.instancePath) }));
    if (!run.report.isFull) reportErrors(schema, located, values, scope);
  });
}

function reportErrors(
  { validate, origin }: SchemaCheck,
  errors: { error: ErrorObject; path: Path }[],
  values: MapValue,
  { run, gaps }: Scope,
): void {
  const undecided = errors.filter(({ error, path }) => {
    const { value } = locate(values, path);
    return value.kind === 'unknown' || (JUDGES_WHOLE.has(error.keyword) && holdsUnknown(value));
  });
  for (const { error, path } of errors) {
    const { additionalProperty, unevaluatedProperty, missingProperty, propertyName } = error.params as Record<
      string,
      string | undefined
    >;
    const key = additionalProperty ?? unevaluatedProperty ?? missingProperty ?? propertyName ?? error.propertyName;
    const at: Path = key === undefined ? path : [...path, key];
    const mayArrive =
      missingProperty !== undefined && gaps.some((gap) => startsWith(at, gap.path) || startsWith(gap.path, at));
    if (mayArrive || error.keyword === 'if' || undecided.some((other) => startsWith(path, other.path))) continue;
    const { value, shownPath } = locate(values, at);
    run.report.add(
      'SchemaViolation',
      value.origin,
      () => describe(error, run.report.wantsSuggestions ? (validate.schema as JsonObject) : {}, origin),
      shownPath,
    );
  }
}

function errorsOf(validate: ValidateFunction, data: Json): ErrorObject[] {
  try {
    return validate(data) ? [] : validate.errors!.slice(0, LIMITS.problemsPerTarget);
  } catch (error) {
    throw error instanceof RangeError ? new LimitError('refers to itself without end. Break the $ref cycle.') : error;
  } finally {
    validate.errors = null;
  }
}

function leafForSchema(leaf: ScalarValue | UnknownValue): Json {
  if (leaf.kind === 'unknown') return null;
  if (leaf.value instanceof Uint8Array) return Buffer.from(leaf.value).toString('latin1');
  return typeof leaf.value === 'bigint' ? Number(leaf.value) : leaf.value;
}

/** Built from the schema's side only. ajv's own messages quote nothing else either. */
function describe(error: ErrorObject, schema: JsonObject, { section }: Origin): string {
  const params = error.params as { additionalProperty?: string };
  switch (error.keyword) {
    case 'required':
      return `is missing, and ${section.label} requires it. Set it.`;
    case 'additionalProperties':
    case 'unevaluatedProperties': {
      const near = didYouMean(params.additionalProperty ?? '', propertiesBeside(schema, error.schemaPath));
      return `is not allowed by ${section.label}. ${near}Remove it, or add it to the schema.`;
    }
    case 'false schema':
      return `is not allowed by ${section.label}. Remove it, or change the schema.`;
    default:
      return `${clip(error.message ?? 'is invalid', 240)}, by ${section.label}. Change the value, or the schema.`;
  }
}

function propertiesBeside(schema: JsonObject, schemaPath: string): string[] {
  const path = [...pathOf(schema, schemaPath).slice(0, -1), 'properties'];
  const found = path.reduce<Json | undefined>(
    (at, key) => (typeof at === 'object' ? getKey(at as JsonObject, String(key)) : undefined),
    schema,
  );
  return isObject(found) ? Object.keys(found) : [];
}
