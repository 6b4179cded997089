// From what a person asked for to the new bytes of each file.
import { describeResource, type Place, type ResourceRef } from '../api/problem.ts';
import { refOf } from '../engine/origin.ts';
import { syntaxOf } from '../engine/values/placeholders.ts';
import type { SyntaxSpec } from '../api/types.ts';
import { isObject, setKey, type Json, type JsonObject } from '../formats/data.ts';
import { formatPath, type Path } from '../formats/path.ts';
import { encodeText, type FileChange } from './folder.ts';
import { newFile } from './new-file.ts';
import type { Project } from './project.ts';
import { DEFAULTS, PROFILE_SHEET, type CellAddress, type Edit } from './protocol.ts';
import { Refusal } from './refusal.ts';
import { removeIn, renameIn, setIn, valueIn, writtenAt } from './sections.ts';
import { rewrite } from './text/rewrite.ts';

type Step = [ResourceRef, (manifest: JsonObject) => void];

export function plan(project: Project, edit: Edit): FileChange[] {
  if (edit.kind === 'layer' || edit.kind === 'environment') return [newFile(project, edit)];
  const section = project.sheet(edit.sheet).section(edit.column);
  const field = [...section.field, ...edit.path];
  if (edit.kind === 'add' && writtenAt(project, section, edit.path) !== undefined)
    throw new Refusal(`${formatPath(edit.path)} is there already. Choose its cell to change it.`);
  switch (edit.kind) {
    case 'add':
    case 'set':
      return apply(project, [[section.resource, (manifest) => setIn(manifest, field, edit.value)]]);
    case 'inherit':
      return apply(project, [[section.resource, (manifest) => removeIn(manifest, field, keptOf(section))]]);
    case 'remove':
      return apply(project, removal(project, edit));
    case 'rename':
      return apply(project, renaming(project, edit, edit.name));
  }
}

/** An empty default map means something: it accepts any key. An empty section of an environment does not. */
const keptOf = ({ field }: Place): number => (field[1] === 'defaults' ? Infinity : 1);

function apply(project: Project, steps: Step[]): FileChange[] {
  const spots = steps.map(([resource]) => project.spotOf({ resource, field: [] })!);
  return [...new Set(spots.map(({ file }) => file.name))].flatMap((name) => {
    const file = project.files.get(name)!;
    const change = (documents: Json[]): void =>
      spots.forEach((spot, index) => {
        if (spot.file.name === name) steps[index]![1](valueIn(documents[spot.document], spot.path) as JsonObject);
      });
    const text = rewrite(file.text, change, file.positions);
    return text === file.text ? [] : { name, before: file.bytes, after: encodeText({ ...file.decoded!, text }) };
  });
}

/** Every resource that may set this key: the layer and those that extend it, or all the profiles. */
function family(project: Project, { sheet, path }: CellAddress): ResourceRef[] {
  if (sheet === PROFILE_SHEET) return project.environments.map(({ profile }) => refOf(profile));
  const lineage = project.sheet(sheet).layers();
  const declares = (resource: ResourceRef): boolean =>
    writtenAt(project, { resource, field: ['spec', 'defaults'] }, path) !== undefined;
  const base = lineage.slice(0, -1).map(refOf).find(declares);
  if (base) throw new Refusal(`${formatPath(path)} is declared in ${describeResource(base)}. Change it there.`);
  const heirs = project.sheets.filter((other) => other.layers().includes(lineage.at(-1)!));
  return heirs.map((heir) => heir.section(DEFAULTS).resource);
}

function sectionsOf(manifest: JsonObject): Path[] {
  const names = Object.keys(valueIn(manifest, ['spec', 'environments']) ?? {});
  return [['spec', 'defaults'], ['spec', 'values'], ...names.map((name) => ['spec', 'environments', name])];
}

function removal(project: Project, cell: CellAddress): Step[] {
  return family(project, cell).map((resource) => [
    resource,
    (manifest) => {
      for (const field of sectionsOf(manifest))
        removeIn(manifest, [...field, ...cell.path], keptOf({ resource, field }));
    },
  ]);
}

function renaming(project: Project, cell: CellAddress, name: string): Step[] {
  const { path } = cell;
  const renamed = [...path.slice(0, -1), name];
  const isProfiles = cell.sheet === PROFILE_SHEET;
  const repointIn = (manifest: JsonObject, ...roots: Path[]): void => {
    const { open, close } = syntaxOf(valueIn(manifest, ['spec', 'syntax']) as SyntaxSpec | undefined);
    for (const root of roots) {
      const [from, to] = [path, renamed].map((each) => formatPath([...root, ...each]));
      const [escape, opening, old, closing] = [open[0]!, open, from!, close].map(escapeForRegExp);
      const pattern = new RegExp(`(?<!${escape})${opening}${old}(?=${closing}|[.[ ])`, 'g');
      replaceTexts(manifest.spec, (text) => text.replace(pattern, () => open + to!));
    }
  };
  const inFamily = family(project, cell).map((resource): Step => {
    const change = (manifest: JsonObject): void => {
      for (const field of sectionsOf(manifest)) renameIn(manifest, [...field, ...path], name);
      const schema = valueIn(manifest, ['spec', 'schema', ...path.slice(0, -1).flatMap((key) => ['properties', key])]);
      renameIn(schema, ['properties', path.at(-1)!], name);
      replaceTexts(valueIn(schema, ['required']), (key) => (key === path.at(-1) ? name : key));
      repointIn(manifest, [], [isProfiles ? 'profile' : 'self']);
    };
    return [resource, change];
  });
  const readers = isProfiles ? project.workspace.layers : [];
  return [...inFamily, ...readers.map((layer): Step => [refOf(layer), (manifest) => repointIn(manifest, ['profile'])])];
}

const escapeForRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

function replaceTexts(value: Json | undefined, replace: (text: string) => string): void {
  if (typeof value !== 'object' || value === null || (isObject(value) && '$literal' in value)) return;
  for (const [key, child] of Object.entries(value)) {
    if (typeof child === 'string') setKey(value as JsonObject, key, replace(child));
    else replaceTexts(child, replace);
  }
}
