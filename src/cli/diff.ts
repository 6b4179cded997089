import { existsSync } from 'node:fs';
import { compareDataFiles, readDataFile } from './diff-data.ts';
import { diffAsJson, diffAsMarkdown, diffAsText, guardsAsText, noDifferences, type Diff } from './diff-output.ts';
import { compareEnvironments, compareTrees } from './diff-renders.ts';
import { EXIT, UsageError } from './errors.ts';
import { loadManifests } from './files.ts';
import { inputsOf } from './inputs.ts';
import type { InputOptions } from './options.ts';
import { painterFor, print, tell } from './terminal.ts';

export interface DiffOptions extends InputOptions {
  output: 'text' | 'markdown' | 'json';
}

export async function diff(paths: string[], options: DiffOptions): Promise<void> {
  const result = await compare(paths, options);
  // What could not be compared is shown, but is not known to differ.
  const differs =
    result?.comparisons.some(({ differences }) => differences.some(({ change }) => change !== 'unknown')) ?? true;
  if (differs) process.exitCode = EXIT.failed;
  if (!result) return;
  const { comparisons, guards = [] } = result;
  // Manifests that reach no target, such as profiles alone, are ordinary unless an environment was asked for.
  const isAsked = options.environment !== undefined || (paths.length === 0 && !options.filename);
  const vacant = isAsked && guards.length === 0 ? result.vacant : undefined;
  if (vacant) tell(`Nothing to compare: ${vacant}`);
  if (options.output === 'json') print(diffAsJson(result));
  else if (options.output === 'markdown') print(diffAsMarkdown(result));
  else {
    const paint = painterFor(process.stdout);
    const text = diffAsText(comparisons, paint);
    if (text === '' && !vacant) tell(noDifferences(guards));
    print([text, guardsAsText(guards, paint)].filter(Boolean).join('\n'));
  }
}

/** Undefined after errors, which have been told. */
async function compare(paths: string[], options: DiffOptions): Promise<Diff | undefined> {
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

async function comparePaths(paths: string[], options: DiffOptions): Promise<Diff | undefined> {
  if (paths.every((path) => /^[a-z0-9][a-z0-9-]*$/.test(path) && !existsSync(path)))
    throw new UsageError(`${paths[0]}: no such file or folder. For environments, write -e ${paths.join(' -e ')}.`);
  const reveal = options.reveal === true;
  const files = await Promise.all(paths.map(readDataFile));
  if (
    !options.filename &&
    files.every((text) => text !== undefined && !/\bapiVersion["']?\s*:\s*["']?laminate\.dev\//.test(text))
  ) {
    const differences = compareDataFiles(paths, files as string[], reveal);
    return { comparisons: [{ title: paths.join(' -> '), differences }] };
  }
  const side = async (path: string): Promise<ReturnType<typeof inputsOf>> =>
    inputsOf(await loadManifests([path, ...(options.filename ?? [])], options.namespace), options);
  return compareTrees(await side(paths[0]!), await side(paths[1]!), paths, reveal);
}
