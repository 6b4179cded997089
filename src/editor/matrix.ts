import { isError, type Place } from '../api/problem.ts';
import { FUNCTION_NAMES } from '../engine/cel/functions.ts';
import { explain, UNKNOWN_TEXT, type Explanation } from '../engine/index.ts';
import { syntaxOf } from '../engine/values/placeholders.ts';
import { isObject, type Json } from '../formats/data.ts';
import { formatPath, startsWith, type Path } from '../formats/path.ts';
import { faultsIn } from './problems.ts';
import { MARK, PROFILE_SHEET, type Cell, type Matrix, type Row } from './protocol.ts';
import { valueIn, writtenAt } from './sections.ts';
import type { Sheet } from './sheets.ts';
import { same } from './text/splicer.ts';

const CONTEXT_NAMES = ['environment', 'namespace', 'layer', 'labels', 'annotations'].map((name) => `ctx.${name}`);

let collator: Intl.Collator | undefined;

export function matrixOf(sheet: Sheet): Matrix {
  const columns = sheet.columns();
  const rows = new Map<string, Row>();
  const rowAt = (path: Path, declaration?: Place): Row => {
    const key = path.join('\0');
    if (!rows.has(key)) {
      const cells = columns.map((): Cell => [-1, 0]);
      rows.set(key, { path, help: sheet.project.comment(declaration), values: [], cells });
    }
    return rows.get(key)!;
  };

  columns.forEach(({ name }, index) => {
    const own = writtenAt(sheet.project, sheet.section(name));
    for (const leaf of explain(sheet.hydration(name))) {
      const written = valueIn(own, leaf.path);
      const pending = leaf.value === UNKNOWN_TEXT ? (written ?? leaf.setBy.written) : undefined;
      put(rowAt(leaf.path, leaf.setBy.place), index, pending ?? leaf.value, marksOf(leaf, written !== undefined));
    }
    for (const path of unsetKeys(own)) rowAt(path).cells[index]![1] |= MARK.here;
    for (const { path } of faultsIn(sheet, name).filter(({ problem }) => isError(problem))) {
      const [row, written] = [rowAt(path), valueIn(own, path)];
      if (row.cells[index]![0] < 0 && written !== undefined) put(row, index, written, MARK.here);
      row.cells[index]![1] |= MARK.wrong;
    }
  });

  const sorted = [...rows.values()].sort((a, b) => comparePaths(a.path, b.path));
  return { sheet: sheet.name, columns, rows: withoutEmptyParents(sorted), syntax: syntaxFor(sheet) };
}

/** A map that is empty or not at hand is a leaf in its column, while it has keys in another. */
function withoutEmptyParents(rows: Row[]): Row[] {
  return rows.filter(({ path, values, cells }, index) => {
    const isVague = values.every((value) => value === UNKNOWN_TEXT || same(value, {}));
    const isParent = startsWith(rows[index + 1]?.path ?? [], path);
    if (!isParent || !isVague || cells.some(([, marks]) => marks & MARK.wrong)) return true;
    for (const child of rows.slice(index + 1).filter((row) => startsWith(row.path, path))) {
      cells.forEach(([, marks], column) => {
        if (marks & MARK.unknown) put(child, column, UNKNOWN_TEXT, marks);
      });
    }
    return false;
  });
}

/** Equal values share an index, which is how the page tells that a row differs. */
function put(row: Row, column: number, value: Json, marks: number): void {
  const known = row.values.findIndex((other) => (typeof value === 'object' ? same(other, value) : other === value));
  row.cells[column] = [known < 0 ? row.values.push(value) - 1 : known, marks];
}

/** As people count: `node2` comes before `node10`. */
function comparePaths(a: Path, b: Path): number {
  const at = a.findIndex((key, index) => key !== b[index]);
  if (at < 0 || at >= b.length) return a.length - b.length;
  const [left, right] = [String(a[at]), String(b[at])];
  return (collator ??= new Intl.Collator('en', { numeric: true })).compare(left, right) || (left < right ? -1 : 1);
}

function marksOf({ inputs, secret, unknown }: Explanation, isHere: boolean): number {
  const [here, computed] = [isHere ? MARK.here : 0, inputs.length > 0 ? MARK.computed : 0];
  return here | computed | (secret ? MARK.secret : 0) | (unknown ? MARK.unknown : 0);
}

/** Keys that a section names and that have no value, so that they can still be chosen. */
function unsetKeys(section: Json | undefined, path: Path = []): Path[] {
  if (!isObject(section)) return [];
  if ('$optional' in section || '$delete' in section) return [path];
  const children = Object.entries(section).filter(([key, child]) => key !== '$literal' && isObject(child));
  return children.flatMap(([key, child]) => unsetKeys(child, /^\$(open|replace)$/.test(key) ? path : [...path, key]));
}

function syntaxFor(sheet: Sheet): Matrix['syntax'] {
  const profiles = sheet.project.sheet(PROFILE_SHEET);
  const inProfiles = profiles
    .columns()
    .flatMap(({ name }) => explain(profiles.hydration(name)))
    .map(({ path }) => formatPath(['profile', ...path]));
  const { open, close } = syntaxOf(sheet.layers().at(-1)?.spec?.syntax);
  const functions = FUNCTION_NAMES.map((name) => `${name}(`);
  return { open, close, names: [...new Set(inProfiles), ...CONTEXT_NAMES, ...functions] };
}
