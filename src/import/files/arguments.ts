// From the arguments of `import files` to each environment's files.
import { realpathSync } from 'node:fs';
import { basename, extname, join, parse, resolve } from 'node:path';
import { formatOfFileName } from '../../formats/index.ts';
import { entryKind, listFolder } from '../disk.ts';
import { ImportError, type Report } from '../report.ts';

export interface Source {
  environment: string;
  path: string;
  /** Below the environment's folder. Empty where each environment is one file, whatever the files are called. */
  relative: string;
}

export function sourcesIn(args: string[], base: string | undefined, report: Report): Source[] {
  const given = args.flatMap((argument) => environmentsIn(argument, args.length === 1, base));
  warnOfGuessedNames(
    given.filter(({ path }) => args.includes(path) && entryKind(path) === 'file'),
    report,
  );
  const isSingle =
    new Set(given.map(({ environment }) => environment)).size === given.length &&
    given.every(({ path }) => entryKind(path) === 'file');
  return given.flatMap(({ environment, path }) => {
    const files = isSingle ? [{ path, relative: '' }] : filesIn(path, '', new Set());
    if (files.length === 0)
      report.error('SourceNotFound', `The folder of ${environment} holds no files.`, { file: path });
    return files.map((file) => ({ environment, ...file }));
  });
}

/** For files that were given with no `ENV=`, and so named their environments themselves. */
function warnOfGuessedNames(files: Omit<Source, 'relative'>[], report: Report): void {
  for (const { environment, path } of files) {
    if (/^(?:example|sample|template|dist)$/i.test(environment))
      report.warn(`This becomes the environment "${environment}". If it is only a model, leave it out.`, {
        file: path,
      });
  }
  const [first, second] = files;
  const [, stem, rest] = /^(.+?\.)(.+)$/.exec(first?.environment ?? '') ?? [];
  if (!first || !second || !stem || !files.every(({ environment }) => environment.startsWith(stem))) return;
  const advice = `To choose, write ${rest}=${first.path} and so on, with --file-name ${stem}${extname(first.path).slice(1)}.`;
  report.warn(`Each environment is named after its whole file. ${advice}`, { file: first.path });
}

/** `.env` beside `.env.prod`, or `values.yaml` beside `values-prod.yaml`, suggests that the latter is no whole copy. */
export function warnOfLikelyBase(sources: Source[], report: Report): void {
  const baseOf = (path: string): string => {
    const stem = path.slice(0, path.length - extname(path).length);
    return /^\.env\./.test(basename(path)) ? stem : stem.replace(/[-.][^-./\\]+$/, '') + extname(path);
  };
  for (const { path } of sources.filter(({ relative }) => relative === '')) {
    const base = baseOf(path);
    if (base === path || entryKind(base) !== 'file') continue;
    const advice = `If they hold only what differs from this one, pass it as --base ${base}.`;
    report.warn(`Each environment's file is taken for a whole copy. ${advice}`, { file: base });
  }
}

function environmentsIn(argument: string, isOnly: boolean, base?: string): { environment: string; path: string }[] {
  const equals = entryKind(argument) ? -1 : argument.indexOf('=');
  const path = argument.slice(equals + 1);
  const kind = entryKind(path);
  if (!kind) throw new ImportError('SourceNotFound', 'There is no such file or folder.', { file: path || argument });
  if (equals > 0) return [{ environment: argument.slice(0, equals), path }];
  const name = basename(resolve(path));
  if (kind === 'file') return [{ environment: environmentOf(name, base), path }];
  const folders = listFolder(path, 'folder');
  if (!isOnly) return [{ environment: name, path }];
  if (folders.length > 0 && !listFolder(path, 'file').some(isVisible)) {
    return folders.map((environment) => ({ environment, path: join(path, environment) }));
  }
  const advice = 'Name each environment, as in dev=PATH prod=PATH, or give a folder that holds only a folder for each.';
  throw new ImportError('NoEnvironment', `Which environment are the files in this folder for? ${advice}`, {
    file: path,
  });
}

/** Over `appsettings.json`, the file `appsettings.prod.json` is for `prod`. */
function environmentOf(fileName: string, base: string | undefined): string {
  const stem = fileName.replace(/^\.env\.|(?<=.)\.[^.]*$/, '');
  const prefixes = base === undefined ? [] : ['.', '-', '_'].map((mark) => parse(base).name + mark);
  return stem.slice(prefixes.find((prefix) => stem.startsWith(prefix))?.length);
}

function isVisible(name: string): boolean {
  return !name.startsWith('.') || formatOfFileName(name) === 'env';
}

function filesIn(path: string, prefix: string, ancestors: Set<string>): Omit<Source, 'environment'>[] {
  if (entryKind(path) === 'file') return [{ path, relative: basename(path) }];
  const identity = realpathSync(path);
  if (ancestors.has(identity)) return []; // A link to a folder above.
  return [
    ...listFolder(path, 'file')
      .filter(isVisible)
      .map((name) => ({ path: join(path, name), relative: prefix + name })),
    ...listFolder(path, 'folder').flatMap((name) =>
      filesIn(join(path, name), `${prefix}${name}/`, new Set([...ancestors, identity])),
    ),
  ];
}
