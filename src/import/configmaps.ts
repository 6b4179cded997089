// `import configmaps`: the same ConfigMaps, copied into a namespace for each environment.
import { isNamespaceName, isObjectName } from '../api/check-manifest.ts';
import { ANNOTATION, GROUP, MANAGED_BY_LABEL, MANAGER } from '../api/names.ts';
import { abridge } from '../api/plural.ts';
import type { DataObject } from '../api/types.ts';
import { getKey, type Json } from '../formats/data.ts';
import { formatOfFileName, readFormat, type Format } from '../formats/index.ts';
import { canonicalJson } from '../formats/json.ts';
import { formatPath } from '../formats/path.ts';
import { filePlan, tryReading } from './data-file.ts';
import { doubtsIn } from './doubts.ts';
import { lift, type Copies } from './lift/index.ts';
import { claim, kubernetesNames, plainKey } from './names.ts';
import { sizeOf, type CommonOptions, type Expected, type OutputPlan, type Plan } from './plan.ts';
import { ImportError, type Report } from './report.ts';
import { ENVIRONMENT, fromJson, isMergeable, text, treeOf, type Template, type Tree } from './tree.ts';

export type ConfigMap = DataObject & { metadata: { ownerReferences?: { apiVersion?: string; kind?: string }[] } };

export interface ConfigMapsOptions extends CommonOptions {
  /** Only ConfigMaps with these names. */
  name?: string[];
  /** Keep every file as text, byte for byte. */
  keepText?: boolean;
  /** Put into the printed commands, already quoted. */
  kubectlFlags?: string[];
}

interface Copy {
  environment: string;
  namespace: string;
  name: string;
  labels: Record<string, string>;
  data: Record<string, string>;
}

/** Kubernetes and service meshes put these into every namespace. */
const INJECTED = /^(?:kube-root-ca\.crt|openshift-service-ca\.crt|istio-ca-root-cert|istio-ca-crl)$/;
/** Labels by which another tool would take an output for its own. */
const TRACKING =
  /^(?:app\.kubernetes\.io\/(?:managed-by|instance)|heritage|chart|release)$|(?:^|\.)(?:helm\.sh|argoproj\.io|fluxcd\.io|laminate\.dev)\//;

/** `namespaces` has the namespace of each environment. */
export function planConfigMaps(
  objects: ConfigMap[],
  namespaces: Map<string, string>,
  options: ConfigMapsOptions,
  report: Report,
): Plan {
  const profileNames = kubernetesNames([...namespaces.keys()], 'environment', report);
  const places = new Map(
    [...namespaces.values()].map((namespace, index) => [profileNames[index] as string, namespace]),
  );
  const found = [...places].flatMap(([environment, namespace]) =>
    objects
      .filter(
        ({ metadata }) =>
          metadata.namespace === namespace && (options.name?.includes(metadata.name) ?? !INJECTED.test(metadata.name)),
      )
      .map((object) => ({ object, environment })),
  );
  const missing = options.name?.filter((name) => !found.some(({ object }) => object.metadata.name === name)) ?? [];
  if (missing.length > 0)
    throw new ImportError(
      'SourceNotFound',
      `There is no ConfigMap ${abridge(missing)} in ${abridge([...places.values()])}.`,
    );

  const groups = groupByName(found);
  const layerNames = kubernetesNames(
    [...groups.keys()].map((pattern) => pattern.replace(/[-.]\*|\*[-.]?/, '') || 'app'),
    'layer',
    report,
  );
  const commands: string[] = [];
  const texts: string[] = [];
  const all = [...groups].flatMap(([pattern, members], index) => {
    const layer = layerNames[index] as string;
    const owner = `${options.namespace}/${layer}`;
    const copies = members
      .filter(({ object }) => isImportable(object, owner, report))
      .map(({ object, environment }) => copyOf(object, environment));
    for (const { namespace, name, data } of copies) {
      const command = [
        'kubectl',
        ...(options.kubectlFlags ?? []),
        'annotate',
        '--overwrite',
        '-n',
        namespace,
        'configmap',
        name,
      ];
      commands.push(`${command.join(' ')} ${ANNOTATION.adopt}=${owner}`);
      texts.push(Object.values(data).join('\n'));
    }
    const name = text(pattern.split(/(\*)/).map((piece) => (piece === '*' ? ENVIRONMENT : piece)));
    return copies.length > 0 ? layerOf(layer, name, copies, options, report) : [];
  });
  if (all.length === 0)
    throw new ImportError(
      'SourceNotFound',
      `There is no ConfigMap to import in ${abridge([...places.values()]) || 'the input'}.`,
    );
  return { ...lift(all, places, options), before: sizeOf(texts), commands };
}

