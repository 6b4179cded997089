import type { ErrorObject } from 'ajv';
import { isObject, type Json, type JsonObject } from '../formats/data.ts';
import { formatPath, type Path } from '../formats/path.ts';
import { bareNullProblem, findBareNulls } from './bare-nulls.ts';
import { API_VERSION } from './names.ts';
import { didYouMean } from './near-name.ts';
import { describeResource, type Problem, type ResourceRef } from './problem.ts';
import { validateLayerSpec, validateProfileSpec } from './validators.ts';

const TOP_LEVEL_FIELDS = ['apiVersion', 'kind', 'metadata', 'spec', 'status'];
const OBJECT_NAME = /^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$/;
const NAMESPACE_NAME = /^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$/;
const TYPE_NAMES: Record<string, string> = {
  object: 'a map',
  array: 'a list',
  string: 'a string',
  boolean: 'true or false',
};

export const isObjectName = (name: string): boolean => name.length <= 253 && OBJECT_NAME.test(name);
export const isNamespaceName = (name: string): boolean => NAMESPACE_NAME.test(name);

/**
 * What the API server would refuse in a ConfigLayer or EnvironmentProfile. Only a manifest with no problems here
 * may go to the engine. Bare nulls inside free-form values are left to the engine, which can work around them.
 */
export function checkManifest(manifest: JsonObject): Problem[] {
  const metadata = isObject(manifest.metadata) ? manifest.metadata : {};
  const isLayer = manifest.kind === 'ConfigLayer';
  const resource: ResourceRef = {
    kind: isLayer ? 'ConfigLayer' : 'EnvironmentProfile',
    name: typeof metadata.name === 'string' ? metadata.name : '',
    ...(isLayer && { namespace: typeof metadata.namespace === 'string' ? metadata.namespace : 'default' }),
  };
  const problems = envelopeFaults(manifest, resource).map(([field, fault]) => invalidField(resource, field, fault));
  const spec = manifest.spec ?? {};
  const validate = isLayer ? validateLayerSpec : validateProfileSpec;
  if (validate(spec)) return problems;

  const nulls = new Set(findBareNulls(spec).map(formatPath));
  for (const error of validate.errors ?? []) {
    const path = pathOf(spec, error.instancePath);
    if (nulls.has(formatPath(path))) problems.push(bareNullProblem(resource, path));
    else problems.push(invalidField(resource, ...describeError(error, ['spec', ...path])));
  }
  return problems;
}

function envelopeFaults(manifest: JsonObject, { name, namespace }: ResourceRef): [Path, string][] {
  const faults: [Path, string][] = [];
  if (manifest.apiVersion !== API_VERSION)
    faults.push([['apiVersion'], `is ${manifest.apiVersion ? 'not supported' : 'missing'}. Write ${API_VERSION}.`]);
  if (!isObjectName(name)) {
    faults.push([
      ['metadata', 'name'],
      'is missing or invalid. Use up to 253 lower-case letters, digits, "-" and ".".',
    ]);
  }
  if (namespace !== undefined && !isNamespaceName(namespace)) {
    faults.push([['metadata', 'namespace'], 'is invalid. Use up to 63 lower-case letters, digits and "-".']);
  }
  for (const field of Object.keys(manifest).filter((key) => !TOP_LEVEL_FIELDS.includes(key))) {
    faults.push([
      [field],
      `is not a known field. ${didYouMean(field, TOP_LEVEL_FIELDS) || 'Does it belong under spec?'}`,
    ]);
  }
  return faults;
}

/** Turns a JSON Pointer into a path; only the data can tell an index from a key. */
export function pathOf(data: Json, pointer: string): Path {
  let current: Json | undefined = data;
  return pointer
    .split('/')
    .slice(1)
    .map((token) => {
      const key = token.replaceAll('~1', '/').replaceAll('~0', '~');
      const segment = Array.isArray(current) ? Number(key) : key;
      current = (current as JsonObject | undefined)?.[key];
      return segment;
    });
}

function describeError(error: ErrorObject, field: Path): [Path, string] {
  const params = error.params as Record<string, string> & { allowedValues: string[] };
  const schema = error.parentSchema as { properties?: object; description?: string; pattern?: string };
  const known = Object.keys(schema.properties ?? {});
  switch (error.keyword) {
    case 'additionalProperties': {
      const name = params.additionalProperty!;
      return [
        [...field, name],
        `is not a known field. ${didYouMean(name, known) || `Use one of ${known.join(', ')}.`}`,
      ];
    }
    case 'required':
      return [field, `needs the field "${params.missingProperty}". Add it.`];
    case 'enum':
      return [field, `must be one of ${params.allowedValues.join(', ')}.`];
    case 'type':
      // Quotes would not mend it.
      if (schema.pattern && typeof error.data === 'number' && !new RegExp(schema.pattern).test(String(error.data)))
        return [field, `is not well formed. ${schema.description}`];
      return [field, `must be ${TYPE_NAMES[params.type!] ?? params.type}. ${typeFix(params.type!, error.data, known)}`];
    case 'pattern':
      return [field, `is not well formed. ${schema.description} It must match ${params.pattern}`];
    default:
      return [field, `${error.message}.`];
  }
}

function typeFix(wanted: string, found: unknown, fields: string[]): string {
  if (wanted === 'string') return typeof found === 'object' ? '' : 'Put it in quotes.';
  if (wanted === 'array') return 'Put it in [ ], or start each item with "- ".';
  if (wanted === 'boolean') return typeof found === 'string' ? 'Write it without quotes.' : '';
  if (fields.includes('names')) return 'Write {names: [...]} or {selector: {...}}.';
  return fields.length > 0 ? `Its fields are ${fields.join(', ')}.` : 'Write it as key: value.';
}

export function invalidField(resource: ResourceRef, field: Path, fault: string): Problem {
  const [path, origin] = [formatPath(field), describeResource(resource).trim()];
  const message = `${path} of ${origin} ${fault}`.trimEnd();
  return { code: 'InvalidManifest', severity: 'Error', message, path, origin, place: { resource, field } };
}
