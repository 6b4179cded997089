import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText, FormatError, type DecodedText } from '../formats/index.ts';
import { fromFormatError, ImportError } from './report.ts';

/** A ConfigMap holds 1 MiB, and UTF-16 or comments can make a file several times that. */
const MAX_FILE_BYTES = 8 * 1024 * 1024;

export function entryKind(path: string): 'file' | 'folder' | undefined {
  try {
    const stats = statSync(path);
    return stats.isDirectory() ? 'folder' : stats.isFile() ? 'file' : undefined;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

/** The names of a folder's files or subfolders, sorted. A folder that is not there has none. */
export function listFolder(folder: string, kind: 'file' | 'folder'): string[] {
  if (entryKind(folder) !== 'folder') return [];
  return readdirSync(folder)
    .filter((name) => entryKind(join(folder, name)) === kind && !(kind === 'folder' && name.startsWith('.')))
    .sort();
}

export function requireFolder(path: string): void {
  if (entryKind(path) !== 'folder') throw new ImportError('SourceNotFound', 'There is no such folder.', { file: path });
}

export function readDecoded(file: string): DecodedText {
  if (entryKind(file) !== 'file') throw new ImportError('SourceNotFound', 'There is no such file.', { file });
  if (statSync(file).size > MAX_FILE_BYTES) {
    throw new ImportError('LimitExceeded', `The file is larger than ${MAX_FILE_BYTES >> 20} MiB. Split it.`, { file });
  }
  try {
    return decodeText(readFileSync(file));
  } catch (error) {
    throw error instanceof FormatError ? fromFormatError(error, file) : error;
  }
}

/** With LF line ends, whatever the file has. */
export function readText(file: string): string {
  return readDecoded(file).text.replace(/\r\n?/g, '\n');
}
