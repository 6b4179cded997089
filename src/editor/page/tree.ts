import { formatPath, startsWith, type Path } from '../../formats/path.ts';
import { MARK, type Row } from '../protocol.ts';
import { display } from './words.ts';

/** A line of the matrix: a key with its values, or a map that holds the lines below it. */
export interface Line {
  id: string;
  path: Path;
  row?: Row;
}

export function differs({ cells }: Row, columns: number[]): boolean {
  return columns.some((column) => cells[column]![0] !== cells[columns[0]!]![0]);
}

export function cellMatches({ values, cells }: Row, column: number, search: string): boolean {
  return search !== '' && display(values[cells[column]![0]]).toLowerCase().includes(search);
}

export function matches(row: Row, columns: number[], search: string): boolean {
  const values = new Set(columns.map((column) => row.values[row.cells[column]![0]]));
  const texts = [formatPath(row.path), row.help ?? '', ...[...values].map(display)];
  return texts.some((text) => text.toLowerCase().includes(search));
}

/** `rows` are sorted by path. */
export function linesOf(rows: Row[], folded: ReadonlySet<string>): Line[] {
  const lines: Line[] = [];
  let previous: Path = [];
  for (const row of rows) {
    let isHidden = false;
    for (let depth = 1; depth < row.path.length && !isHidden; depth++) {
      const path = row.path.slice(0, depth);
      const id = `${formatPath(path)}.`;
      if (!startsWith(previous.slice(0, -1), path)) lines.push({ id, path });
      isHidden = folded.has(id);
    }
    if (!isHidden) lines.push({ id: formatPath(row.path), path: row.path, row });
    previous = row.path;
  }
  return lines;
}

export function markNames(marks: number): string[] {
  return Object.entries(MARK).flatMap(([name, mark]) => (marks & mark ? name : []));
}