/** By name, in which `*` stands for the environment where `shop-dev` and `shop-prod` are one ConfigMap. */
function groupByName<T extends { object: ConfigMap; environment: string }>(found: T[]): Map<string, T[]> {
  const patterns = found.map(({ object, environment }) =>
    object.metadata.name.replace(new RegExp(`(?<=^|[-.])${environment}(?=$|[-.])`), '*'),
  );
  const counts = new Map<string, number>();
  for (const pattern of patterns) counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  const groups = new Map<string, T[]>();
  for (const [index, member] of found.entries()) {
    const pattern = patterns[index] as string;
    const key = (counts.get(pattern) ?? 0) > 1 ? pattern : member.object.metadata.name;
    groups.set(key, [...(groups.get(key) ?? []), member]);
  }
  return new Map([...groups].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function isImportable({ metadata, binaryData, immutable }: ConfigMap, owner: string, report: Report): boolean {
  const { name, namespace = '', labels, annotations, ownerReferences } = metadata;
  const layer = annotations?.[ANNOTATION.layer] ?? owner;
  const controller = ownerReferences?.find(({ apiVersion }) => !apiVersion?.startsWith(`${GROUP}/`));
  const reasons = [
    (!isObjectName(name) || !isNamespaceName(namespace)) && 'Kubernetes would refuse its name',
    layer !== owner && `the layer ${layer} writes it`,
    controller && `a ${controller.kind} owns it`,
    Object.keys(binaryData ?? {}).length > 0 && 'adoption would remove its binaryData',
    immutable && 'it is immutable, and could not be adopted in place',
  ];
  const reason = reasons.find(Boolean);
  if (reason) report.warn(`The ConfigMap ${namespace}/${name} is left out: ${reason}.`);
  const manager = labels?.[MANAGED_BY_LABEL] ?? (annotations?.['argocd.argoproj.io/tracking-id'] ? 'Argo CD' : MANAGER);
  if (!reason && manager !== MANAGER) {
    report.warn(
      `${manager} manages the ConfigMap ${name}. Have it let go of the object without deleting it, or it will undo Laminate's writes.`,
    );
  }
  return !reason;
}

function copyOf({ metadata: { name, namespace = '', labels = {} }, data }: ConfigMap, environment: string): Copy {
  return { environment, namespace, name, labels, data: data ?? {} };
}

/** A file is parsed only if every environment has it, and writing it again cannot change its meaning. */
function formatFor(key: string, copies: Copy[], options: ConfigMapsOptions, report: Report): Format | undefined {
  const texts = copies.map(({ data }) => getKey(data, key));
  if (!texts.every((each) => each !== undefined)) return undefined;
  const format = formatOfFileName(key) ?? 'text';
  if (format === 'text') return texts.some((each) => each.includes('\n')) ? 'text' : undefined;
  const readings = options.keepText ? [] : texts.map((each) => tryReading(format, each));
  if (options.keepText || readings.some((reading) => typeof reading?.value !== 'object' || reading.value === null))
    return 'text';
  const where = `${key} of the ConfigMap ${copies[0]?.name}`;
  const [doubt] = texts.flatMap((each) => doubtsIn(format, each));
  if (doubt) report.warn(`${where} stays text, since parsing could change line ${doubt.line}: ${doubt.reason}.`);
  else if (readings.some((reading, index) => reading?.rewritten !== texts[index])) {
    report.warn(`${where} keeps its values, but will have sorted keys and no comments. --keep-text keeps its bytes.`);
  }
  return doubt ? 'text' : format;
}

function layerOf(
  layer: string,
  name: string | Template,
  copies: Copy[],
  options: ConfigMapsOptions,
  report: Report,
): Copies {
  const keys = [...new Set(copies.flatMap(({ data }) => Object.keys(data)))].sort();
  const formats = new Map(keys.map((key) => [key, formatFor(key, copies, options, report)]));
  const [files, variables] = [keys.filter((key) => formats.get(key)), keys.filter((key) => !formats.get(key))];
  // Keys are sorted, so that a second import, after adoption has sorted them, prints the same.
  const contents = copies.map(({ data }): Expected['data'] => {
    const present = keys.filter((key) => getKey(data, key) !== undefined);
    return new Map(
      present.map((key) => {
        const [format, source] = [formats.get(key) ?? 'text', getKey(data, key) ?? ''];
        return [key, format === 'text' ? { value: source } : { format, value: sorted(readFormat(format, source)) }];
      }),
    );
  });

  const [onlyFile = ''] = files;
  const isRoot = keys.length === 1 && contents.every((content) => isPlainMap(content.get(onlyFile)?.value));
  const taken = new Set(['env']);
  const homes = new Map(files.map((key) => [key, claim(plainKey(key), taken, '_')]));
  const treeFor = (content: Expected['data']): Tree => {
    const valueOf = (key: string): Json | undefined => content.get(key)?.value;
    if (isRoot) return fromJson(valueOf(onlyFile) ?? {}) as Tree;
    const env = treeOf(variables.map((key) => [key, valueOf(key) as string | undefined]));
    if (files.length === 0) return env;
    return treeOf([
      ['env', variables.length > 0 ? env : undefined],
      ...files.map((key) => [homes.get(key) ?? '', fromJson(valueOf(key) ?? '')] as const),
    ]);
  };

  const output: OutputPlan = { name: name === layer ? undefined : name, labels: commonLabels(copies) };
  if (files.length > 0)
    output.files = files.map((key) =>
      filePlan(key, formats.get(key) ?? 'text', isRoot ? undefined : formatPath([homes.get(key) ?? ''])),
    );
  if (variables.length > 0 || files.length === 0)
    output.env = { from: files.length > 0 ? 'env' : undefined, keyCase: 'preserve' };
  return {
    name: layer,
    values: new Map(
      copies.map(({ environment }, index) => [environment, treeFor(contents[index] as Expected['data'])]),
    ),
    outputs: [output],
    expected: copies.map(({ environment, namespace, name }, index) => ({
      environment,
      namespace,
      name,
      data: contents[index] as Expected['data'],
    })),
  };
}

function sorted(value: Json): Json {
  return readFormat('json', canonicalJson(value));
}

function isPlainMap(value: Json | undefined): boolean {
  return value !== undefined && isMergeable(fromJson(value));
}

/** So that an output that has to be made again gets them too. */
function commonLabels([first, ...others]: Copy[]): Record<string, string> | undefined {
  const common = Object.entries(first?.labels ?? {}).filter(
    ([key, value]) => !TRACKING.test(key) && others.every(({ labels }) => labels[key] === value),
  );
  return common.length > 0 ? Object.fromEntries(common.sort()) : undefined;
}
