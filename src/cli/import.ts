import { isNamespaceName } from '../api/check-manifest.ts';
import { abridge, plural } from '../api/plural.ts';
import { isError } from '../api/problem.ts';
import {
  ENVIRONMENT_IN_PATTERN,
  planConfigMaps,
  planExconf,
  planFiles,
  planPercy,
  runImport,
} from '../import/index.ts';
import type {
  CommonOptions,
  ConfigMap,
  ConfigMapsOptions,
  ExconfOptions,
  FilesOptions,
  Finding,
  PercyOptions,
  Plan,
  Report,
} from '../import/index.ts';
import { CliError, EXIT, UsageError } from './errors.ts';
import { loadManifests } from './files.ts';
import type { ClusterOptions } from './options.ts';
import { tellProblems } from './problems.ts';
import { print, tell } from './terminal.ts';

export type PercyFlags = PercyOptions;
export type FilesFlags = FilesOptions & { springProfile?: string[] };
export type ExconfFlags = ExconfOptions & { extraVar?: string[] };
export type ConfigMapsFlags = ConfigMapsOptions & ClusterOptions & { filename?: string[]; selector?: string };

const MAX_FINDINGS = 100;

export function importPercy(folder: string, flags: PercyFlags): void {
  run(flags, (report) => planPercy(folder, { ...flags, env: process.env }, report));
}

export function importExconf(folder: string, flags: ExconfFlags): void {
  const pairs = (flags.extraVar ?? []).map((pair) => {
    if (pair.indexOf('=') < 1) throw new UsageError('-x takes name=value');
    return splitPair(pair);
  });
  run(flags, (report) => planExconf(folder, { ...flags, extraVariables: new Map(pairs) }, report));
}

export function importFiles(paths: string[], flags: FilesFlags): void {
  const pairs = flags.springProfile?.map((argument): [string, string[]] => {
    if (!/^(?:[^=,]+|[^=,]+=[^=,]+(?:,[^=,]+)*)$/.test(argument))
      throw new UsageError(
        '--spring-profile takes one environment, as in --spring-profile dev or --spring-profile prod-eu=prod,eu',
      );
    const [environment, profiles] = splitPair(argument);
    return [environment, profiles.split(',').map((name) => name.trim())];
  });
  run(flags, (report) => planFiles(paths, { ...flags, springProfiles: pairs && new Map(pairs) }, report));
}

export async function importConfigMaps(places: string[], flags: ConfigMapsFlags): Promise<void> {
  const pairs = places.map(splitPair);
  const namespaces = new Map(pairs);
  for (const [, namespace] of pairs) requireNamespace(namespace);
  if (new Set(namespaces.values()).size < pairs.length)
    throw new UsageError('name each environment and each namespace once');
  if (!flags.filename && pairs.length === 0)
    throw new UsageError('name the namespaces, as in dev=shop-dev prod=shop-prod, or give a dump with -f');

  const objects = flags.filename ? await fromDump(flags.filename) : await fromCluster([...namespaces.values()], flags);
  const inDump = pairs.length > 0 ? [] : objects.map(({ metadata }) => metadata.namespace ?? '').sort();
  for (const namespace of inDump.filter((name) => isNamespaceName(name) && !name.startsWith('kube-')))
    namespaces.set(namespace, namespace);
  const kubectlFlags = (['kubeconfig', 'context'] as const).flatMap((flag) =>
    flags[flag] ? shellWord(`--${flag}=${flags[flag]}`) : [],
  );
  run(flags, (report) => planConfigMaps(objects, namespaces, { ...flags, kubectlFlags }, report));
}

async function fromDump(paths: string[]): Promise<ConfigMap[]> {
  const set = await loadManifests(paths);
  await tellProblems(set.problems, set);
  if (set.problems.some(isError)) throw new CliError('nothing was imported');
  return set.manifests.filter((manifest): manifest is ConfigMap => manifest.kind === 'ConfigMap');
}

async function fromCluster(namespaces: string[], flags: ConfigMapsFlags): Promise<ConfigMap[]> {
  const { DATA_RESOURCES, fetchEach, withCluster } = await import('./cluster.ts');
  const lists = await withCluster(flags, (client) =>
    fetchEach(namespaces, (namespace) =>
      client.list<ConfigMap>(DATA_RESOURCES.ConfigMap, { namespace, labelSelector: flags.selector }),
    ),
  );
  return lists.flat();
}

/** Text with no `=` stands for both sides. */
function splitPair(pair: string): [string, string] {
  const equals = pair.indexOf('=');
  return equals < 0 ? [pair, pair] : [pair.slice(0, equals), pair.slice(equals + 1)];
}

function shellWord(text: string): string {
  return /^[\w./:@=-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

function requireNamespace(name: string): void {
  if (!isNamespaceName(name))
    throw new UsageError(
      `"${name}" is not a namespace's name: use up to 63 lower-case letters, digits and inner hyphens`,
    );
}

function run(options: CommonOptions, makePlan: (report: Report) => Plan | undefined): void {
  requireNamespace(options.namespace);
  if (!ENVIRONMENT_IN_PATTERN.test(options.namespacePattern ?? '{env}')) {
    throw new UsageError('--namespace-pattern needs {env} in it, as in shop-{env}');
  }
  const { findings, result } = runImport(options, makePlan);
  const errors = findings.filter(({ severity }) => severity === 'Error');
  const shown = result ? findings : errors;
  for (const finding of shown.slice(0, MAX_FINDINGS)) tell(describe(finding));
  if (shown.length > MAX_FINDINGS) tell(`... and ${shown.length - MAX_FINDINGS} more.`);
  if (!result) {
    if (errors.length > 1) tell(`Nothing was imported: ${plural(errors.length, 'error')}.`);
    process.exitCode = EXIT.failed;
    return;
  }

  const { manifests, plan, after } = result;
  const size = ({ lines, bytes }: Plan['before']): string =>
    `${plural(lines, 'line')} (${bytes < 1000 ? `${bytes} bytes` : `${Math.round(bytes / 1000)} KB`})`;
  const checked = plan.layers.reduce((sum, { expected }) => sum + expected.length, 0);
  const profiles = options.profiles === false ? [] : plan.profiles.map(({ name }) => name);
  print(manifests);
  tell(`Before: ${plural(plan.before.files, plan.commands ? 'ConfigMap' : 'file')}, ${size(plan.before)}.`);
  tell(`After: ${plural(plan.layers.length, 'layer')} and ${plural(profiles.length, 'profile')}, ${size(after)}.`);
  tell(`Checked: ${plural(checked, 'ConfigMap')} rendered back the same.`);
  if (profiles.length > 0) tell(`Applying this replaces any profile of the cluster named ${abridge(profiles)}.`);
  if (plan.commands) tell('To hand the ConfigMaps to their layers, apply the manifests and run:');
  for (const command of plan.commands ?? []) tell(command);
}

function describe({ severity, code, message, file, line }: Finding): string {
  const where = [file, line].filter(Boolean).join(':');
  return `${where && `${where}: `}${severity.toLowerCase()}${code ? ` ${code}` : ''}: ${message}`;
}
