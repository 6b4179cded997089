// A Spring Boot application's files, and the one file that says the same for a choice of profiles.
import { basename, dirname, extname, join } from 'node:path';
import { abridge } from '../../api/plural.ts';
import { formatOfFileName } from '../../formats/index.ts';
import { warnOfDoubts } from '../doubts.ts';
import { listFolder, readText } from '../disk.ts';
import { piecesOf } from '../pieces.ts';
import { ImportError, type Report } from '../report.ts';
import type { Tree } from '../tree.ts';
import {
  identityOf,
  itemsOf,
  readDocuments,
  relaxed,
  type Document,
  type Property,
  type SpringFormat,
} from './documents.ts';
import { asFlatTree, asNestedTree, overlay } from './properties.ts';

export interface SpringFile {
  path: string;
  /** For `application-PROFILE.yaml`. */
  profile?: string;
}

type Part = Document & SpringFile;

/** In rising precedence. */
const EXTENSIONS = ['.yaml', '.yml', '.properties'];
const FILE_NAME = /^application(?:-(.+))?\.(?:ya?ml|properties)$/i;
const ACTIVE = 'spring.profiles.active';
const INCLUDE = 'spring.profiles.include';
const GROUP = 'spring.profiles.group.';

const formatOf = (path: string): SpringFormat => (formatOfFileName(path) === 'properties' ? 'properties' : 'yaml');

export function hasSpringName(path: string): boolean {
  return FILE_NAME.test(basename(path));
}

export function springFile(path: string): SpringFile {
  return { path, profile: FILE_NAME.exec(basename(path))?.[1] };
}

/** The files that Spring would load from a folder of resources. */
export function springFilesIn(folder: string): string[] {
  const within = (at: string): string[] =>
    listFolder(at, 'file')
      .filter(hasSpringName)
      .map((name) => join(at, name));
  const own = within(folder);
  return own.length > 0 ? [...own, ...within(join(folder, 'config'))] : [];
}

