// Only the lines in view exist in the document, so its size does not grow with the layer's.
import type { VNode } from 'preact';
import { useContext, useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { plural } from '../../api/plural.ts';
import { formatPath } from '../../formats/path.ts';
import type { CellAddress, Column } from '../protocol.ts';
import { EditingContext } from './editing.ts';
import { GridLine } from './grid-line.tsx';
import type { Task } from './panel.tsx';
import { cellMatches, type Line } from './tree.ts';
import { columnTitle } from './words.ts';

/** In pixels, as in the style sheet. */
const LINE_HEIGHT = 30;
const SPARE_LINES = 6;
const PAGE = 15;

interface Props {
  lines: Line[];
  /** Indexes into the matrix's columns. */
  columns: number[];
  selected?: CellAddress;
  search: string;
  isWide: boolean;
  folded: ReadonlySet<string>;
  fold: (id: string) => void;
  setTask: (task: Task) => void;
}

/** `x` is 0 in the column of keys. */
type Cursor = [y: number, x: number];

function moved([y, x]: Cursor, { key, ctrlKey }: KeyboardEvent): Cursor | undefined {
  const moves: Record<string, Cursor> = {
    ArrowUp: [y - 1, x],
    ArrowDown: [y + 1, x],
    ArrowLeft: [y, x - 1],
    ArrowRight: [y, x + 1],
    PageUp: [y - PAGE, x],
    PageDown: [y + PAGE, x],
    Home: ctrlKey ? [0, x] : [y, 0],
    End: ctrlKey ? [Infinity, x] : [y, Infinity],
  };
  return moves[key];
}

export function Grid({ lines, columns, selected, search, isWide, folded, fold, setTask }: Props): VNode {
  const { matrix, openCell } = useContext(EditingContext);
  const element = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const [cursor, setCursor] = useState<Cursor>([0, 0]);
  const y = Math.max(0, Math.min(cursor[0], lines.length - 1));
  const x = Math.max(0, Math.min(cursor[1], columns.length));

  const selectedLine = selected ? lines.findIndex(({ id }) => id === formatPath(selected.path)) : -1;
  const selectedColumn = columns.findIndex((index) => matrix.columns[index]!.name === selected?.column);
  // What was searched for may be many columns away.
  useEffect(() => {
    const line = lines.findIndex(({ row }) => row);
    if (search) setCursor([line, 1 + columns.findIndex((column) => cellMatches(lines[line]!.row!, column, search))]);
  }, [search]);
  useEffect(() => {
    if (selectedLine >= 0) setCursor([selectedLine, selectedColumn + 1]);
  }, [selected, selectedLine, selectedColumn]);
  useLayoutEffect(() => {
    document.getElementById('cursor')?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [cursor]);

  const activate = (line: number, column: number): void => {
    const { id, path, row } = lines[line]!;
    setCursor([line, column]);
    if (!row) fold(id);
    else if (column === 0) setTask({ kind: 'key', path });
    else openCell({ sheet: matrix.sheet, column: matrix.columns[columns[column - 1]!]!.name, path });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const next = moved([y, x], event);
    if (next) setCursor(next);
    else if (event.key === 'Enter' || event.key === ' ') activate(y, x);
    else if (event.key === 'F2') setTask({ kind: 'key', path: lines[y]!.path });
    else return;
    event.preventDefault();
  };

  const first = Math.max(0, Math.min(top, lines.length - 1) - SPARE_LINES);
  const amount = Math.min(Math.ceil(screen.height / LINE_HEIGHT) + 2 * SPARE_LINES, lines.length - first);
  const inView = new Set([y, ...Array.from({ length: amount }, (_, index) => first + index)].sort((a, b) => a - b));
  return (
    <div
      id="matrix"
      ref={element}
      role="treegrid"
      aria-label="Values by key and environment"
      aria-rowcount={lines.length + 1}
      aria-activedescendant="cursor"
      tabIndex={0}
      style={{ '--columns': columns.length, '--column-width': isWide ? '400px' : '170px' }}
      onKeyDown={onKeyDown}
      onScroll={() => setTop(Math.floor(element.current!.scrollTop / LINE_HEIGHT))}
    >
      <Heading columns={columns.map((index) => matrix.columns[index]!)} />
      <div role="rowgroup" class="lines" style={{ height: `${lines.length * LINE_HEIGHT}px` }}>
        {[...inView].map((index) => (
          <GridLine
            key={lines[index]!.id}
            {...{ index, columns, search, activate }}
            line={lines[index]!}
            top={index * LINE_HEIGHT}
            cursor={index === y ? x : undefined}
            isFolded={folded.has(lines[index]!.id)}
            openKey={() => setTask({ kind: 'key', path: lines[index]!.path })}
          />
        ))}
      </div>
    </div>
  );
}

function Heading({ columns }: { columns: Column[] }): VNode {
  const about = ({ namespaces: [first, ...others] }: Column): string =>
    first
      ? `As in the namespace ${first}${others.length > 0 ? `, one of ${plural(others.length + 1, 'namespace')}` : ''}`
      : '';
  return (
    <div role="row" class="line heading" aria-rowindex={1}>
      <div role="columnheader" class="key">
        Key
      </div>
      {columns.map((column) => (
        <div role="columnheader" key={column.name} title={about(column)}>
          {columnTitle(column.name)}
          <small>{column.parent ? `inherits ${column.parent}` : '\u00a0'}</small>
        </div>
      ))}
    </div>
  );
}
