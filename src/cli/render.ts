import { didYouMean } from '../api/near-name.ts';
import { abridge, plural } from '../api/plural.ts';
import {
  layerKey,
  MASKED_TEXT,
  toManifest,
  UNKNOWN_TEXT,
  type RenderedObject,
  type Rendering,
  type Workspace,
} from '../engine/index.ts';
import type { Json } from '../formats/data.ts';
import { writeFormat } from '../formats/index.ts';
import { CliError, EXIT, UsageError } from './errors.ts';
import { allProblems, hasErrors, openInputs, whyNothing } from './inputs.ts';
import type { InputOptions } from './options.ts';
import { writeOutDir } from './out-dir.ts';
import { tellProblems } from './problems.ts';
import { print, Progress, tell } from './terminal.ts';

export interface RenderOptions extends InputOptions {
  output: 'yaml' | 'json';
  outDir?: string;
  file?: string;
  object?: string;
}

interface Output {
  object: RenderedObject;
  rendering: Rendering;
  environment: string | undefined;
}

/** No profile can have this name. */
const NO_ENVIRONMENT = '_';

export async function render(options: RenderOptions): Promise<void> {
  const inputs = await openInputs(options);
  const { renderings, problems: found } = Progress.during('Rendering target', (update) =>
    inputs.workspace.render(inputs.query, update),
  );
  const problems = allProblems(inputs, found);
  await tellProblems(problems, inputs.files);
  tellOfChildren(renderings, inputs.workspace);
  // Part of a result, piped to `kubectl apply --prune`, would delete the rest.
  if (hasErrors(problems)) return void (process.exitCode = EXIT.failed);

  const all = renderings.flatMap((rendering) =>
    rendering.objects.map((object) => ({ object, rendering, environment: rendering.target.environment?.name })),
  );
  const outputs = options.object === undefined ? all : chooseObjects(all, options.object);
  if (options.file !== undefined) return printFile(outputs, options.file, options.reveal);
  const isMasked = ({ object }: Output): boolean => object.kind === 'Secret' && !options.reveal;
  if (options.outDir !== undefined) writeFiles(options.outDir, outputs, isMasked);
  else {
    const items = outputs.map((each) =>
      toManifest(each.object, each.rendering.layer, each.environment, isMasked(each)),
    );
    print(writeFormat(options.output, { apiVersion: 'v1', kind: 'List', items } as unknown as Json));
  }
  if (outputs.length === 0) tell(`Nothing is rendered: ${whyNothing(inputs)}`);
  if (outputs.some(isMasked)) tell('Secret values are masked. Pass --reveal to see them.');
  warnOfUnknown(outputs.filter((output) => !isMasked(output)));
}

/** A profile that only serves as a parent may well lack values that its children set. */
function tellOfChildren(renderings: Rendering[], { environments }: Workspace): void {
  const failed = renderings.filter(({ target, problems }) => target.standIn && hasErrors(problems));
  for (const name of new Set(failed.flatMap(({ target }) => target.environment?.name ?? []))) {
    const children = environments.all.filter((each) => each.name !== name && each.ancestry.includes(name));
    if (children.length > 0)
      tell(
        `${name} has no target of its own. If it is only a parent, choose one of ${abridge(children.map((each) => each.name))}.`,
      );
  }
}

const titleOf = ({ object, environment }: Output): string =>
  `${object.kind} ${object.namespace}/${object.name}${environment === undefined ? '' : ` (${environment})`}`;

const objectOf = ({ object }: Output): string => `${object.kind.toLowerCase()}/${object.name}`;

function chooseObjects(outputs: Output[], wanted: string): Output[] {
  const name = wanted.toLowerCase();
  const chosen = outputs.filter((each) => [objectOf(each), each.object.kind.toLowerCase()].includes(name));
  if (chosen.length > 0) return chosen;
  const names = [...new Set(outputs.map(objectOf))];
  throw new UsageError(`no output is "${wanted}".${names.length > 0 ? ` There are: ${abridge(names)}.` : ''}`);
}

/** Only the flags that tell these outputs apart. */
function flagsToChoose(outputs: Output[]): string[] {
  const differ = (by: (output: Output) => unknown): boolean => new Set(outputs.map(by)).size > 1;
  return [
    ...(differ(({ environment }) => environment) ? ['-e'] : []),
    ...(differ(({ rendering }) => layerKey(rendering.layer)) ? ['--layer'] : []),
    ...(differ(({ object }) => object.namespace) ? ['--target-namespace'] : []),
    ...(differ(objectOf) ? [`--object ${objectOf(outputs[0]!)}`] : []),
  ];
}

function warnOfUnknown(shown: Output[]): void {
  const titles = shown.filter(({ object }) => object.incomplete).map(titleOf);
  if (titles.length > 0)
    tell(`warning: ${UNKNOWN_TEXT} stands for values whose source is not at hand, in ${abridge(titles)}.`);
}

function writeFiles(folder: string, outputs: Output[], isMasked: (output: Output) => boolean): void {
  const files = outputs.flatMap((output) => {
    const { kind, namespace, name, data } = output.object;
    const parent = `${output.environment ?? NO_ENVIRONMENT}/${namespace}/${kind.toLowerCase()}-${name}`;
    return [...data].map(([key, content]) => ({
      path: `${parent}/${key}`,
      content: isMasked(output) ? MASKED_TEXT : content,
      secret: kind === 'Secret',
    }));
  });
  const { removed } = writeOutDir(folder, files);
  tell(`Rendered ${plural(files.length, 'file')} into ${folder}${removed > 0 ? `, and removed ${removed}` : ''}.`);
}

function printFile(outputs: Output[], name: string, reveal = false): void {
  const holders = outputs.filter(({ object }) => object.data.has(name));
  const [first] = holders;
  if (!first) {
    const names = [...new Set(outputs.flatMap(({ object }) => [...object.data.keys()]))];
    const hint =
      didYouMean(name, names) ||
      (names.length > 0 ? `There are: ${abridge(names)}.` : 'Choose an environment with -e.');
    throw new UsageError(`no output has a file "${name}". ${hint}`.trimEnd());
  }
  if (holders.length > 1) {
    const advice = `Narrow it with ${flagsToChoose(holders).join(' or ')}.`;
    throw new UsageError(`"${name}" is in ${abridge(holders.map(titleOf))}. ${advice}`);
  }
  if (first.object.kind === 'Secret' && !reveal)
    throw new CliError(`"${name}" is in a Secret. Pass --reveal to print it.`);
  print(first.object.data.get(name)!);
  warnOfUnknown(holders);
}
