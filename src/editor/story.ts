import type { Place } from '../api/problem.ts';
import { explain, isDirectiveKey, type Explanation } from '../engine/index.ts';
import { isObject, type Json, type JsonObject } from '../formats/data.ts';
import { stringifyJson } from '../formats/json.ts';
import { formatPath, type Path } from '../formats/path.ts';
import { problemsAt, showProblem } from './problems.ts';
import type { Project } from './project.ts';
import type { CellAddress, RenderedFile, Source, Story } from './protocol.ts';
import { valueIn, writtenAt } from './sections.ts';
import { cellOf, type Sheet } from './sheets.ts';

const BLANKS: Record<string, Json> = { number: 0, boolean: false, list: [], map: {} };
const BOUNDS = { minimum: 'At least', maximum: 'At most', pattern: 'Must match', format: 'Format:' };

export function storyOf(project: Project, { sheet: name, column, path }: CellAddress): Story {
  const sheet = project.sheet(name);
  const own = writtenAt(project, sheet.section(column), path);
  const leaf = explain(sheet.hydration(column), path).find((each) => each.path.length === path.length);
  const source = ({ origin, place }: { origin: string; place?: Place }, value: Json): Source => ({
    origin,
    value,
    location: project.locate(project.spotOf(place)),
    cell: cellOf(place),
  });
  const schema = schemaOf(sheet, path);
  const settings = leaf ? [leaf.setBy, ...leaf.overrode] : [];
  const help = [
    schema.description,
    ...settings.toReversed().map(({ place }) => project.comment(place)),
    ...Object.entries(BOUNDS).map(([key, words]) => key in schema && `${words} ${stringifyJson(schema[key])}`),
  ];
  return {
    value: leaf?.value,
    setBy: leaf && source(leaf.setBy, leaf.setBy.written),
    overrode: leaf?.overrode.map((old) => source(old, old.written)) ?? [],
    inputs: (leaf?.inputs ?? []).map(({ placeholder, value, reads }) => ({
      placeholder,
      value,
      reads: reads.map((read) => ({ ...source(read, read.value), name: formatPath(read.path) })),
    })),
    own,
    draft: fillHole(own ?? inherited(project, leaf) ?? declared(sheet, path) ?? ''),
    help: [...new Set(help.filter((text) => typeof text === 'string'))],
    choices: Array.isArray(schema.enum) ? schema.enum : undefined,
    problems: problemsAt(sheet, column, path).map((problem) => showProblem(project, problem)),
  };
}

/** As it is typed, with its escapes, unless that is only a part of the value. */
function inherited(project: Project, leaf: Explanation | undefined): Json | undefined {
  const place = leaf?.setBy.place;
  if (!place || !cellOf(place)) return leaf?.secret ? undefined : leaf?.value;
  if (place.field.includes('$literal')) return { $literal: leaf.setBy.written };
  const written = writtenAt(project, place);
  const isPartial = isObject(written) && Object.keys(written).some(isDirectiveKey);
  return isPartial ? leaf.setBy.written : written;
}

function declared(sheet: Sheet, path: Path): Json | undefined {
  const defaults = sheet.layers().map(({ spec }) => valueIn(spec?.defaults, path));
  return defaults.findLast((value) => value !== undefined);
}

function fillHole(value: Json): Json {
  const type = isObject(value) ? (value.$required ?? value.$optional) : undefined;
  return typeof type === 'string' ? (BLANKS[type] ?? '') : value;
}

/** What the layers' schemas say about a key, as far as `properties` lead to it. */
function schemaOf(sheet: Sheet, path: Path): JsonObject {
  const steps = path.flatMap((key) => ['properties', key]);
  const parts = sheet.layers().map(({ spec }) => valueIn(spec?.schema, steps));
  return Object.assign({}, ...parts.filter(isObject)) as JsonObject;
}

export function renderedFiles(sheet: Sheet, column: string): RenderedFile[] {
  return sheet.hydration(column).objects.flatMap(({ kind, name: object, data }) =>
    [...data].map(([name, content]) => ({
      object: `${kind} ${object}`,
      name,
      text: kind === 'Secret' ? undefined : typeof content === 'string' ? content : `<${content.length} bytes>`,
    })),
  );
}
