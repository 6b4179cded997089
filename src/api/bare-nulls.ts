import { isObject } from '../formats/data.ts';
import { formatPath, type Path } from '../formats/path.ts';
import { describeResource, type Problem, type ResourceRef } from './problem.ts';

const MAX_DEPTH = 200;

/** The paths of nulls that are map values in a spec. An empty environment section is none. */
export function findBareNulls(spec: unknown): Path[] {
  const found: Path[] = [];
  const path: (string | number)[] = [];
  const visit = (value: unknown): void => {
    if (typeof value !== 'object' || value === null || path.length > MAX_DEPTH) return;
    const isMap = isObject(value);
    for (const key of Object.keys(value)) {
      const child = (value as Record<string, unknown>)[key];
      if (typeof child !== 'object') continue;
      path.push(isMap ? key : Number(key));
      if (child !== null) visit(child);
      else if (isMap && !(path.length === 2 && path[0] === 'environments')) found.push([...path]);
      path.pop();
    }
  };
  visit(spec);
  return found;
}

export function bareNullProblem(resource: ResourceRef, inSpec: Path): Problem {
  const sectionLength = inSpec[0] === 'environments' ? 2 : inSpec[0] === 'defaults' || inSpec[0] === 'values' ? 1 : 0;
  const section = inSpec.length > sectionLength ? inSpec.slice(0, sectionLength) : [];
  const path = formatPath(inSpec.slice(section.length));
  const origin = `${describeResource(resource)} ${formatPath(section)}`.trimEnd();
  return {
    code: 'BareNull',
    severity: 'Error',
    message:
      `${path} has no value (${origin}), and kubectl would drop it or keep it depending on how it is applied. ` +
      'Write {} for an empty map, "${null}" for a null value, or {$delete: true} to remove the key. ' +
      'If the lines below belong to it, indent them.',
    path,
    origin,
    place: { resource, field: ['spec', ...inSpec] },
  };
}
