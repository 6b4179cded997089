import type { VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { MARK } from '../protocol.ts';
import { cellMatches, markNames, type Line } from './tree.ts';
import { display } from './words.ts';

/** More than a cell has room for. */
const SHOWN_LENGTH = 200;

interface Props {
  line: Line;
  index: number;
  top: number;
  columns: number[];
  search: string;
  cursor?: number;
  isFolded: boolean;
  activate: (line: number, column: number) => void;
  openKey: () => void;
}

export function GridLine({ line, index, top, columns, search, cursor, isFolded, activate, openKey }: Props): VNode {
  const { path, row } = line;
  const latest = useRef((x: number) => activate(index, x));
  latest.current = (x) => activate(index, x);
  const cell = (column: number, x: number): VNode => {
    const [value, marks] = row!.cells[column]!;
    const text = display(row!.values[value]).slice(0, SHOWN_LENGTH);
    const names = [...(marks & MARK.here || value < 0 ? [] : ['inherited']), ...markNames(marks)];
    return (
      <div
        role="gridcell"
        id={cursor === x ? 'cursor' : undefined}
        class={`cell ${names.join(' ')}${value < 0 ? ' unknown' : ''}`}
        aria-label={[text, ...names].join(', ').replace(/, here\b/, ', set here')}
        title={text}
        onClick={() => latest.current(x)}
      >
        {cellMatches(row!, column, search) ? <mark>{text}</mark> : text}
      </div>
    );
  };
  // Scrolling draws every line again, and most have not changed.
  const cells = useMemo(() => row && columns.map((column, x) => cell(column, x + 1)), [row, columns, search, cursor]);
  return (
    <div
      role="row"
      class={row ? 'line' : 'line group'}
      data-key={line.id}
      aria-rowindex={index + 2}
      aria-level={path.length}
      aria-expanded={row ? undefined : !isFolded}
      style={{ top: `${top}px`, '--depth': path.length }}
    >
      <div
        role="rowheader"
        class="key"
        id={cursor === 0 || (cursor && !row) ? 'cursor' : undefined}
        title={row?.help}
        onClick={() => activate(index, 0)}
      >
        {path.at(-1)}
        {row?.help && <small>{row.help}</small>}
      </div>
      {row ? (
        cells
      ) : (
        <div role="gridcell" class="rest">
          <button class="link" tabIndex={-1} onClick={openKey}>
            Rename or remove
          </button>
        </div>
      )}
    </div>
  );
}