/** Whether the file has several documents that only Spring's rules can make one of. */
export function hasSpringDocuments(path: string, text: string): boolean {
  if (!EXTENSIONS.includes(extname(path).toLowerCase())) return false;
  const isSplit = piecesOf(formatOf(path), text).length > 1;
  const hasCondition = /\bon-profile\s*[:=]|^spring\.profiles\s*[:=]|^spring:\n(?:[ #].*\n|\n)*? +profiles:/m.test(
    text,
  );
  return isSplit && (hasCondition || (hasSpringName(path) && formatOf(path) === 'yaml'));
}

export class SpringApplication {
  readonly format: SpringFormat;
  /** Of each file, by its path. */
  readonly texts = new Map<string, string>();
  private readonly parts: Part[];
  private readonly used = new Set<Part>();

  constructor(
    files: SpringFile[],
    private readonly report: Report,
  ) {
    this.format = files.every(({ path }) => formatOf(path) === 'properties') ? 'properties' : 'yaml';
    const folders = files.map(({ path }) => dirname(path));
    const rank = ({ path }: SpringFile): number =>
      folders.indexOf(dirname(path)) * EXTENSIONS.length + EXTENSIONS.indexOf(extname(path));
    this.parts = files
      .toSorted((a, b) => rank(a) - rank(b))
      .flatMap((file) => report.attempt(file.path, () => this.read(file)) ?? []);
  }

  /** Those that files and documents name. A profile that another one brings in is no environment of its own. */
  get profiles(): string[] {
    const properties = this.parts.flatMap((part) => part.properties);
    const groups = properties
      .filter((property) => identityOf(property).startsWith(GROUP))
      .map(({ name }) => name.slice(GROUP.length).replace(/\[\d+\]$/, ''));
    const named = this.parts.flatMap(({ profile, condition }) => [
      ...(profile ? [profile] : []),
      ...(condition?.names ?? []),
    ]);
    const members = [INCLUDE, ...groups.map((name) => relaxed(GROUP + name))].flatMap((key) =>
      itemsOf(properties, key),
    );
    const preset = itemsOf(properties, ACTIVE).filter((name) => /^[\w.-]+$/.test(name));
    const all = [...named, ...groups, ...(preset.length === 1 && named.length > 0 ? preset : [])];
    return [...new Set(all)].filter((name) => !members.includes(name));
  }

  /** True also where the files name no profile at all, so that there is nothing to misspell. */
  knows(name: string): boolean {
    const isFor = ({ profile, condition }: Part): boolean => profile === name || !!condition?.names.includes(name);
    return this.profiles.length === 0 || this.profiles.includes(name) || this.parts.some(isFor);
  }

  valuesFor(profiles: string[]): Tree {
    const active = this.withIncluded(profiles);
    const parts = this.partsFor(active);
    for (const part of parts) this.used.add(part);
    const idle = profiles.filter((name) => !this.knows(name));
    if (idle.length > 0) {
      const message = `No file or document is for the profile ${abridge(idle)}. There are: ${abridge(this.profiles)}.`;
      this.report.warn(message, { file: this.parts[0]?.path });
    }
    const properties = overlay(
      parts.map((part) => part.properties),
      this.report,
    );
    // Left as it is, a default of `dev` would be written into production.
    const chosen = properties.find((property) => identityOf(property) === ACTIVE);
    const final = properties.flatMap((property) => {
      if (identityOf(property) !== ACTIVE) return property;
      return property === chosen ? { ...property, name: ACTIVE, node: { value: profiles.join() } } : [];
    });
    return this.treeOf(final);
  }

  /** What applies in every profile. */
  get base(): Tree {
    const documents = this.commonParts.map((part) => part.properties);
    return this.treeOf(overlay(documents, this.report));
  }

  /** Call it after `valuesFor` has seen every environment. */
  warnOfUnused(): void {
    for (const { where } of this.parts.filter((part) => !this.used.has(part) && !part.isForOtherPlatform))
      this.report.warn(
        'This applies in no environment, and is left out. Choose them with --spring-profile ENV=A,B.',
        where,
      );
  }

  private get commonParts(): Part[] {
    return this.parts.filter(
      ({ profile, condition, isForOtherPlatform }) => !profile && !condition && !isForOtherPlatform,
    );
  }

  private treeOf(properties: Property[]): Tree {
    return this.format === 'yaml' ? asNestedTree(properties) : asFlatTree(properties);
  }

  private read(file: SpringFile): Part[] {
    const [format, text] = [formatOf(file.path), readText(file.path)];
    this.texts.set(file.path, text);
    const maven =
      format === 'yaml' ? text.split('\n').findIndex((line) => /^[^#]*(?::|^ *-) +@[\w.-]+@/.test(line)) : -1;
    if (maven >= 0) {
      const message = 'Maven fills in this @name@ when it builds. Import the built files, as in target/classes.';
      throw new ImportError('InvalidSource', message, { line: maven + 1 });
    }
    const documents = readDocuments(file.path, format, text);
    for (const document of documents) {
      warnOfDoubts(format, document.text, file.path, this.report, true);
      const imports = document.properties.find((property) => identityOf(property) === 'spring.config.import');
      if (imports) this.report.warn('spring.config.import is kept, and what it names is not read.', imports.where);
    }
    return documents.map((document) => ({ ...document, ...file }));
  }

  /** Included profiles go first, and a group's members follow it. */
  private withIncluded(profiles: string[]): string[] {
    const common = this.commonParts.flatMap((part) => part.properties);
    const active = new Set<string>();
    const activate = (name: string): void => {
      if (active.has(name)) return;
      active.add(name);
      const own = this.parts.filter(
        (part) => part.profile === name || (part.isLegacy && part.condition?.names.includes(name)),
      );
      itemsOf(common, relaxed(GROUP + name)).forEach(activate);
      itemsOf(
        own.flatMap((part) => part.properties),
        INCLUDE,
      ).forEach(activate);
    };
    [...itemsOf(common, INCLUDE), ...profiles].forEach(activate);
    return [...active];
  }

  /** In rising precedence: the common files, then each profile's. */
  private partsFor(active: string[]): Part[] {
    const rank = ({ profile, isLegacy, condition }: Part): number => {
      if (profile !== undefined) return active.indexOf(profile);
      // Before Spring Boot 2.4, a profile's document came just before that profile's file.
      return isLegacy
        ? Math.max(
            0,
            active.findLastIndex((name) => condition?.names.includes(name)),
          ) - 0.5
        : -1;
    };
    return this.parts
      .filter(({ profile }) => profile === undefined || active.includes(profile))
      .filter(({ condition, isForOtherPlatform }) => !isForOtherPlatform && (condition?.holds(active) ?? true))
      .sort((a, b) => rank(a) - rank(b));
  }
}
