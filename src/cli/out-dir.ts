import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import type { Stats } from 'node:fs';
import { join } from 'node:path';
import { CliError } from './errors.ts';
import { withProgress } from './terminal.ts';

/** Lists the files that the last run wrote, one a line. No others are ever replaced or removed. */
export const LEDGER = '.laminate-files';

export interface OutputFile {
  /** Relative, with forward slashes. */
  path: string;
  content: string | Uint8Array;
  /** Readable by the owner alone. */
  secret: boolean;
}

/** Makes the folder hold these files, and none of those that an earlier run wrote. Checks everything first. */
export function writeOutDir(root: string, files: readonly OutputFile[]): { removed: number } {
  mkdirSync(root, { recursive: true });
  const folder = new Folder(root);
  const earlier = new Set(
    folder.file(LEDGER) ? readFileSync(join(root, LEDGER), 'utf8').split(/\r?\n/).filter(Boolean) : [],
  );
  const wanted = new Set<string>();
  const changed: OutputFile[] = [];
  for (const file of files) {
    if (wanted.has(file.path))
      throw new CliError(`two outputs would be written to ${join(root, file.path)}; choose one with --layer`);
    wanted.add(file.path);
    const exists = folder.file(file.path) !== undefined;
    if (exists && readFileSync(join(root, file.path)).equals(Buffer.from(file.content))) continue;
    if (exists && !earlier.has(file.path)) {
      throw new CliError(
        `${join(root, file.path)} was not written by laminate; move it away, or choose another --out-dir`,
      );
    }
    changed.push(file);
  }
  const stale = [...earlier].filter((path) => !wanted.has(path) && folder.file(path));

  // Listed before they are written, so that a run that is cut short leaves no file unaccounted for.
  writeLedger(root, [...wanted, ...stale]);
  for (const file of withProgress('Writing file', changed)) folder.write(file, earlier.has(file.path));
  for (const path of stale) folder.remove(path);
  if (stale.length > 0) writeLedger(root, [...wanted]);
  return { removed: stale.length };
}

function writeLedger(root: string, paths: string[]): void {
  writeFileSync(
    join(root, LEDGER),
    paths
      .sort()
      .map((path) => `${path}\n`)
      .join(''),
  );
}

const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')));

/** File access that stays below its root: no `..`, and no symbolic links. */
class Folder {
  private readonly folders = new Map([['', true]]);

  constructor(private readonly root: string) {}

  file(path: string): Stats | undefined {
    if (/(?:^|\/)\.{0,2}(?:\/|$)|[\\:\0]/.test(path)) {
      throw new CliError(`${join(this.root, LEDGER)} lists ${path}, which is not inside the folder; remove that line`);
    }
    return this.hasFolder(parentOf(path)) ? this.inspect(path, 'file') : undefined;
  }

  write({ path, content, secret }: OutputFile, mayExist: boolean): void {
    this.makeFolder(parentOf(path));
    const target = join(this.root, path);
    if (secret && mayExist && this.file(path)) chmodSync(target, 0o600);
    writeFileSync(target, content, { mode: secret ? 0o600 : 0o666 });
  }

  remove(path: string): void {
    unlinkSync(join(this.root, path));
    for (let parent = parentOf(path); parent !== ''; parent = parentOf(parent)) {
      if (readdirSync(join(this.root, parent)).length > 0) return;
      rmdirSync(join(this.root, parent));
    }
  }

  private hasFolder(path: string): boolean {
    if (!this.folders.has(path))
      this.folders.set(path, this.hasFolder(parentOf(path)) && !!this.inspect(path, 'folder'));
    return this.folders.get(path)!;
  }

  private makeFolder(path: string): void {
    if (this.hasFolder(path)) return;
    this.makeFolder(parentOf(path));
    mkdirSync(join(this.root, path));
    this.folders.set(path, true);
  }

  private inspect(path: string, kind: 'file' | 'folder'): Stats | undefined {
    const stats = lstatSync(join(this.root, path), { throwIfNoEntry: false });
    if (!stats || (kind === 'file' ? stats.isFile() : stats.isDirectory())) return stats;
    const what = stats.isSymbolicLink() ? 'a symbolic link' : `not a ${kind}`;
    throw new CliError(`${join(this.root, path)} is ${what}; remove it, or choose another --out-dir`);
  }
}
