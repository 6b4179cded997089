import type { Ajv, Format, Options, ValidateFunction } from 'ajv';
import { isObject, type JsonObject } from '../../formats/data.ts';
import { canonicalJson } from '../../formats/json.ts';
import { BoundedCache } from '../bounded-cache.ts';
import { ajvLibrary } from '../libraries.ts';
import { LimitError, LIMITS, withinCpuTime } from '../limits.ts';
import { clip } from '../origin.ts';
import { compilePattern } from '../regex.ts';

export type CompiledSchema =
  { validate: ValidateFunction } | { code: 'InvalidSchema' | 'LimitExceeded'; fault: string };

type Draft = 'Ajv' | 'Ajv2019' | 'Ajv2020';

export const TOO_COSTLY = `takes more than ${LIMITS.schemaMilliseconds} ms to apply. Use fewer nested $ref, anyOf and oneOf, or split the layer.`;
const DRAFT_7_ONLY = /"items":\[|"additionalItems"/;

const compiled = new BoundedCache<CompiledSchema>(200);
const metaCheckers = new Map<Draft, Ajv>();

const regExp = Object.assign(
  (pattern: string) => {
    const regex = compilePattern(pattern);
    // ajv tells patterns apart by their text form.
    return { test: (text: string) => regex.test(text), toString: () => `re2:${pattern}` };
  },
  { code: 're2' },
);

export function compileSchema(schema: JsonObject): CompiledSchema {
  const text = canonicalJson(schema);
  if (text.length > LIMITS.schemaBytes) {
    const fault = `is larger than ${LIMITS.schemaBytes >> 10} KiB. Remove its descriptions and unused definitions.`;
    return { code: 'LimitExceeded', fault };
  }
  return compiled.get(text, () => {
    try {
      // Parsed again, since ajv knows no bigints.
      return { validate: compile(JSON.parse(text) as JsonObject, text) };
    } catch (error) {
      if (error instanceof LimitError) return { code: 'LimitExceeded', fault: error.message };
      if (error instanceof RangeError) return { code: 'LimitExceeded', fault: 'is nested too deeply. Flatten it.' };
      return { code: 'InvalidSchema', fault: `is not a usable JSON Schema: ${explain(error as Error)}` };
    }
  });
}

function explain(error: Error & { missingRef?: string }): string {
  if (error.missingRef)
    return `$ref "${clip(error.missingRef)}" leads nowhere. Nothing is fetched: put the definition under $defs.`;
  const isPattern = error.message.includes('parsing regexp');
  return `${clip(error.message, 300)}. ${isPattern ? 'Patterns are RE2, which has no lookaround or backreferences.' : 'Correct it.'}`;
}

function compile({ $schema, ...schema }: JsonObject, text: string): ValidateFunction {
  if (schema.$async !== undefined) throw new Error('$async is not supported');
  const draft = draftOf($schema, text);
  const Validator = ajvLibrary()[draft];
  const options: Options = { strict: false, allErrors: true, ownProperties: true, logger: false };
  if (!metaCheckers.has(draft)) metaCheckers.set(draft, new Validator({ ...options, validateFormats: false }));
  const checker = metaCheckers.get(draft)!;
  if (!checker.validateSchema(schema))
    throw new Error(checker.errorsText(checker.errors?.slice(0, 1), { dataVar: 'schema' }));

  // An instance of its own, so that no schema can refer to another team's.
  const ajv = new Validator({
    ...options,
    meta: false,
    validateSchema: false,
    inlineRefs: false,
    formats: formats(),
    code: { regExp, optimize: false },
  });
  ajv
    .removeKeyword('id')
    .removeKeyword('uniqueItems')
    .addKeyword({
      keyword: 'uniqueItems',
      type: 'array',
      error: { message: 'must not hold the same item twice' },
      errors: false,
      // ajv's own compares every pair.
      validate: (wanted: boolean, items: unknown[]) =>
        !wanted || new Set(items.map(canonicalJson)).size === items.length,
    });
  return withinCpuTime(LIMITS.schemaMilliseconds + Math.floor(text.length / 400), TOO_COSTLY, () =>
    ajv.compile(schema),
  );
}

function draftOf(declared: unknown, text: string): Draft {
  if (declared === undefined) return DRAFT_7_ONLY.test(text) ? 'Ajv' : 'Ajv2020';
  const name =
    typeof declared === 'string' ? /^https?:\/\/json-schema\.org\/(.*?)\/?schema#?$/.exec(declared)?.[1] : undefined;
  if (name === 'draft-07' || name === 'draft-06' || name === '') return 'Ajv';
  if (name === 'draft/2019-09') return 'Ajv2019';
  if (name === 'draft/2020-12') return 'Ajv2020';
  throw new Error('$schema names neither draft 7 nor 2020-12');
}

/** The formats use backtracking patterns, so longer text fails them unread. */
function formats(): Record<string, Format> {
  const bound = (format: Format): Format => {
    const test = isObject(format) && 'validate' in format && format.type !== 'number' ? format.validate : format;
    if (test instanceof RegExp) return (text: string) => text.length <= LIMITS.formattedLength && test.test(text);
    return typeof test === 'function'
      ? (text: string) => text.length <= LIMITS.formattedLength && (test as (text: string) => boolean)(text)
      : format;
  };
  const { byte, ...rest } = ajvLibrary().fullFormats;
  return { byte, ...Object.fromEntries(Object.entries(rest).map(([name, format]) => [name, bound(format)])) };
}
