import type { Problem } from '../api/problem.ts';
import type { FileProblem } from '../engine/manifests.ts';
import { parsePath, startsWith, type Path } from '../formats/path.ts';
import { causeOf, type Project } from './project.ts';
import type { CellAddress, ShownProblem } from './protocol.ts';
import { cellOf, keysOf, type Sheet } from './sheets.ts';

/** The key that a problem is about, if it is about one. A list is one key. */
function keyOf({ path, place }: Problem): Path | undefined {
  return cellOf(place)?.path ?? (place?.field[1] === 'schema' ? keysOf(parsePath(path ?? '') ?? []) : undefined);
}

/**
 * The problems of a column's keys. Only those count that `validate` reports: a column such as the defaults, which is
 * never rendered by itself, may well be incomplete.
 */
export function faultsIn(sheet: Sheet, column: string): { path: Path; problem: Problem }[] {
  const { causes, manifests } = sheet.project;
  const ofText = manifests.problems.filter(({ place }) => {
    const cell = cellOf(place);
    return cell?.sheet === sheet.name && cell.column === column;
  });
  return [...sheet.hydration(column).problems, ...ofText].flatMap((problem) => {
    const path = keyOf(problem);
    const isHere = problem.place?.field[1] !== 'values' || sheet.layers().length === 0;
    return path?.length && isHere && causes.has(causeOf(problem)) ? { path, problem } : [];
  });
}

export function problemsAt(sheet: Sheet, column: string, path: Path): Problem[] {
  return faultsIn(sheet, column).flatMap((fault) => (startsWith(fault.path, path) ? fault.problem : []));
}

export function showProblem(project: Project, problem: FileProblem, cell?: CellAddress): ShownProblem {
  const { code, severity, message, file, line, spot, place } = problem;
  const location = project.locate(spot ?? project.spotOf(place)) ?? (line ? `${file}:${line}` : file);
  return { code, severity, message, location, cell };
}

/** Each with a cell in which it shows: the one where the value is written, if it shows there. */
export function linkProblems(project: Project): ShownProblem[] {
  const cells = new Map<string, CellAddress>();
  for (const sheet of project.problems.length > 0 ? project.sheets : []) {
    for (const { name: column } of sheet.columns()) {
      for (const { path, problem } of faultsIn(sheet, column)) {
        const home = cellOf(problem.place);
        const isHome = home?.sheet === sheet.name && home.column === column;
        if (isHome || !cells.has(causeOf(problem))) cells.set(causeOf(problem), { sheet: sheet.name, column, path });
      }
    }
  }
  return project.problems.map((problem) => showProblem(project, problem, cells.get(causeOf(problem))));
}
