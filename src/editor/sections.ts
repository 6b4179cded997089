// Reads and changes a manifest's data as it is written, by the paths of its values.
import { describeResource, type Place } from '../api/problem.ts';
import { isDirectiveKey } from '../engine/index.ts';
import { refOf } from '../engine/origin.ts';
import { getKey, isObject, setKey, type Json, type JsonObject } from '../formats/data.ts';
import { formatPath, type Path } from '../formats/path.ts';
import type { Project } from './project.ts';
import { Refusal } from './refusal.ts';
import { WRAPPERS } from './sheets.ts';

function unwrap(value: Json | undefined): Json | undefined {
  const wrapper = isObject(value) ? WRAPPERS.find((key) => Object.hasOwn(value, key)) : undefined;
  return wrapper ? unwrap((value as JsonObject)[wrapper]) : value;
}

export function valueIn(root: Json | undefined, path: Path): Json | undefined {
  return path.reduce((value, step) => {
    const inner = WRAPPERS.includes(String(step)) ? value : unwrap(value);
    return typeof inner === 'object' ? getKey(inner as JsonObject | null, String(step)) : undefined;
  }, root);
}

/** What a manifest says at `path` below a place. Only layers and profiles are searched, never Secrets. */
export function writtenAt({ workspace }: Project, { resource, field }: Place, path: Path = []): Json | undefined {
  const manifest =
    resource.kind === 'ConfigLayer'
      ? workspace.layers.find((layer) => describeResource(refOf(layer)) === describeResource(resource))
      : workspace.environments.get(resource.name)?.profile;
  return valueIn(manifest as Json | undefined, [...field, ...path]);
}

/** Makes the maps that lead there. */
export function setIn(root: JsonObject, path: Path, value: Json): void {
  let map = root;
  path.slice(0, -1).forEach((step, index) => {
    if (getKey(map, String(step)) == null) setKey(map, String(step), {});
    const next = unwrap(map[step]);
    if (!isObject(next) || Object.keys(next).some(isDirectiveKey))
      throw new Refusal(`${formatPath(path.slice(0, index + 1))} is not a map of keys. Change it as a whole.`);
    map = next;
  });
  setKey(map, String(path.at(-1)), value);
}

/** Also removes the maps that this leaves empty, except the first `keep` of the path. */
export function removeIn(root: Json, path: Path, keep: number): void {
  const holder = valueIn(root, path.slice(0, -1));
  const map = unwrap(holder);
  if (!isObject(map) || !Object.hasOwn(map, path.at(-1)!)) return;
  delete map[path.at(-1)!];
  if (holder === map && Object.keys(map).length === 0 && path.length - 1 > keep)
    removeIn(root, path.slice(0, -1), keep);
}

export function renameIn(root: Json | undefined, path: Path, name: string): void {
  const map = unwrap(valueIn(root, path.slice(0, -1)));
  if (!isObject(map) || !Object.hasOwn(map, path.at(-1)!)) return;
  if (Object.hasOwn(map, name)) throw new Refusal(`There is already a key named ${name} beside it.`);
  setKey(map, name, map[path.at(-1)!]!);
  delete map[path.at(-1)!];
}
