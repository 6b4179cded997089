// What saving an edit would do.
import { diffLines, diffValues } from '../engine/diff.ts';
import { showValue, type Value } from '../engine/index.ts';
import { locate } from '../engine/values/show.ts';
import { valueAt } from '../engine/values/value.ts';
import { formatPath, type Path } from '../formats/path.ts';
import { problemsAt } from './problems.ts';
import { causeOf, type Project } from './project.ts';
import type { Edit, Effect, Preview } from './protocol.ts';

const CHANGES_SHOWN = 3;

export function compare(before: Project, after: Project, edit: Edit): Omit<Preview, 'revision'> {
  const inCell = 'path' in edit ? problemsAt(after.sheet(edit.sheet), edit.column, edit.path).map(causeOf) : [];
  const changed = [...after.files.values()].filter((file) => file !== before.files.get(file.name));
  const lines = (project: Project, name: string): string => project.files.get(name)?.text.replaceAll('\r', '') ?? '';
  return {
    files: changed.map(({ name }) => ({
      name,
      lines: maySpillSecret(before, name) ? [] : diffLines(lines(before, name), lines(after, name)),
    })),
    effects: effects(before, after),
    problems: after.problems
      .filter((problem) => !before.causes.has(causeOf(problem)) || inCell.includes(causeOf(problem)))
      .map(({ code, severity, message }) => ({ code, severity, message })),
    solved: before.problems.filter((problem) => !after.causes.has(causeOf(problem))).length,
  };
}

/** In a List, one line can hold both the edit and a Secret. */
function maySpillSecret(project: Project, name: string): boolean {
  const isListed = project.manifests.manifests.some(({ kind, metadata }) => {
    const spot = project.spotOf({ resource: { kind, name: metadata.name, namespace: metadata.namespace }, field: [] });
    return spot?.file.name === name && spot.path.length > 0;
  });
  return isListed && /\b(?:stringData|data)["']?\s*:/.test(project.files.get(name)!.text);
}

function effects(before: Project, after: Project): Effect[] {
  return after.sheets.flatMap((sheet) => {
    const earlier = before.sheets.find(({ name }) => name === sheet.name);
    const known = new Set(earlier?.columns().map(({ name }) => name));
    return sheet.columns().flatMap(({ name: column }) => {
      const old = known.has(column) ? earlier!.hydration(column).detail?.values : undefined;
      const next = sheet.hydration(column).detail?.values;
      // Revealed only to be compared: what is sent is looked up again, masked.
      const changes = old && next ? diffValues(showValue(old, true), showValue(next, true)) : [];
      if (changes.length === 0) return [];
      const shown = changes.slice(0, CHANGES_SHOWN).map(({ path }) => masked(old!, next!, path));
      return { sheet: sheet.name, column, count: changes.length, changes: shown };
    });
  });
}

function masked(old: Value, next: Value, path: Path): Effect['changes'][number] {
  const [before, after] = [valueAt(old, path), valueAt(next, path)];
  return {
    path: formatPath(locate(after && after.kind !== 'unknown' ? next : before ? old : next, path).shownPath),
    before: before && showValue(before),
    after: after && showValue(after),
  };
}
