import { closeSync, existsSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import {
  ManifestSet,
  mayHoldManifests,
  unreadableFile,
  type FileProblem,
  type ManifestFile,
} from '../engine/manifests.ts';
import { decodeText } from '../formats/encoding.ts';
import { FormatError } from '../formats/format-error.ts';
import { UsageError } from './errors.ts';
import { LEDGER } from './out-dir.ts';
import { withProgress } from './terminal.ts';

const MAX_FILE_BYTES = 128 * 1024 * 1024;
const MANIFEST_NAME = /\.(?:ya?ml|json)$/i;

/** Reads what `-f` names: files, folders with all below them, and `-` for standard input. */
export async function loadManifests(paths: readonly string[], defaultNamespace?: string): Promise<ManifestSet> {
  const files: ManifestFile[] = [];
  const unreadable: FileProblem[] = [];
  const seen = new Set<string>();
  for (const path of withProgress(
    'Reading file',
    paths.flatMap((given) => expand(given, seen)),
  )) {
    const name = path === '-' ? '<stdin>' : path;
    const named = paths.includes(path);
    let bytes: Buffer | undefined;
    try {
      bytes = await readBytes(path);
      const { text } = decodeText(bytes);
      if (named || mayHoldManifests(text)) files.push({ name, text: tidy(text) });
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      const legible = bytes?.toString('latin1').replaceAll('\0', '');
      if (named || legible === undefined || mayHoldManifests(legible)) unreadable.push(unreadableFile(name, error));
    }
  }
  const set = new ManifestSet(files, defaultNamespace);
  for (const problem of unreadable) set.addUnreadable(problem);
  return set;
}

/** Keeps every line's number. */
export function tidy(text: string): string {
  // Files that were joined with `cat` have their byte-order marks in the middle.
  const lines = text.replace(/\r\n?/g, '\n').replaceAll('\n\uFEFF', '\n');
  // kubectl and jq print one JSON object after another.
  return /^\s*\{\s*"/.test(lines) ? lines.replace(/(\}[ \t]*\n+)\{/g, '$1--- {') : lines;
}

/** `admits` is asked about the real path of each file and folder. */
export function findManifestFiles(folder: string, admits: (realPath: string) => boolean): string[] {
  return expand(folder, new Set(), admits);
}

function expand(path: string, seen: Set<string>, admits?: (realPath: string) => boolean): string[] {
  const stats = path === '-' ? undefined : statSync(path, { throwIfNoEntry: false });
  if (!stats && path !== '-') throw new UsageError(`${path}: no such file or folder`);
  const identity = stats?.isFile() || stats?.isDirectory() ? realpathSync(path) : path;
  if (seen.has(identity) || admits?.(identity) === false) return [];
  seen.add(identity);
  if (!stats?.isDirectory()) return [path];
  const names = readdirSync(path).sort();
  return names.flatMap((name) => {
    const child = join(path, name);
    if (name.startsWith('.') || name === 'node_modules' || !existsSync(child)) return [];
    const kind = statSync(child);
    const isOutput = kind.isDirectory() && existsSync(join(child, LEDGER));
    if (isOutput || (name === 'templates' && names.includes('Chart.yaml'))) return [];
    return kind.isDirectory() || (kind.isFile() && MANIFEST_NAME.test(name)) ? expand(child, seen, admits) : [];
  });
}

/** A pipe can be read only once, and `diff` may ask for a file twice. */
const piped = new Map<string, Buffer>();

/** Reads in pieces, as a pipe or a device does not tell its size. */
export async function readBytes(path: string): Promise<Buffer> {
  if (piped.has(path)) return piped.get(path)!;
  if (path === '-' && process.stdin.isTTY) throw new UsageError('"-" reads standard input, but nothing is piped in');
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of path === '-' ? (process.stdin as AsyncIterable<Buffer>) : piecesOf(path)) {
    if ((size += piece.length) > MAX_FILE_BYTES) {
      throw new FormatError(`the file is larger than ${MAX_FILE_BYTES >> 20} MiB; split it`, { overLimit: true });
    }
    pieces.push(piece);
  }
  const bytes = Buffer.concat(pieces);
  if (path === '-' || !statSync(path).isFile()) piped.set(path, bytes);
  return bytes;
}

function* piecesOf(path: string): Generator<Buffer> {
  const descriptor = openSync(path, 'r');
  try {
    for (;;) {
      const buffer = Buffer.allocUnsafe(1 << 16);
      const length = readSync(descriptor, buffer);
      if (length === 0) return;
      yield buffer.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}
