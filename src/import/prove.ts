// Reads the printed manifests as `laminate render` would, and compares what they give with what the user has today.
import { abridge } from '../api/plural.ts';
import { isError } from '../api/problem.ts';
import { diffValues } from '../engine/diff.ts';
import { Workspace, type RenderedObject } from '../engine/index.ts';
import { ManifestSet } from '../engine/manifests.ts';
import { readFormat } from '../formats/index.ts';
import { formatPath } from '../formats/path.ts';
import type { Expected, Plan } from './plan.ts';
import type { Report } from './report.ts';

export function prove(manifests: string, { layers }: Plan, report: Report): void {
  const set = new ManifestSet([{ name: 'the result', text: manifests }]);
  const { renderings, problems } = set.problems.some(isError)
    ? { renderings: [], problems: set.problems }
    : new Workspace(set.manifests).render();
  const errors = problems.filter(isError);
  for (const { code, message, environment, place } of errors) {
    const file = layers.find(({ name }) => name === place?.resource.name)?.source;
    report.error(code, `The result would not render${environment ? ` in ${environment}` : ''}: ${message}`, { file });
  }
  if (errors.length > 0) return;

  const rendered = new Map(
    renderings.flatMap(({ objects }) => objects.map((object) => [`${object.namespace}/${object.name}`, object])),
  );
  for (const { expected, source: file } of layers) {
    for (const wanted of expected) {
      const id = `${wanted.namespace}/${wanted.name}`;
      const places = differences(wanted, rendered.get(id));
      rendered.delete(id);
      if (places.length === 0) continue;
      report.error(
        'InvalidOutput',
        `In ${wanted.environment}, the ConfigMap ${id} would not render back the same: ${abridge(places)}.`,
        { file },
      );
    }
  }
  if (rendered.size > 0) report.error('InvalidOutput', `The result would also write ${abridge([...rendered.keys()])}.`);
}

function differences({ data }: Expected, object: RenderedObject | undefined): string[] {
  if (!object) return ['it would not be written'];
  const extra = [...object.data.keys()].filter((key) => !data.has(key)).map((key) => `${key} would be added`);
  const changed = [...data].flatMap(([key, { value, format }]) => {
    const text = object.data.get(key);
    if (typeof text !== 'string') return [`${key} would be missing`];
    const changes = diffValues(value, format ? readFormat(format, text) : text);
    return changes.map(({ path }) => `${key} differs${path.length > 0 ? ` at ${formatPath(path)}` : ''}`);
  });
  return [...changed, ...extra];
}
