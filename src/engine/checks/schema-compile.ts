import type { Ajv, Options, ValidateFunction } from 'ajv';
import type { JsonObject } from '../../formats/data.ts';
import { canonicalJson } from '../../formats/json.ts';
import { BoundedCache } from '../bounded-cache.ts';
import { ajvLibrary } from '../libraries.ts';
import { LimitError, LIMITS, withinCpuTime } from '../limits.ts';
import { clip } from '../origin.ts';
import { compilePattern } from '../regex.ts';
import { formats, KEYWORDS } from './schema-keywords.ts';

export type CompiledSchema =
  { validate: ValidateFunction } | { code: 'InvalidSchema' | 'LimitExceeded'; fault: string };

type Draft = 'Ajv' | 'Ajv2019' | 'Ajv2020';

export const TOO_COSTLY = `takes more than ${LIMITS.schemaMilliseconds} ms to apply. Use fewer nested $ref, anyOf and oneOf, or split the layer.`;
const DRAFT_7_ONLY = /"items":\[|"additionalItems"/;
/** JSON Schema writes a character as \u00e9, and RE2 as \x{00e9}. Half of a surrogate pair stays an error. */
const ESCAPE = /\\(?:u(?![dD][89a-fA-F])([\da-fA-F]{4})|[^])/g;

const compiled = new BoundedCache<CompiledSchema>(200);
const metaCheckers = new Map<Draft, Ajv>();

const regExp = Object.assign(
  (pattern: string) => {
    const regex = compilePattern(pattern.replace(ESCAPE, (escape, code?: string) => (code ? `\\x{${code}}` : escape)));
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
  const milliseconds = LIMITS.schemaMilliseconds + Math.floor(text.length / 400);
  if ($schema !== undefined) return compileAs(draftNamed($schema), schema, milliseconds);
  try {
    return compileAs('Ajv2020', schema, milliseconds);
  } catch (error) {
    if (error instanceof LimitError || !DRAFT_7_ONLY.test(text)) throw error;
    return compileAs('Ajv', schema, milliseconds);
  }
}

function compileAs(draft: Draft, schema: JsonObject, milliseconds: number): ValidateFunction {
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
  ajv.removeKeyword('id');
  for (const definition of KEYWORDS) ajv.removeKeyword(definition.keyword).addKeyword({ ...definition, errors: false });
  return withinCpuTime(milliseconds, TOO_COSTLY, () => ajv.compile(schema));
}

function draftNamed(declared: unknown): Draft {
  const name =
    typeof declared === 'string' ? /^https?:\/\/json-schema\.org\/(.*?)\/?schema#?$/.exec(declared)?.[1] : undefined;
  if (name === 'draft-07' || name === 'draft-06' || name === '') return 'Ajv';
  if (name === 'draft/2019-09') return 'Ajv2019';
  if (name === 'draft/2020-12') return 'Ajv2020';
  throw new Error('$schema names none of the drafts 7, 2019-09 and 2020-12');
}
