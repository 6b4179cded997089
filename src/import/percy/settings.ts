import { join } from 'node:path';
import { isObject } from '../../formats/data.ts';
import { FormatError, readFormat } from '../../formats/index.ts';
import { entryKind, readText } from '../disk.ts';
import { fromFormatError, ImportError } from '../report.ts';

const DEFAULTS = {
  variablePrefix: '_{',
  variableSuffix: '}_',
  variableNamePrefix: '$',
  envVariableName: 'env',
  envIgnorePrefix: '',
  envIgnoreSuffix: '',
};

export type Settings = typeof DEFAULTS;

/** Percy's defaults, then PERCY_DEFAULT_* variables, then the .percyrc above the app, then its own. */
export function readSettings(app: string, env: Record<string, string | undefined>): Settings {
  const settings = { ...DEFAULTS };
  const names = Object.keys(DEFAULTS) as (keyof Settings)[];
  for (const name of names) {
    settings[name] = env[`PERCY_DEFAULT_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`] || settings[name];
  }
  for (const file of [join(app, '..', '.percyrc'), join(app, '.percyrc')].filter(
    (path) => entryKind(path) === 'file',
  )) {
    let content;
    try {
      content = readFormat('json', readText(file));
    } catch (error) {
      throw error instanceof FormatError ? fromFormatError(error, file) : error;
    }
    if (!isObject(content)) throw new ImportError('InvalidSource', 'A .percyrc holds one JSON object.', { file });
    for (const name of names.filter((each) => each in content)) {
      const value = content[name] ?? '';
      if (typeof value !== 'string' || (value === '' && name === 'variablePrefix')) {
        throw new ImportError('InvalidSource', `${name} has to be a string with some text in it.`, { file });
      }
      settings[name] = value;
    }
  }
  return settings;
}

export function isIgnored(
  environment: string,
  { envIgnorePrefix: prefix, envIgnoreSuffix: suffix }: Settings,
): boolean {
  return (prefix !== '' || suffix !== '') && environment.startsWith(prefix) && environment.endsWith(suffix);
}

/** Literal text at the even places, and the names of variables at the odd ones. */
export function splitPlaceholders(text: string, { variablePrefix: open, variableSuffix: close }: Settings): string[] {
  const pieces: string[] = [];
  let done = 0;
  for (let start = text.indexOf(open); start >= 0;) {
    const end = text.indexOf(close, start + open.length + 1);
    if (end < 0) break;
    const name = text.slice(start + open.length, end);
    const isPlaceholder = name !== '' && !/[\n\r\u2028\u2029]/.test(name);
    if (isPlaceholder) {
      pieces.push(text.slice(done, start), name);
      done = end + close.length;
    }
    start = text.indexOf(open, isPlaceholder ? done : start + 1);
  }
  return [...pieces, text.slice(done)];
}
