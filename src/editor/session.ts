import { createHash, randomBytes } from 'node:crypto';
import { basename } from 'node:path';
import { layerKey, namespaceOf } from '../engine/index.ts';
import { stringifyJson } from '../formats/json.ts';
import { formatPath } from '../formats/path.ts';
import { plan } from './edits.ts';
import { Folder, type FileChange } from './folder.ts';
import { compare } from './preview.ts';
import { linkProblems } from './problems.ts';
import { Project, type Reading } from './project.ts';
import type { Edit, Overview, Preview, Status } from './protocol.ts';
import { Refusal } from './refusal.ts';
import { SourceFile } from './source-file.ts';

interface Saved {
  title: string;
  changes: FileChange[];
}

const UNDO_DEPTH = 100;

/** One run of the editor: the folder as it is now, and the edits that can be undone. */
export class Session {
  private readonly folder: Folder;
  private readonly reading: Reading;
  private readonly history = { undo: [] as Saved[], redo: [] as Saved[] };
  /** The files may hold Secrets, of which not even a plain hash is sent. */
  private readonly salt = randomBytes(16);
  private stamps = new Map<string, string>();
  private files = new Map<string, SourceFile>();
  private revision = '';
  private loaded?: Project;
  /** Saving usually follows the preview of the same edit. */
  private proposal?: { key: string; changes: FileChange[]; next: Project };

  constructor(path: string, reading: Reading) {
    this.folder = new Folder(path, reading.findFiles);
    this.reading = reading;
  }

  project(): Project {
    this.refresh();
    return (this.loaded ??= new Project(this.files, this.reading));
  }

  status(): Status {
    this.refresh();
    return { revision: this.revision, undo: this.history.undo.at(-1)?.title, redo: this.history.redo.at(-1)?.title };
  }

  overview(): Overview {
    const [status, project] = [this.status(), this.project()];
    const sizes = project.sheets.map((sheet) => stringifyJson(sheet.layers().map(({ spec }) => spec)).length);
    return {
      ...status,
      largest: project.sheets[sizes.indexOf(Math.max(...sizes))]!.name,
      folder: basename(this.folder.root),
      layers: project.workspace.layers.map((layer) => ({
        name: layerKey(layer),
        parents: (layer.spec?.extends ?? []).map(({ name, namespace }) => `${namespace ?? namespaceOf(layer)}/${name}`),
        includes: [],
      })),
      environments: project.environments.map(({ name, ancestry, profile }) => ({
        name,
        parents: ancestry.slice(1, 2),
        includes: profile.spec?.includes ?? [],
      })),
      problems: linkProblems(project),
    };
  }

  preview(edit: Edit): Preview {
    const project = this.project();
    return { revision: this.revision, ...compare(project, this.propose(project, edit).next, edit) };
  }

  /** `revision` is the one that the person saw the preview of. */
  save(edit: Edit, revision: string): Status {
    const project = this.project();
    if (revision !== this.revision)
      throw new Refusal('The files have changed on disk, so nothing was saved. Check the edit again.', 409);
    const { changes, next } = this.propose(project, edit);
    this.folder.write(changes);
    if (changes.length > 0) {
      const title = 'path' in edit ? `the edit of ${formatPath(edit.path)}` : `the new ${edit.kind} ${edit.name}`;
      this.history.undo = [...this.history.undo, { title, changes }].slice(-UNDO_DEPTH);
      this.history.redo = [];
    }
    [this.files, this.loaded] = [new Map(next.files), next];
    return this.status();
  }

  travel(way: 'undo' | 'redo'): Status {
    const saved = this.history[way].at(-1);
    if (!saved) throw new Refusal(`There is nothing to ${way}.`);
    const reversed = saved.changes.map(({ name, before, after }) => ({ name, before: after, after: before }));
    this.folder.write(way === 'undo' ? reversed : saved.changes);
    this.history[way === 'undo' ? 'redo' : 'undo'].push(this.history[way].pop()!);
    return this.status();
  }

  private propose(project: Project, edit: Edit): { changes: FileChange[]; next: Project } {
    const key = stringifyJson([this.revision, edit]);
    if (this.proposal?.key !== key) {
      const changes = plan(project, edit);
      this.proposal = { key, changes, next: this.tryOut(project, changes) };
    }
    return this.proposal;
  }

  /** A manifest that cannot be read would leave the page, and could not be mended there. */
  private tryOut(project: Project, changes: FileChange[]): Project {
    const files = new Map(project.files);
    for (const { name, after } of changes) files.set(name, new SourceFile(name, after!));
    const next = new Project(files, this.reading);
    const known = new Set(project.problems.map(({ message }) => message));
    const fatal = next.manifests.problems.find(({ severity, message }) => severity === 'Error' && !known.has(message));
    if (fatal) throw new Refusal(fatal.message);
    return next;
  }

  private refresh(): void {
    const stamps = this.folder.stamps();
    if (this.revision && JSON.stringify([...stamps]) === JSON.stringify([...this.stamps])) return;
    const files = new Map<string, SourceFile>();
    const hash = createHash('sha256').update(this.salt);
    for (const [name, stamp] of stamps) {
      const old = this.files.get(name);
      const file = old && stamp === this.stamps.get(name) ? old : this.read(name, old);
      if (file !== old) this.loaded = undefined;
      files.set(name, file);
      hash.update(`${name}\0${file.bytes.length}\0${file.problem?.message}\0`).update(file.bytes);
    }
    if (files.size !== this.files.size) this.loaded = undefined;
    [this.stamps, this.files, this.revision] = [stamps, files, hash.digest('hex')];
  }

  private read(name: string, old: SourceFile | undefined): SourceFile {
    try {
      const bytes = this.folder.read(name) ?? Buffer.alloc(0);
      return old && !old.problem && old.bytes.equals(bytes) ? old : new SourceFile(name, bytes);
    } catch (error) {
      const { message } = error as Error;
      return new SourceFile(name, Buffer.alloc(0), { code: 'InvalidManifest', severity: 'Error', message, file: name });
    }
  }
}
