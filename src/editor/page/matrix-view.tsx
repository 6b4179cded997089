import type { VNode } from 'preact';
import { useContext, useEffect, useMemo, useState } from 'preact/hooks';
import { formatPath } from '../../formats/path.ts';
import { DEFAULTS } from '../protocol.ts';
import { EditingContext } from './editing.ts';
import { Check } from './fields.tsx';
import { Grid } from './grid.tsx';
import type { Task } from './panel.tsx';
import { differs, linesOf, matches } from './tree.ts';
import { columnTitle, count } from './words.ts';

const LEGEND = { here: 'set here', inherited: 'inherited', computed: 'computed', secret: 'secret', wrong: 'wrong' };

function toggled(set: ReadonlySet<string>, member: string): Set<string> {
  return new Set(set.has(member) ? [...set].filter((other) => other !== member) : [...set, member]);
}

export function MatrixView({ task, setTask }: { task?: Task; setTask: (task: Task) => void }): VNode {
  const { matrix } = useContext(EditingContext);
  const [search, setSearch] = useState('');
  const [onlyDiffering, setOnlyDiffering] = useState(false);
  const [hidden, setHidden] = useState<ReadonlySet<string>>(new Set());
  const [folded, setFolded] = useState<ReadonlySet<string>>(new Set());
  const names = matrix.columns.map(({ name }) => name);
  const columns = useMemo(() => names.flatMap((name, index) => (hidden.has(name) ? [] : index)), [matrix, hidden]);
  const rows = useMemo(() => {
    const wanted = search.trim().toLowerCase();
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
        <details class="menu">
          <summary>
            Columns ({columns.length} of {names.length})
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
        <button disabled={names.length === 0} onClick={() => setTask({ kind: 'add' })}>
          Add key
        </button>
        <span class="quiet">{count(rows.length, 'key')}</span>
        <ul class="legend" aria-label="Legend">
          {Object.entries(LEGEND).map(([mark, words]) => (
            <li key={mark} class={`cell ${mark}`}>
              {words}
            </li>
          ))}
        </ul>
      </div>
      {lines.length > 0 ? (
        <Grid {...{ lines, columns, selected, folded, setTask }} fold={(id) => setFolded(toggled(folded, id))} />
      ) : (
        <p class="empty">{matrix.rows.length > 0 ? 'No key matches.' : 'No values yet. Add a key, or see Problems.'}</p>
      )}
    </>
  );
}
