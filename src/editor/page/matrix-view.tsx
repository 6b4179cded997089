import type { VNode } from 'preact';
import { useContext, useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { plural } from '../../api/plural.ts';
import { formatPath } from '../../formats/path.ts';
import { DEFAULTS } from '../protocol.ts';
import { EditingContext } from './editing.ts';
import { Check } from './fields.tsx';
import { Grid } from './grid.tsx';
import type { Task } from './panel.tsx';
import { differs, linesOf, matches } from './tree.ts';
import { columnTitle } from './words.ts';

function toggled(set: ReadonlySet<string>, member: string): Set<string> {
  return new Set(set.has(member) ? [...set].filter((other) => other !== member) : [...set, member]);
}

export function MatrixView({ task, setTask }: { task?: Task; setTask: (task: Task) => void }): VNode {
  const { matrix } = useContext(EditingContext);
  const [search, setSearch] = useState('');
  const [onlyDiffering, setOnlyDiffering] = useState(false);
  const [isWide, setWide] = useState(false);
  const [hidden, setHidden] = useState<ReadonlySet<string>>(new Set());
  const [folded, setFolded] = useState<ReadonlySet<string>>(new Set());
  const names = matrix.columns.map(({ name }) => name);
  const columns = useMemo(() => names.flatMap((name, index) => (hidden.has(name) ? [] : index)), [matrix, hidden]);
  const wanted = search.trim().toLowerCase();
  const rows = useMemo(() => {
    return matrix.rows.filter(
      (row) => (!onlyDiffering || differs(row, columns)) && (!wanted || matches(row, columns, wanted)),
    );
  }, [matrix, columns, search, onlyDiffering]);
  const lines = useMemo(() => linesOf(rows, search ? new Set() : folded), [rows, folded]);

  // A link may lead to a cell that is filtered out.
  const selected = task?.kind === 'cell' && task.cell.sheet === matrix.sheet ? task.cell : undefined;
  useEffect(() => {
    if (!selected) return;
    if (hidden.has(selected.column)) setHidden(toggled(hidden, selected.column));
    if (lines.some(({ id }) => id === formatPath(selected.path))) return;
    setSearch('');
    setOnlyDiffering(false);
    setFolded(new Set());
  }, [selected]);

  return (
    <>
      <div class="toolbar">
        <input
          type="search"
          aria-label="Search keys and values"
          placeholder="Search keys and values"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
        <Check label="Only rows that differ" value={onlyDiffering} onChange={setOnlyDiffering} />
        <Check label="Wide" value={isWide} onChange={setWide} />
        <ColumnMenu {...{ names, hidden, setHidden }} />
        <button disabled={names.length === 0} onClick={() => setTask({ kind: 'add' })}>
          Add key
        </button>
        <span class="quiet">{plural(rows.length, 'key')}</span>
      </div>
      {lines.length > 0 ? (
        <Grid
          {...{ lines, columns, selected, folded, isWide, setTask }}
          search={wanted}
          fold={(id) => setFolded(toggled(folded, id))}
        />
      ) : (
        <p class="empty">{matrix.rows.length > 0 ? 'No key matches.' : 'No values yet. Add a key, or see Problems.'}</p>
      )}
    </>
  );
}

interface MenuProps {
  names: string[];
  hidden: ReadonlySet<string>;
  setHidden: (hidden: Set<string>) => void;
}

function ColumnMenu({ names, hidden, setHidden }: MenuProps): VNode {
  const menu = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const dismiss = (event: Event): void => {
      const isAway = !menu.current!.contains(event.target as Node);
      if (isAway || (event as KeyboardEvent).key === 'Escape') menu.current!.open = false;
    };
    const listening = new AbortController();
    for (const type of ['click', 'keyup']) addEventListener(type, dismiss, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return (
    <details class="menu" ref={menu}>
      <summary>
        Columns ({names.filter((name) => !hidden.has(name)).length} of {names.length})
      </summary>
      <div>
        <p>
          <button onClick={() => setHidden(new Set())}>All</button>{' '}
          <button onClick={() => setHidden(new Set(names.filter((name) => name !== DEFAULTS)))}>None</button>
        </p>
        {names.map((name) => (
          <Check
            key={name}
            label={columnTitle(name)}
            value={!hidden.has(name)}
            onChange={() => setHidden(toggled(hidden, name))}
          />
        ))}
      </div>
    </details>
  );
}
