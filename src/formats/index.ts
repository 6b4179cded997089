import { checkBounds } from './bounds.ts';
import type { Json } from './data.ts';
import { readEnv, writeEnv } from './env.ts';
import { readIni, writeIni } from './ini.ts';
import { readJson, readJson5, writeJson } from './json-file.ts';
import { leafText } from './leaf.ts';
import { FORMAT_NAMES, type Format } from './names.ts';
import { readProperties, writeProperties } from './properties.ts';
import { readToml, writeToml } from './toml.ts';
import { readYaml } from './yaml-read.ts';
import { writeYaml } from './yaml-write.ts';

export { decodeText, type DecodedText, type Encoding } from './encoding.ts';
export { FormatError } from './format-error.ts';
export type { Format } from './names.ts';
export { propertyName } from './properties.ts';

const FORMATS: Record<Format, { extensions: string[]; read(text: string): Json; write(value: Json): string }> = {
  json: { extensions: ['json'], read: readJson, write: writeJson },
  // JSON is valid JSON5.
  json5: { extensions: ['json5'], read: readJson5, write: writeJson },
  yaml: { extensions: ['yaml', 'yml'], read: readYaml, write: writeYaml },
  toml: { extensions: ['toml'], read: readToml, write: writeToml },
  ini: { extensions: ['ini'], read: readIni, write: writeIni },
  env: { extensions: ['env'], read: readEnv, write: writeEnv },
  properties: { extensions: ['properties'], read: readProperties, write: writeProperties },
  text: { extensions: ['txt'], read: (text) => text, write: (value) => leafText(value, 'a text file', []) },
};

export function formatOfFileName(name: string): Format | undefined {
  const base = name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1).toLowerCase();
  const extension = base.includes('.') ? base.slice(base.lastIndexOf('.') + 1) : '';
  const format = FORMAT_NAMES.find((each) => FORMATS[each].extensions.includes(extension));
  return format ?? (base.startsWith('.env.') ? 'env' : undefined);
}

/** Throws only FormatError. A text file keeps its line ends, as they are part of its value. */
export function readFormat(format: Format, text: string): Json {
  const unmarked = text.startsWith('\uFEFF') ? text.slice(1) : text;
  const value = FORMATS[format].read(format === 'text' ? unmarked : unmarked.replace(/\r\n?/g, '\n'));
  checkBounds(value);
  return value;
}

/** Equal values give equal bytes, in every release. Throws FormatError for a value that the format cannot carry. */
export function writeFormat(format: Format, value: Json): string {
  // The JSON writer checks as it goes.
  if (FORMATS[format].write !== writeJson) checkBounds(value);
  return FORMATS[format].write(value);
}
