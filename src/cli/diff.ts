import { existsSync, statSync } from 'node:fs';
import { diffValues } from '../engine/diff.ts';
import { isObject, type Json } from '../formats/data.ts';
import { decodeText, FormatError, formatOfFileName, readFormat } from '../formats/index.ts';
import { formatPath } from '../formats/path.ts';
import { kindOfChange } from './diff-objects.ts';
import { diffAsJson, diffAsMarkdown, diffAsText, type Comparison, type Difference } from './diff-output.ts';
import { compareEnvironments, compareTrees } from './diff-renders.ts';
import { CliError, EXIT, UsageError } from './errors.ts';
import { loadManifests, readBytes } from './files.ts';
import { inputsOf } from './inputs.ts';
import type { InputOptions } from './options.ts';
import { painterFor, print, tell } from './terminal.ts';

export interface DiffOptions extends InputOptions {
  output: 'text' | 'markdown' | 'json';
}

export async function diff(paths: string[], options: DiffOptions): Promise<void> {
  const comparisons = await compare(paths, options);
  // What could not be compared is shown, but is not known to differ.
  const differs =
    comparisons?.some(({ differences }) => differences.some(({ change }) => change !== 'unknown')) ?? true;
  if (differs) process.exitCode = EXIT.failed;
  if (!comparisons) return;
  if (options.output === 'json') print(diffAsJson(comparisons));
  else if (options.output === 'markdown') print(diffAsMarkdown(comparisons));
  else {
    const text = diffAsText(comparisons, painterFor(process.stdout));
    if (text === '') tell('No differences.');
    else print(text);
  }
}

/** Undefined after errors, which have been told. */
async function compare(paths: string[], options: DiffOptions): Promise<Comparison[] | undefined> {
  if (paths.length === 2 && !(paths[0] === '-' && paths[1] === '-')) return comparePaths(paths, options);
  if (paths.length === 0 && (options.environment?.length ?? 0) > 1) return compareEnvironments(options);
  if (paths.length === 0 && options.filename)
    return (await import('./diff-cluster.ts')).compareWithCluster(options.filename, options);
  const { environment, layer, targetNamespace, namespace, allNamespaces } = options;
  if (paths.length === 0 && (environment ?? layer ?? targetNamespace ?? namespace ?? allNamespaces))
    return (await import('./diff-cluster.ts')).compareWithSpecs(options);
  throw new UsageError(
    'say what to compare: OLD NEW, two environments with -e A -e B, -f PATH with the cluster, or -e ENV for what is held back there',
  );
}

async function comparePaths(paths: string[], options: DiffOptions): Promise<Comparison[] | undefined> {
  if (paths.every((path) => /^[a-z0-9][a-z0-9-]*$/.test(path) && !existsSync(path)))
    throw new UsageError(`${paths[0]}: no such file or folder. For environments, write -e ${paths.join(' -e ')}.`);
  const reveal = options.reveal === true;
  const files = await Promise.all(paths.map(readDataFile));
  if (
    !options.filename &&
    files.every((text) => text !== undefined && !/\bapiVersion["']?\s*:\s*["']?laminate\.dev\//.test(text))
  ) {
    const [before, after] = files.map((text, index) => parseDataFile(paths, index, text!));
    return [{ title: paths.join(' -> '), differences: compareData(before!, after!, reveal) }];
  }
  const side = async (path: string): Promise<ReturnType<typeof inputsOf>> =>
    inputsOf(await loadManifests([path, ...(options.filename ?? [])], options.namespace), options);
  return compareTrees(await side(paths[0]!), await side(paths[1]!), paths, reveal);
}

/** Undefined for a folder. */
async function readDataFile(path: string): Promise<string | undefined> {
  if (path !== '-' && (statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? true)) return undefined;
  try {
    return decodeText(await readBytes(path)).text;
  } catch (error) {
    throw located(path, error);
  }
}

/** A pipe has no extension, so it is taken to be like the other file. */
function parseDataFile(paths: string[], index: number, text: string): Json {
  try {
    return readFormat(formatOfFileName(paths[index]!) ?? formatOfFileName(paths[1 - index]!) ?? 'yaml', text);
  } catch (error) {
    throw located(paths[index]!, error);
  }
}

function located(path: string, error: unknown): unknown {
  if (!(error instanceof FormatError)) return error;
  return new CliError(`${[path, error.place.line, error.place.column].filter(Boolean).join(':')}: ${error.message}`);
}

function compareData(before: Json, after: Json, reveal: boolean): Difference[] {
  const holdsSecret = (value: Json | undefined): boolean =>
    Array.isArray(value)
      ? value.some(holdsSecret)
      : isObject(value) && (value.kind === 'Secret' || value.kind === 'SecretList' || holdsSecret(value.items));
  const masked = !reveal && [before, after].some(holdsSecret);
  return diffValues(before, after).map(({ path, ...sides }) => ({
    subject: '',
    path: formatPath(path),
    change: kindOfChange(sides.before, sides.after),
    ...(masked ? { masked } : sides),
  }));
}
