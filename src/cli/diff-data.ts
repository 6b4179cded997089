// Compares two files that are not manifests: by key where they can be parsed, and otherwise by line.
import { statSync } from 'node:fs';
import { diffValues } from '../engine/diff.ts';
import { isObject, type Json } from '../formats/data.ts';
import { decodeText, FormatError, formatOfFileName, readFormat, type Format } from '../formats/index.ts';
import { formatPath } from '../formats/path.ts';
import { inPlace, piecesOf } from '../import/pieces.ts';
import { kindOfChange } from './diff-objects.ts';
import type { Difference } from './diff-output.ts';
import { CliError } from './errors.ts';
import { readBytes } from './files.ts';

/** Undefined for a folder. */
export async function readDataFile(path: string): Promise<string | undefined> {
  if (path !== '-' && (statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? true)) return undefined;
  try {
    return decodeText(await readBytes(path)).text;
  } catch (error) {
    throw located(path, error);
  }
}

export function compareDataFiles(paths: string[], texts: string[], reveal: boolean): Difference[] {
  // A pipe has no extension, so it is taken to be like the other file.
  const formats = paths.map((path, index) => formatOfFileName(path) ?? formatOfFileName(paths[1 - index]!));
  const mayBeText = formats[0] === undefined && !texts.some((text) => /\bkind["']?\s*:\s*["']?Secret/.test(text));
  const sides = texts.map((text, index) => {
    try {
      return documentsOf(formats[index] ?? 'yaml', text);
    } catch (error) {
      if (mayBeText && error instanceof FormatError) return [text];
      throw located(paths[index]!, error);
    }
  });
  const isText = mayBeText && sides.some(([first]) => typeof first !== 'object');
  const [before, after] = isText ? texts : sides.some(({ length }) => length > 1) ? sides : sides.flat();
  return compareData(before!, after!, reveal);
}

function documentsOf(format: Format, text: string): Json[] {
  const pieces = format === 'yaml' ? piecesOf(format, text.replace(/\r\n?/g, '\n')) : [];
  if (pieces.length < 2) return [readFormat(format, text)];
  return pieces.map((piece) => {
    try {
      return readFormat(format, piece.text);
    } catch {
      // Fails again, with the file's own line number.
      return readFormat(format, inPlace(piece));
    }
  });
}

function located(path: string, error: unknown): unknown {
  if (!(error instanceof FormatError)) return error;
  return new CliError(`${[path, error.place.line, error.place.column].filter(Boolean).join(':')}: ${error.message}`);
}

function compareData(before: Json, after: Json, reveal: boolean): Difference[] {
  const holdsSecret = (value: Json | undefined): boolean =>
    Array.isArray(value)
      ? value.some(holdsSecret)
      : isObject(value) && (value.kind === 'Secret' || value.kind === 'SecretList' || holdsSecret(value.items));
  const masked = !reveal && [before, after].some(holdsSecret);
  return diffValues(before, after).map(({ path, ...sides }) => ({
    subject: '',
    path: formatPath(path),
    change: kindOfChange(sides.before, sides.after),
    ...(masked ? { masked } : sides),
  }));
}
