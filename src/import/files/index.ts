// `import files`: a layer for each file that the environments have copies of.
import type { Json } from '../../formats/data.ts';
import { formatOfFileName, writeFormat } from '../../formats/index.ts';
import { filePlan } from '../data-file.ts';
import { lift, type Copies } from '../lift/index.ts';
import { dataKey, kubernetesNames } from '../names.ts';
import { namespaceFor, sizeOf, type CommonOptions, type Expected, type Plan } from '../plan.ts';
import { ImportError, type Report } from '../report.ts';
import { isMergeable, treeOf } from '../tree.ts';
import { readCopies, type Copy, type ReadingOptions } from './copies.ts';

export interface FilesOptions extends CommonOptions, ReadingOptions {
  /** The layer's name, or what goes before the name of each if there are several. */
  name?: string;
  /** The output file's name, if there is one layer. */
  fileName?: string;
  /** Write a data key for each setting, as `envFrom` takes them, and no file. */
  asVariables?: boolean;
}

type Shape = Pick<Copies, 'values' | 'outputs'> & { dataOf(copy: Copy): Expected['data'] };

/** Where values go that cannot be the top level of a layer: a list, a text, or a map that looks like a directive. */
const NEST = 'content';

/** Each argument is `environment=path`, or a path that is named for its environment. */
export function planFiles(args: string[], options: FilesOptions, report: Report): Plan | undefined {
  const copies = readCopies(args, options, report);
  if (report.failed) return undefined;

  const environments = [...new Set(copies.map(({ environment }) => environment))];
  const groups = new Map<string, Copy[]>();
  for (const copy of copies) {
    const key = copy.relative;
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
  return {
    ...lift(all, namespaces, options),
    before: sizeOf(new Map(copies.flatMap(({ texts }) => [...texts])).values()),
  };
}

function commonFileName(copies: Copy[]): string | undefined {
  const names = new Set(copies.map(({ fileName }) => fileName));
  return names.size === 1 ? [...names][0] : undefined;
}

function layerNames(groups: Copy[][], { name }: FilesOptions): string[] {
  if (groups.length === 1 && name !== undefined) return [name];
  const paths = groups.map((group) => (group[0]?.relative || commonFileName(group)) ?? 'app');
  const stems = paths.map((path) => path.replace(/(?<=[^/])\.[^./]*$/, ''));
  return stems.map((stem, index) => {
    const distinct = stems.filter((other) => other === stem).length === 1 ? stem : (paths[index] ?? '');
    return [name, ...distinct.split('/').map((step) => step.replace(/^\./, ''))].filter(Boolean).join('-');
  });
}

function layerOf(name: string, copies: Copy[], options: FilesOptions, report: Report): Copies {
  const shape = options.asVariables ? asVariables(copies, report) : asFile(copies, options, report);
  return {
    name,
    source: copies[0]?.path,
    values: shape.values,
    base: copies[0]?.base,
    outputs: shape.outputs,
    expected: copies.map((copy) => ({
      environment: copy.environment,
      namespace: namespaceFor(options, copy.environment),
      name,
      data: shape.dataOf(copy),
    })),
  };
}

function asVariables(copies: Copy[], report: Report): Shape {
  const values: Shape['values'] = new Map();
  for (const { environment, path, value } of copies) {
    if (isMergeable(value) && [...value.values()].every((node) => typeof node.value === 'string'))
      values.set(environment, value);
    else
      report.error('InvalidOutput', '--as-variables takes names with texts, as in a .env file. Leave it out.', {
        file: path,
      });
  }
  return {
    values,
    outputs: [{ env: { keyCase: 'preserve' } }],
    dataOf: ({ json }) => new Map(Object.entries(json ?? {}).map(([key, value]: [string, Json]) => [key, { value }])),
  };
}

function asFile(copies: Copy[], options: FilesOptions, report: Report): Shape {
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
    values: new Map(
      copies.map(({ environment, value }) => [
        environment,
        !nested && isMergeable(value) ? value : treeOf([[NEST, value]]),
      ]),
    ),
    outputs: [{ files: [filePlan(key, format, nested ? NEST : undefined)] }],
    dataOf: ({ json }) => new Map([[key, { value: json, format: format === 'text' ? undefined : format }]]),
  };
}
