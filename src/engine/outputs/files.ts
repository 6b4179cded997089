import type { FileSpec, KeyCase } from '../../api/types.ts';
import { setKey, type JsonObject } from '../../formats/data.ts';
import { FormatError, formatOfFileName, writeFormat, type Format } from '../../formats/index.ts';
import type { Path } from '../../formats/path.ts';
import { changeCase } from '../key-case.ts';
import { findPath, locate } from '../values/show.ts';
import { toJson, UNKNOWN_TEXT, type Value } from '../values/value.ts';
import { leafForFile, UnwritableValue } from './unwritable.ts';
import { flattenVariables } from './variables.ts';

/** The content of one file, from the value that stands at `from`. Throws UnwritableValue. */
export function renderFile(value: Value, from: Path, name: string, spec: FileSpec): string | Uint8Array {
  if (value.kind === 'unknown') return UNKNOWN_TEXT;
  const format = spec.format ?? formatOfFileName(name) ?? (value.kind === 'scalar' ? 'text' : undefined);
  if (!format) {
    const fix = 'For a template, set "from" to the key that holds its text. Otherwise set "format".';
    throw new UnwritableValue(`has a name whose extension names no format. ${fix}`);
  }
  if (format === 'text' && value.kind === 'map' && from.length === 0)
    throw new UnwritableValue('is text, which cannot hold all the values. Set "from" to the key that holds the text.');
  if (format === 'text' && value.kind === 'scalar' && value.value instanceof Uint8Array) return value.value;
  if (format === 'env') return renderEnvFile(value, from, spec.keyCase);

  const { keyCase = 'preserve' } = spec;
  const fail = (fault: string, path: Path): never => {
    const { value: culprit, shownPath } = locate(value, path);
    throw new UnwritableValue(fault, culprit, [...from, ...shownPath]);
  };
  const written = keyCase === 'preserve' ? value : recase(value, keyCase, [], fail);
  try {
    return writeFormat(format, toJson(written, leafForFile));
  } catch (error) {
    if (error instanceof UnwritableValue)
      return fail(error.message, findPath(value, (each) => each === error.value) ?? []);
    if (!(error instanceof FormatError)) throw error;
    const { value: culprit, shownPath } = locate(written, error.place.path ?? []);
    throw new UnwritableValue(cannotWrite(format, error), culprit, [...from, ...shownPath]);
  }
}

const cannotWrite = (format: Format, error: FormatError): string => `cannot be written as ${format}. ${error.sentence}`;

function renderEnvFile(value: Value, from: Path, keyCase: KeyCase | undefined): string {
  const variables = flattenVariables(value, from, { keyCase }, (fault) => {
    throw fault;
  });
  const flat: JsonObject = {};
  for (const [name, variable] of variables) {
    if (typeof variable.content !== 'string')
      throw new UnwritableValue('is binary. Use base64().', variable.value, variable.path);
    setKey(flat, name, variable.content);
  }
  try {
    return writeFormat('env', flat);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    const culprit = variables.get(String(error.place.path?.[0]));
    throw new UnwritableValue(cannotWrite('env', error), culprit?.value, culprit?.path);
  }
}

function recase(value: Value, keyCase: KeyCase, path: Path, fail: (fault: string, path: Path) => never): Value {
  if (value.kind === 'list')
    return { ...value, items: value.items.map((item, index) => recase(item, keyCase, [...path, index], fail)) };
  if (value.kind !== 'map') return value;
  const entries = new Map<string, Value>();
  for (const [key, child] of value.entries) {
    // A key with dots is a logger's, a host's or a file's name.
    const name = (key.includes('.') ? key : changeCase(key, keyCase)) || key;
    if (entries.has(name))
      fail(`becomes the same key as another under keyCase: ${keyCase}. Rename one of them.`, [...path, key]);
    entries.set(name, child.kind === 'scalar' ? child : recase(child, keyCase, [...path, key], fail));
  }
  return { ...value, entries };
}
