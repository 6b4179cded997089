// Reads the whole configuration of each environment, from one file or from several that lie over each other.
import { basename } from 'node:path';
import { abridge } from '../../api/plural.ts';
import type { Json } from '../../formats/data.ts';
import { formatOfFileName, readFormat, type Format } from '../../formats/index.ts';
import { entryKind, readDecoded, readText } from '../disk.ts';
import { warnOfDoubts } from '../doubts.ts';
import { piecesOf } from '../pieces.ts';
import { ImportError, type Report } from '../report.ts';
import { hasSpringDocuments, hasSpringName, SpringApplication, springFile, springFilesIn } from '../spring/index.ts';
import { fromJson, isTree, toJson, type Value } from '../tree.ts';
import { annotate } from '../yaml-comments.ts';
import { sourcesIn, warnOfLikelyBase, type Source } from './arguments.ts';

export interface ReadingOptions {
  /** For every file. Default: by its extension, or text. */
  format?: Format;
  /** A file that lies under each environment's. */
  base?: string;
  /** The Spring profiles that are active in each environment. Default: an environment for each profile. */
  springProfiles?: Map<string, string[]>;
}

export interface Copy extends Source, Content {
  /** The name under which the application looks for it. */
  fileName: string;
  json: Json;
}

interface Content {
  format: Format;
  value: Value;
  /** What the value was laid over. */
  base?: Value;
  /** Of the files that were read, by path. */
  texts: Map<string, string>;
}

export function readCopies(args: string[], options: ReadingOptions, report: Report): Copy[] {
  const springPaths = options.format || options.base ? undefined : springPathsIn(args, options);
  if (springPaths) return springCopies(springPaths, options, report);
  if (options.springProfiles) {
    throw new ImportError(
      'InvalidSource',
      "--spring-profile takes a Spring application's folder or files, with no ENV= before them.",
    );
  }
  const sources = sourcesIn(args, options.base, report);
  if (options.base === undefined) warnOfLikelyBase(sources, report);
  else if (sources.some(({ relative }) => relative !== ''))
    throw new ImportError('InvalidSource', '--base takes one file for each environment, as in dev=FILE prod=FILE.');
  return sources.flatMap((source) => {
    const content = report.attempt(source.path, () => contentOf(source, options, report));
    const fileName = basename(options.base ?? source.path);
    return content ? { ...source, ...content, fileName, json: toJson(content.value) } : [];
  });
}

/** The files, if the arguments are one Spring application and name no environments. */
function springPathsIn(args: string[], { springProfiles }: ReadingOptions): string[] | undefined {
  const inFolder = args.length === 1 ? springFilesIn(args[0]!) : [];
  if (inFolder.length > 0) return inFolder;
  if (!args.every((path) => entryKind(path) === 'file')) return undefined;
  const common = args.filter((path) => springFile(path).profile === undefined);
  const isSet = args.every(hasSpringName) && (springProfiles || (common.length > 0 && common.length < args.length));
  return isSet || (args.length === 1 && hasSpringDocuments(args[0]!, readText(args[0]!))) ? args : undefined;
}

function springCopies(paths: string[], options: ReadingOptions, report: Report): Copy[] {
  const application = new SpringApplication(paths.map(springFile), report);
  if (report.failed) return [];
  const { format, texts, base } = application;
  const environments = options.springProfiles ?? new Map(application.profiles.map((name) => [name, [name]]));
  const path = paths.find((each) => springFile(each).profile === undefined) ?? paths[0]!;
  if (environments.size === 0) {
    const message =
      'These files name no Spring profile. Name the environments with --spring-profile dev --spring-profile prod.';
    throw new ImportError('NoEnvironment', message, { file: path });
  }
  const isOwnName = springFile(path).profile === undefined && formatOfFileName(path) === format;
  const fileName = isOwnName ? basename(path) : `application.${format}`;
  const copies = [...environments].map(([environment, profiles]) => {
    const value = application.valuesFor(profiles);
    return { environment, path, relative: '', fileName, format, texts, base, value, json: toJson(value) };
  });
  application.warnOfUnused();
  return copies;
}

function contentOf(
  { environment, path }: Source,
  { format, base }: ReadingOptions,
  report: Report,
): Content | undefined {
  const paths = base === undefined ? [path] : [base, path];
  const isSpring =
    (base !== undefined && hasSpringName(base)) || paths.some((each) => hasSpringDocuments(each, readText(each)));
  if (isSpring && format === undefined) {
    const files = paths.map((each, index) => ({ path: each, profile: index > 0 ? environment : undefined }));
    const application = new SpringApplication(files, report);
    if (report.failed) return undefined;
    if (!application.knows(environment)) {
      const advice = `Give the file alone, with --spring-profile ${environment}=PROFILE, or keep it whole with --format text.`;
      throw new ImportError(
        'NoEnvironment',
        `${environment} is none of its Spring profiles, ${abridge(application.profiles)}. ${advice}`,
      );
    }
    const value = application.valuesFor([environment]);
    return { format: application.format, texts: application.texts, base: application.base, value };
  }
  const [under, own = under] = paths.map((each) => report.attempt(each, () => read(each, { format, base }, report)));
  if (!under || !own || under === own) return own;
  if (!isTree(under.value) || !isTree(own.value))
    throw new ImportError('InvalidSource', '--base merges maps of settings, and not lists or texts. Leave it out.');
  return {
    format: under.format,
    base: under.value,
    value: merged(under.value, own.value),
    texts: new Map([...under.texts, ...own.texts]),
  };
}

function read(path: string, { format: chosen, base }: ReadingOptions, report: Report): Content {
  const format = chosen ?? formatOfFileName(path) ?? 'text';
  const text = format === 'text' ? readDecoded(path).text : readText(path);
  if (text.includes('\0'))
    throw new ImportError('InvalidSource', 'This is a binary file, and Laminate writes only text. Leave it out.');
  const [, second] = format === 'yaml' ? piecesOf(format, text) : [];
  if (second) {
    const message =
      'A second YAML document starts here. Give each its own file, or keep the file whole with --format text.';
    throw new ImportError('InvalidSource', message, { line: second.line });
  }
  const value = fromJson(readFormat(format, text));
  if (format === 'yaml' && text.includes('#')) annotate(value, text);
  if (text.trim() === '') report.warn('The file is empty.', { file: path });
  warnOfDoubts(format, text, path, report, base !== undefined);
  return { format, value, texts: new Map([[path, text]]) };
}

function merged(under: Value, over: Value): Value {
  if (!isTree(under) || !isTree(over)) return over;
  const tree = new Map(under);
  for (const [key, node] of over) {
    const old = tree.get(key);
    tree.set(key, old ? { ...node, ...old, value: merged(old.value, node.value) } : node);
  }
  return tree;
}
