import { didYouMean } from '../api/near-name.ts';
import { abridge } from '../api/plural.ts';
import { groupProblems, type Place } from '../api/problem.ts';
import type { ConfigLayer } from '../api/types.ts';
import {
  explain as explainValues,
  isBase,
  layerKey,
  type Explanation,
  type Hydration,
  type Job,
} from '../engine/index.ts';
import type { Locator } from '../engine/locator.ts';
import type { Json } from '../formats/data.ts';
import { writeFormat } from '../formats/index.ts';
import { canonicalJson } from '../formats/json.ts';
import { formatPath, parsePath, type Path } from '../formats/path.ts';
import { CliError, EXIT, UsageError } from './errors.ts';
import { allProblems, hasErrors, openInputs, type Inputs } from './inputs.ts';
import type { InputOptions } from './options.ts';
import { tellProblems } from './problems.ts';
import { painterFor, print, printable, tell, withProgress, type Paint } from './terminal.ts';

export interface ExplainOptions extends InputOptions {
  output: 'text' | 'json';
}

interface Story {
  job: Job;
  values: Explanation[];
}

/** Longer values are cut short, unless they are asked for by their path. */
const BRIEF_LENGTH = 200;

export async function explain(name: string, pathText: string | undefined, options: ExplainOptions): Promise<void> {
  const path = parsePath(pathText ?? '');
  if (!path) throw new UsageError(`"${pathText}" is not a path. Write it like db.pool, hosts[0] or 'labels["a.b"]'.`);
  const inputs = await openInputs({ ...options, layer: [name] });
  const { workspace, query, files } = inputs;
  const layers = workspace.selectLayers(query);
  if (layers.length > 1)
    throw new UsageError(`"${name}" could be ${abridge(layers.map(layerKey))}. Choose one with -n.`);

  const jobs = layers.flatMap((layer) => jobsOf(layer, inputs));
  const hydrations = Array.from(withProgress('Rendering target', jobs), (job) => workspace.hydrate(job));
  const stories = jobs
    .map((job, index) => ({ job, values: explainValues(hydrations[index]!, path, options.reveal) }))
    .filter(({ values }) => values.length > 0);
  // A base is spared the checks that need final values.
  const found = layers.some(isBase) ? workspace.render(query).problems : hydrations.flatMap(({ problems }) => problems);
  const problems = allProblems(inputs, groupProblems(jobs.length > 0 ? found : workspace.render(query).problems));
  if (hasErrors(problems)) process.exitCode = EXIT.failed;

  const locator = files && new (await import('../engine/locator.ts')).Locator(files);
  if (options.output === 'json') print(asJson(stories, locator));
  else print(stories.map((story) => asText(story, path, locator, painterFor(process.stdout))).join('\n'));
  await tellProblems(problems, files);
  if (stories.length > 0 || hasErrors(problems)) return;
  if (jobs.length === 0) throw new CliError(`${name} has no target here. Choose an environment with -e.`);
  if (path.length > 0) throw noSuchValue(name, path, hydrations[0]!);
  tell(`${name} has no values.`);
}

/** A base has no targets, so it is shown as it would be in its own namespace. */
function jobsOf(layer: ConfigLayer, { workspace, query }: Inputs): Job[] {
  if (!isBase(layer)) return workspace.jobs(query);
  return (query.environments?.map((name) => workspace.environments.get(name)) ?? [undefined]).map((environment) => ({
    layer,
    target: { namespace: workspace.place(layer).home, environment, selecting: [], standIn: true },
    overrides: query.overrides ?? [],
  }));
}

function noSuchValue(name: string, path: Path, hydration: Hydration): CliError {
  const asked = formatPath(path);
  const paths = explainValues(hydration).map((value) => value.path);
  const known = paths.map((each) => formatPath(each.slice(0, path.length)));
  // A variable's name, such as DB_POOL, stands for a whole path.
  const letters = (text: string): string => text.replace(/[^\p{L}\p{N}]/gu, '').toLowerCase();
  const spelt = paths.map(formatPath).find((each) => letters(each) === letters(asked));
  const hint = spelt ? `Did you mean "${spelt}"?` : didYouMean(asked, new Set(known));
  return new CliError(`${name} has no value at ${asked}. ${hint}`.trimEnd());
}

function asText({ job, values }: Story, asked: Path, locator: Locator | undefined, paint: Paint): string {
  const { environment, namespace, standIn } = job.target;
  const scope = [environment && `environment ${environment.name}`, !standIn && `namespace ${namespace.name}`];
  const heading = [`ConfigLayer ${layerKey(job.layer)}`, ...scope].filter(Boolean).join(', ');
  const source = ({ origin, place }: { origin: string; place: Place | undefined }): string => {
    const location = locator?.place(place);
    return printable(origin) + (location ? paint('dim', printable(` (${location.file}:${location.line})`)) : '');
  };
  const blocks = values.map(({ path, value, setBy, overrode, inputs, ...traits }) => {
    const show = (shown: Json): string => {
      const text = canonicalJson(shown);
      const isCut = text.length > BRIEF_LENGTH && path.length > asked.length;
      return printable(isCut ? `${text.slice(0, BRIEF_LENGTH)}...` : text);
    };
    const marks = (['private', 'secret', 'unknown'] as const).filter((trait) => traits[trait]);
    const lines = [
      `${paint('cyan', printable(formatPath(path)))} = ${show(value)}${marks.length > 0 ? `  (${marks.join(', ')})` : ''}`,
      `  set by     ${source(setBy)}`,
      ...(inputs.length > 0 ? [`  written    ${show(setBy.written)}`] : []),
      ...inputs.flatMap((input) => [
        `  where      ${printable(input.placeholder)} = ${show(input.value)}`,
        ...input.reads.map(
          (read) => `               ${printable(formatPath(read.path))} = ${show(read.value)} from ${source(read)}`,
        ),
      ]),
      ...overrode.map((old) => `  overrides  ${show(old.written)} from ${source(old)}`),
    ];
    return `${lines.join('\n')}\n`;
  });
  return [`${paint('bold', heading)}\n`, ...blocks].join('\n');
}

function asJson(stories: Story[], locator: Locator | undefined): string {
  const located = <T extends { place: Place | undefined }>({ place, ...rest }: T): object => {
    const location = locator?.place(place);
    return { ...rest, ...(location && { file: location.file, line: location.line }) };
  };
  const targets = stories.map(({ job: { layer, target }, values }) => ({
    layer: layerKey(layer),
    environment: target.environment?.name ?? null,
    namespace: target.standIn ? null : target.namespace.name,
    values: values.map(({ path, setBy, overrode, inputs, ...rest }) => ({
      ...rest,
      path: formatPath(path),
      setBy: located(setBy),
      overrode: overrode.map(located),
      inputs: inputs.map((input) => ({
        ...input,
        reads: input.reads.map((read) => located({ ...read, path: formatPath(read.path) })),
      })),
    })),
  }));
  return writeFormat('json', { targets } as unknown as Json);
}
