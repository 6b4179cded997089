// From the flags that all rendering commands share to a workspace and a query.
import { didYouMean } from '../api/near-name.ts';
import { abridge } from '../api/plural.ts';
import { isError, type Problem, type ProblemCode } from '../api/problem.ts';
import { isBase, layerKey, namespaceOf, Workspace, type Override, type Query } from '../engine/index.ts';
import type { FileProblem, ManifestSet } from '../engine/manifests.ts';
import { parsePath } from '../formats/path.ts';
import { UsageError } from './errors.ts';
import { loadManifests } from './files.ts';
import type { InputOptions } from './options.ts';

export interface Inputs {
  workspace: Workspace;
  query: Query;
  /** Undefined when all comes from the cluster. */
  files?: ManifestSet;
  /** The cluster's namespaces could be listed, so one that is not among them does not exist. */
  seesAllNamespaces?: boolean;
}

export async function openInputs(options: InputOptions): Promise<Inputs> {
  const inputs = options.filename
    ? inputsOf(await loadManifests(options.filename, options.namespace), options)
    : await (await import('./cluster.ts')).openCluster(options, queryOf(options));
  if (inputs.files) requireManifests(inputs.files, options.filename ?? []);
  checkNames(inputs);
  return inputs;
}

export function inputsOf(files: ManifestSet, options: InputOptions): Inputs {
  return {
    workspace: new Workspace(files.manifests, { cluster: options.clusterName }),
    query: queryOf(options),
    files,
  };
}

/** Input with nothing in it, as from a failed `kustomize build`, must not pass as valid. */
export function requireManifests(files: ManifestSet, paths: string[]): void {
  if (files.holdsOwnKinds) return;
  const where = paths.map((path) => (path === '-' ? 'standard input' : path)).join(', ');
  const message = `There is no ConfigLayer or EnvironmentProfile in ${where}. In a folder, only .yaml, .yml and .json files are read. "laminate import" makes manifests from an application's own files.`;
  files.addUnreadable({ code: 'InvalidManifest', severity: 'Error', message });
}

export function queryOf(options: InputOptions): Query {
  return {
    namespace: options.namespace,
    layers: options.layer,
    environments: options.environment && [...new Set(options.environment)],
    targetNamespaces: options.targetNamespace,
    overrides: options.set?.map(parseOverride),
  };
}

/** A quoted key may hold `=` itself, so each one is tried in turn. */
function parseOverride(argument: string): Override {
  for (const { index } of argument.matchAll(/=/g)) {
    const path = parsePath(argument.slice(0, index));
    if (path?.length) return { path, text: argument.slice(index + 1) };
  }
  throw new UsageError('--set takes path=value, such as db.pool=20, hosts[0]=a or \'labels["a.b"]=c\'');
}

/** A misspelt name would otherwise select nothing, and succeed. With several inputs, one must know each name. */
export function checkNames(...sides: Inputs[]): void {
  if (sides.some(({ files }) => files?.incomplete.size)) return;
  const { namespace, layers, environments, targetNamespaces } = sides[0]!.query;
  const workspaces = sides.map(({ workspace }) => workspace);
  const inScope = workspaces.flatMap((workspace) => workspace.selectLayers({ namespace }));
  const scope = namespace === undefined ? '' : ` in the namespace ${namespace}`;
  const elsewhere = namespace === undefined ? '' : 'Choose another namespace with -n, or all with -A.';
  for (const name of layers ?? []) {
    if (workspaces.some((workspace) => workspace.selectLayers({ namespace, layers: [name] }).length > 0)) continue;
    throw notFound(
      `ConfigLayer "${name}"${scope}`,
      name,
      inScope.map(({ metadata }) => metadata.name),
      elsewhere,
    );
  }
  if (namespace !== undefined && inScope.length === 0 && workspaces.some((workspace) => workspace.layers.length > 0)) {
    const homes = [...new Set(workspaces.flatMap((workspace) => workspace.layers.map(namespaceOf)))].sort();
    throw new UsageError(
      `there is no ConfigLayer${scope}. ${elsewhere} Layers are in: ${abridge(homes)}. To choose where they write, use -e or --target-namespace.`,
    );
  }
  const profiles = workspaces.flatMap((workspace) => workspace.environments.all.map(({ name }) => name));
  const unknown = environments?.find((name) => !profiles.includes(name));
  if (unknown !== undefined) throw notFound(`EnvironmentProfile "${unknown}"`, unknown, profiles);
  for (const name of targetNamespaces ?? []) {
    const targets = (only?: string[]): string[] =>
      sides
        .flatMap(({ workspace, query }) => workspace.jobs({ ...query, targetNamespaces: only }))
        .map(({ target }) => target.namespace.name);
    if (targets([name]).length === 0) throw notFound(`target in the namespace "${name}"`, name, targets());
  }
}

