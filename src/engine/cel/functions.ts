import { Buffer, isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { FormatError } from '../../formats/format-error.ts';
import { readFormat, writeFormat } from '../../formats/index.ts';
import { canonicalJson } from '../../formats/json.ts';
import { changeCase } from '../key-case.ts';
import { checkSize } from '../values/value.ts';
import { celToJson, jsonToCel } from './convert.ts';
import { FunctionError } from './function-error.ts';

type Handler = (...args: never[]) => unknown;

const base64 = (data: string | Uint8Array): string => Buffer.from(data).toString('base64');
const sha256 = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');

function base64Decode(text: string): string | Uint8Array {
  const compact = text.replace(/[\r\n]/g, '').replace(/==?$/, '');
  if (/[^A-Za-z0-9+/_-]/.test(compact) || compact.length % 4 === 1)
    throw new FunctionError('base64Decode was given text that is not base64');
  const bytes = Buffer.from(compact, 'base64');
  return isUtf8(bytes) ? bytes.toString() : new Uint8Array(bytes);
}

function replace(text: string, from: string, to: string): string {
  const pieces = from === '' ? ['', ...text, ''] : text.split(from);
  checkSize(pieces.length * to.length);
  return pieces.join(to);
}

function join(items: unknown[], separator = ''): string {
  checkSize(items.length * separator.length);
  if (items.some((item) => typeof item === 'object'))
    throw new FunctionError('join takes a list of strings, numbers or booleans');
  return items.join(separator);
}

function indent(text: string, spaces: bigint): string {
  if (spaces < 0n) throw new FunctionError('indent takes a number of spaces that is not negative');
  const lines = text.split('\n');
  checkSize(lines.length * Number(spaces));
  const padding = ' '.repeat(Number(spaces));
  return lines.map((line) => (line === '' ? line : padding + line)).join('\n');
}

function fromJson(text: string): unknown {
  try {
    return jsonToCel(readFormat('json', text));
  } catch (error) {
    throw error instanceof FormatError ? new FunctionError(`fromJson: ${error.message.replace(/\.$/, '')}`) : error;
  }
}

const urlEncode = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

/** Laminate's additions to CEL, by signature. To add one, add a line here and a row to docs/language.md. */
export const FUNCTIONS: Record<string, Handler> = {
  'lower(string): string': (text: string) => text.toLowerCase(),
  'upper(string): string': (text: string) => text.toUpperCase(),
  'camel(string): string': (text: string) => changeCase(text, 'camel'),
  'pascal(string): string': (text: string) => changeCase(text, 'pascal'),
  'kebab(string): string': (text: string) => changeCase(text, 'kebab'),
  'snake(string): string': (text: string) => changeCase(text, 'snake'),
  'constantCase(string): string': (text: string) => changeCase(text, 'constant'),
  'replace(string, string, string): string': replace,
  'split(string, string): list<string>': (text: string, at: string) => (at === '' ? [...text] : text.split(at)),
  'join(list): string': join,
  'join(list, string): string': join,
  'trim(string): string': (text: string) => text.trim(),
  'base64(string): string': base64,
  'base64(bytes): string': base64,
  'base64Decode(string): dyn': base64Decode,
  'urlEncode(string): string': urlEncode,
  'sha256(string): string': sha256,
  'sha256(bytes): string': sha256,
  'toJson(dyn): string': (value: unknown) => canonicalJson(celToJson(value)),
  'fromJson(string): dyn': fromJson,
  'toYaml(dyn): string': (value: unknown) => writeFormat('yaml', celToJson(value)).replace(/(?<=[^\n])\n$/, ''),
  'indent(string, int): string': indent,
  'indent(int, string): string': (spaces: bigint, text: string) => indent(text, spaces),
};

export const FUNCTION_NAMES = [...new Set(Object.keys(FUNCTIONS).map((signature) => signature.split('(')[0]!))];
