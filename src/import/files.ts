// `import files`: a complete copy of the configuration for each environment.
import { realpathSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Json } from '../formats/data.ts';
import { formatOfFileName, readFormat, writeFormat, type Format } from '../formats/index.ts';
import { doubtfulSpelling, filePlan } from './data-file.ts';
import { entryKind, listFolder, readDecoded } from './disk.ts';
import { lift, type Copies } from './lift/index.ts';
import { dataKey, kubernetesNames } from './names.ts';
import { namespaceFor, sizeOf, type CommonOptions, type Plan } from './plan.ts';
import { ImportError, type Report } from './report.ts';
import { fromJson, isMergeable, treeOf, type Value } from './tree.ts';
import { annotate } from './yaml-comments.ts';

export interface FilesOptions extends CommonOptions {
  /** The layer's name, or what goes before the name of each if there are several. */
  name?: string;
  /** The output file's name, if there is one layer. */
  fileName?: string;
  /** For every file. Default: by its extension, or text. */
  format?: Format;
}

interface Source {
  environment: string;
  path: string;
  /** Below the environment's folder. */
  relative: string;
}

interface Copy extends Source {
  format: Format;
  text: string;
  json: Json;
  value: Value;
}

/** Where values go that cannot be the top level of a layer: a list, a text, or a map that looks like a directive. */
const NEST = 'content';

/** Each argument is `environment=path`, or a path that is named for its environment. */
export function planFiles(args: string[], options: FilesOptions, report: Report): Plan | undefined {
  const given = args.flatMap((argument) => environmentsIn(argument, args.length === 1));
  const sources = given.flatMap(({ environment, path }) =>
    filesIn(path, '', new Set()).map((file) => ({ environment, ...file })),
  );
  const environments = [...new Set(given.map(({ environment }) => environment))];
  for (const { environment, path } of given.filter(
    (each) => !sources.some(({ environment }) => environment === each.environment),
  )) {
    report.error('SourceNotFound', `The folder of ${environment} holds no files.`, { file: path });
  }
  const copies = sources.flatMap((source) => report.attempt(source.path, () => read(source, options, report)) ?? []);
  if (report.failed) return undefined;

  // One file for each environment is one layer, whatever the files are called.
  const isSingle = given.length === environments.length && given.every(({ path }) => entryKind(path) === 'file');
  const groups = new Map<string, Copy[]>();
  for (const copy of copies) {
    const key = isSingle ? '' : copy.relative;
    const rival = groups.get(key)?.find(({ environment }) => environment === copy.environment);
    if (rival)
      throw new ImportError('Conflict', `${copy.environment} already has a ${key}, in ${rival.path}. Leave one out.`, {
        file: copy.path,
      });
    groups.set(key, [...(groups.get(key) ?? []), copy]);
  }
  if (options.fileName !== undefined && groups.size > 1) {
    throw new ImportError('InvalidOutput', `--file-name names one file, but there are ${groups.size}. Leave it out.`);
  }

  const profiles = new Map(
    kubernetesNames(environments, 'environment', report).map((name, index) => [environments[index], name]),
  );
  const names = kubernetesNames(layerNames([...groups.values()], options), 'layer', report);
  const all = [...groups.values()].map((group, index) => {
    const renamed = group.map((copy) => ({ ...copy, environment: profiles.get(copy.environment) ?? '' }));
    return layerOf(names[index] as string, renamed, options, report);
  });
  if (report.failed) return undefined;
  const namespaces = new Map([...profiles.values()].map((name) => [name, namespaceFor(options, name)]));
  return { ...lift(all, namespaces), before: sizeOf(copies.map(({ text }) => text)) };
}

function environmentsIn(argument: string, isOnly: boolean): { environment: string; path: string }[] {
  const equals = entryKind(argument) ? -1 : argument.indexOf('=');
  const path = argument.slice(equals + 1);
  const kind = entryKind(path);
  if (!kind) throw new ImportError('SourceNotFound', 'There is no such file or folder.', { file: path || argument });
  if (equals > 0) return [{ environment: argument.slice(0, equals), path }];
  const name = basename(resolve(path));
  if (kind === 'file') return [{ environment: name.replace(/^\.env\.|(?<=.)\.[^.]*$/, ''), path }];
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

function read(source: Source, options: FilesOptions, report: Report): Copy {
  const format = options.format ?? formatOfFileName(source.path) ?? 'text';
  const decoded = readDecoded(source.path).text;
  if (decoded.includes('\0'))
    throw new ImportError('InvalidSource', 'This is a binary file, and Laminate writes only text. Leave it out.');
  const text = format === 'text' ? decoded : decoded.replace(/\r\n?/g, '\n');
  const json = readFormat(format, text);
  const value = fromJson(json);
  if (format === 'yaml' && text.includes('#')) annotate(value, text);
  if (text.trim() === '') report.warn('The file is empty.', { file: source.path });
  const doubt = doubtfulSpelling(format, text);
  if (doubt) {
    const message = `Check that the application reads this the same: ${doubt.reason}. --format text keeps the bytes.`;
    report.warn(message, { file: source.path, line: doubt.line });
  }
  return { ...source, format, text, json, value };
}

function commonFileName(copies: Copy[]): string | undefined {
  const names = new Set(copies.map(({ path }) => basename(path)));
  return names.size === 1 ? [...names][0] : undefined;
}

function layerNames(groups: Copy[][], { name }: FilesOptions): string[] {
  if (groups.length === 1 && name !== undefined) return [name];
  const paths = groups.map((group) => (commonFileName(group) ? (group[0]?.relative ?? '') : 'app'));
  const stems = paths.map((path) => path.replace(/(?<=[^/])\.[^./]*$/, ''));
  return stems.map((stem, index) => {
    const distinct = stems.filter((other) => other === stem).length === 1 ? stem : (paths[index] ?? '');
    return [name, ...distinct.split('/').map((step) => step.replace(/^\./, ''))].filter(Boolean).join('-');
  });
}

function layerOf(name: string, copies: Copy[], options: FilesOptions, report: Report): Copies {
  const formats = [...new Set(copies.map((copy) => copy.format))];
  const [first] = copies as [Copy];
  // Of several formats, only JSON and YAML are sure to carry what the others hold.
  const read =
    formats.length === 1 ? first.format : (formats.find((each) => each === 'json' || each === 'yaml') ?? 'json');
  const extension =
    formats.length === 1 && read === 'text' ? (/\.[^./]+$/.exec(first.path)?.[0] ?? '.txt') : `.${read}`;
  const key = dataKey(options.fileName ?? commonFileName(copies) ?? `config${extension}`, report);
  const format = options.fileName === undefined || read === 'text' ? read : (formatOfFileName(key) ?? read);
  if (formats.length > 1 && options.fileName === undefined) {
    report.warn(
      `The files are in ${formats.join(' and ')}. Every environment gets ${key}; --file-name chooses another.`,
    );
  }
  for (const { path, json } of copies) report.attempt(path, () => writeFormat(format, json));

  const nested = !copies.every(({ value }) => isMergeable(value));
  return {
    name,
    source: first.path,
    values: new Map(
      copies.map(({ environment, value }) => [
        environment,
        !nested && isMergeable(value) ? value : treeOf([[NEST, value]]),
      ]),
    ),
    outputs: [{ files: [filePlan(key, format, nested ? NEST : undefined)] }],
    expected: copies.map(({ environment, json }) => ({
      environment,
      namespace: namespaceFor(options, environment),
      name,
      data: new Map([[key, { value: json, format: format === 'text' ? undefined : format }]]),
    })),
  };
}