function notFound(what: string, name: string, known: string[], advice = ''): UsageError {
  const names = [...new Set(known)].sort();
  if (name.includes(',')) return new UsageError(`there is no ${what}. For several, repeat the flag.`);
  const listed = names.length === 0 ? '' : `There are: ${abridge(names, 20)}. `;
  return new UsageError(`there is no ${what}. ${didYouMean(name, names) || listed + advice}`.trimEnd());
}

/** What follows from leaving out a broken manifest of each kind. */
const CONSEQUENCES: Record<string, ProblemCode[]> = {
  ConfigLayer: ['LayerNotFound', 'SourceNotFound'],
  EnvironmentProfile: ['ProfileNotFound', 'UnknownEnvironment', 'NoEnvironment', 'TargetNotAllowed'],
  Namespace: ['NoEnvironment', 'TargetNotAllowed'],
  ConfigMap: ['SourceNotFound'],
};

/** The files' own problems, then the engine's that do not merely follow from those. */
export function allProblems({ files }: Inputs, found: Problem[]): FileProblem[] {
  const following = new Set([...(files?.incomplete ?? [])].flatMap((kind) => CONSEQUENCES[kind] ?? []));
  return [...(files?.problems ?? []), ...found.filter(({ code }) => !following.has(code))];
}

/** Why a query without errors renders nothing. */
export function whyNothing(inputs: Inputs): string {
  const { workspace, query, files } = inputs;
  if (query.namespace !== undefined && targetingElsewhere(inputs).length > 0) return whyUntargeted(inputs);
  const layers = workspace.selectLayers(query);
  if (layers.length === 0) return 'there is no ConfigLayer.';
  if (layers.every(isBase)) return 'a layer without outputs is only a base. Add outputs, such as [{kind: ConfigMap}].';
  const offer = query.environments ? '' : ' With -e, an environment needs no namespace.';
  return `no layer with outputs has a target here. Check the layers' targets and the profiles' namespaces${files ? '' : ', which have to exist'}.${offer}`;
}

function targetingElsewhere({ workspace, query }: Inputs): string[] {
  const jobs = workspace.jobs({ ...query, namespace: undefined }).filter(({ target }) => !target.standIn);
  return [
    ...new Set(jobs.filter(({ layer }) => namespaceOf(layer) !== query.namespace).map(({ layer }) => layerKey(layer))),
  ];
}

/** For a query that has no target: where it looked, and where else to look. */
export function whyUntargeted(inputs: Inputs): string {
  const { namespace, layers, environments } = inputs.query;
  const which = `no ${layers ? 'selected ' : ''}layer${namespace === undefined ? '' : ` in the namespace ${namespace}`}`;
  const fact = `${which} targets ${environments?.join(' or ') ?? 'any namespace'}.`;
  if (namespace === undefined) return fact;
  const others = targetingElsewhere(inputs);
  return `${fact} Choose another namespace with -n, or all with -A.${others.length > 0 ? ` These do: ${abridge(others)}.` : ''}`;
}

export const hasErrors = (problems: Problem[]): boolean => problems.some(isError);
