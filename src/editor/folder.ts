// All of the editor's disk access. No path comes from the page, and none may lead out of the folder.
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import type { DecodedText } from '../formats/encoding.ts';
import { Refusal } from './refusal.ts';

/** The manifest files under a folder, going only where `admits` allows the real path. */
export type FindFiles = (folder: string, admits: (realPath: string) => boolean) => string[];

/** A file that does not exist has no bytes. */
export interface FileChange {
  name: string;
  before?: Buffer;
  after?: Buffer;
}

export const MAX_FILE_BYTES = 16 << 20;

export class Folder {
  readonly root: string;
  private readonly find: FindFiles;

  constructor(path: string, find: FindFiles) {
    this.root = fs.realpathSync(path);
    this.find = find;
  }

  /** Each file's name, and a text that changes when the file does. */
  stamps(): Map<string, string> {
    const paths = this.find(this.root, (path) => this.holds(path));
    return new Map(
      paths.map((path) => {
        const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
        return [relative(this.root, path), `${stats?.ino} ${stats?.size} ${stats?.ctimeNs}`];
      }),
    );
  }

  read(name: string): Buffer | undefined {
    const path = this.resolve(name);
    const size = fs.statSync(path, { throwIfNoEntry: false })?.size;
    if (size === undefined) return undefined;
    if (size > MAX_FILE_BYTES) throw new Refusal(`${name} is larger than ${MAX_FILE_BYTES >> 20} MiB. Split it.`);
    return fs.readFileSync(path);
  }

  /** Writes nothing unless every file still is what it was `before`. Each is then replaced in one step. */
  write(changes: FileChange[]): void {
    const drafts = new Map<FileChange, string>();
    try {
      for (const change of changes.filter(({ after }) => after)) {
        const path = this.resolve(change.name);
        drafts.set(change, join(dirname(path), `.laminate-${randomBytes(6).toString('hex')}.tmp`));
        writeDraft(drafts.get(change)!, change.after!, path);
      }
      for (const { name, before } of changes) {
        const now = this.read(name);
        if (now && before ? !now.equals(before) : now !== before)
          throw new Refusal(`${name} has changed on disk, so it was left as it is.`, 409);
      }
      for (const change of changes) {
        const [draft, path] = [drafts.get(change), this.resolve(change.name)];
        if (draft) fs.renameSync(draft, path);
        else fs.rmSync(path);
      }
    } finally {
      for (const draft of drafts.values()) fs.rmSync(draft, { force: true });
    }
  }

  /** Follows links, so that a link within the folder stays a link. */
  private resolve(name: string): string {
    const path = join(this.root, name);
    const real = fs.lstatSync(path, { throwIfNoEntry: false }) ? fs.realpathSync(path) : path;
    if (!this.holds(real)) throw new Refusal(`${name} leads out of the folder that is being edited.`, 403);
    return real;
  }

  private holds(path: string): boolean {
    const way = relative(this.root, path);
    return way.split(sep)[0] !== '..' && !isAbsolute(way);
  }
}

function writeDraft(draft: string, bytes: Buffer, original: string): void {
  const stats = fs.statSync(original, { throwIfNoEntry: false });
  if (stats) fs.accessSync(original, fs.constants.W_OK);
  const descriptor = fs.openSync(draft, 'wx', stats?.mode);
  try {
    if (stats) fs.fchmodSync(descriptor, stats.mode);
    if (stats && process.getuid?.() === 0) fs.fchownSync(descriptor, stats.uid, stats.gid);
    fs.writeFileSync(descriptor, bytes);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export function encodeText({ text, encoding, bom }: DecodedText): Buffer {
  const bytes = Buffer.from(bom ? `\uFEFF${text}` : text, encoding === 'utf-8' ? 'utf8' : 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}
