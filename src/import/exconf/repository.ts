import { join } from 'node:path';
import { entryKind, listFolder, readDecoded, readText, requireFolder } from '../disk.ts';
import { ImportError } from '../report.ts';
import type { Node } from '../tree.ts';
import { readVariables } from './python-yaml.ts';
import { setting } from './substitute.ts';

/** A variable or a template, as its file has it. */
export interface Raw extends Node {
  value: string;
  file?: string;
}

export type Raws = Map<string, Raw>;

/** Leaving out the environment or the service gives the level that is shared by all of them. */
export interface Level {
  environment?: string;
  service?: string;
}

/** An exconf configuration root. Each file is read once. */
export class Repository {
  readonly settingsFile: string;
  readonly settings: Raws;
  readonly texts = new Map<string, string>();
  private readonly folders: Record<'environments' | 'services' | 'templates', string>;
  private readonly cache = new Map<string, Raws>();

  constructor(private readonly root: string) {
    requireFolder(root);
    this.settingsFile = join(root, 'exconf.yaml');
    if (entryKind(this.settingsFile) !== 'file') {
      throw new ImportError('SourceNotFound', 'There is no exconf.yaml here. Name the folder that holds it.', {
        file: root,
      });
    }
    this.settings = new Map(this.variablesOf(this.settingsFile));
    const table = plainTable(this.settings);
    const folder = (name: string): string => setting(table, `${name}_dir_name`);
    this.folders = {
      environments: folder('environments'),
      services: folder('services'),
      templates: folder('templates'),
    };
  }

  environments(): string[] {
    return listFolder(join(this.root, this.folders.environments), 'folder');
  }

  /** Those with a folder of their own, or with one in this environment. */
  services(environment: string): string[] {
    const { environments, services } = this.folders;
    const folders = [join(this.root, services), join(this.root, environments, environment, services)];
    return [...new Set(folders.flatMap((folder) => listFolder(folder, 'folder')))];
  }

  /** The variables of that one level's folder. */
  variables(level: Level): Raws {
    const folder = join(this.root, this.pathOf(level) || this.folders.environments);
    const files = (): string[] => listFolder(folder, 'file').filter((name) => /\.ya?ml$/.test(name));
    return this.cached(`variables ${folder}`, () => files().flatMap((name) => this.variablesOf(join(folder, name))));
  }

  templateFolder(type: string): string {
    return join(this.root, this.folders.templates, type);
  }

  /** The templates of that one level's folder, by file name. */
  templates(type: string, level: Level): Raws {
    const folder = join(this.templateFolder(type), this.pathOf(level));
    return this.cached(`templates ${folder}`, () =>
      listFolder(folder, 'file').map((name) => {
        const file = join(folder, name);
        const { text, bom, encoding } = readDecoded(file);
        // Python passes a UTF-8 byte-order mark through, and turns every line end into LF.
        const value = (bom && encoding === 'utf-8' ? '\uFEFF' : '') + text.replace(/\r\n?/g, '\n');
        this.texts.set(file, value);
        return [name, { value, file }];
      }),
    );
  }

  private pathOf({ environment, service }: Level): string {
    const steps = [
      environment && [this.folders.environments, environment],
      service && [this.folders.services, service],
    ];
    return steps.flat().filter(Boolean).join('/');
  }

  private cached(key: string, read: () => [string, Raw][]): Raws {
    if (!this.cache.has(key)) this.cache.set(key, new Map(read()));
    return this.cache.get(key) as Raws;
  }

  private variablesOf(file: string): [string, Raw][] {
    const text = readText(file);
    this.texts.set(file, text);
    return [...readVariables(text, file)].map(([name, node]) => [name, { ...node, value: node.value as string, file }]);
  }
}

export function plainTable(raws: Raws): Map<string, string> {
  return new Map([...raws].map(([name, { value }]) => [name, value]));
}

/** Later ones win, key by key. */
export function overlay<T>(...maps: (ReadonlyMap<string, T> | undefined)[]): Map<string, T> {
  return new Map(maps.flatMap((map) => [...(map ?? [])]));
}
