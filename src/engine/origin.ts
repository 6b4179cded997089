import { describeResource, type Place, type Problem, type ProblemCode, type ResourceRef } from '../api/problem.ts';
import type { Metadata } from '../api/types.ts';
import { formatPath, type Path } from '../formats/path.ts';
import { LIMITS } from './limits.ts';

/** A part of a resource that sets values: its defaults, one environment, one source, one output. */
export interface Section {
  label: string;
  place?: Place;
  /** The values are not spelt out in the manifest, so their paths lead nowhere in it. */
  external?: boolean;
}

/** Where a value was set. Linked to its parent, so that making one costs the same at any depth. */
export interface Origin {
  section: Section;
  parent: Origin | undefined;
  key: string | number | undefined;
  /** The key is a directive's: part of the manifest, but not of the value's path. */
  directive: boolean;
}

/** Stands in for a key that came from secret data. */
export const HIDDEN_KEY = '<secret key>';

export function refOf({ kind, metadata }: { kind: string; metadata: Metadata }): ResourceRef {
  return { kind, name: metadata.name, ...(kind === 'ConfigLayer' && { namespace: metadata.namespace ?? 'default' }) };
}

export function sectionOrigin(section: Section): Origin {
  return { section, parent: undefined, key: undefined, directive: false };
}

export function fieldOrigin(resource: ResourceRef, ...inSpec: Path): Origin {
  const label = `${describeResource(resource)} ${showPath(inSpec)}`.trimEnd();
  return sectionOrigin({ label, place: { resource, field: ['spec', ...inSpec] } });
}

export function childOrigin(parent: Origin, key: string | number, directive = false): Origin {
  return { section: parent.section, parent, key, directive };
}

function keysOf(origin: Origin, withDirectives: boolean): Path {
  const keys: (string | number)[] = [];
  for (let at: Origin | undefined = origin; at?.key !== undefined; at = at.parent) {
    if (withDirectives || !at.directive) keys.push(at.key);
  }
  return keys.reverse();
}

export const valuePath = (origin: Origin): Path => keysOf(origin, false);

export function placeOf(origin: Origin): Place | undefined {
  const { place, external } = origin.section;
  return place && !external ? { ...place, field: [...place.field, ...keysOf(origin, true)] } : place;
}

export function clip(text: string, length = 120): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}

/** A path for a message, at the same cost however long its keys are. */
export function showPath(path: Path): string {
  return clip(formatPath(path.map((key) => (typeof key === 'string' ? clip(key, 300) : key))), 300);
}

/** `fault` continues a sentence whose subject is the value: "is not declared. Add it to defaults." */
export function problemAt(code: ProblemCode, origin: Origin, fault: string, at = valuePath(origin)): Problem {
  const [path, label] = [showPath(at), origin.section.label];
  const message = path === '' ? `${label} ${fault}` : `${path} (in ${label}) ${fault}`;
  const inSpec = origin.section.place?.field.slice(1) ?? [];
  return {
    code,
    severity: 'Error',
    message,
    path: path || showPath(inSpec) || undefined,
    origin: label,
    place: placeOf(origin),
  };
}

/** Collects problems, up to a bound past which more of them help nobody. */
export class Report {
  readonly problems: Problem[] = [];

  /** `fault` may be a function where it is costly to word. */
  add(code: ProblemCode, origin: Origin, fault: string | (() => string), at?: Path): void {
    if (this.isFull) return;
    this.problems.push(problemAt(code, origin, typeof fault === 'string' ? fault : fault(), at));
  }

  get isFull(): boolean {
    return this.problems.length >= LIMITS.problemsPerTarget;
  }

  /** Looking for a near name among many keys is slow, so only the first problems get one. */
  get wantsSuggestions(): boolean {
    return this.problems.length < 30;
  }
}
