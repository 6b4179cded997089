import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { PROFILE_SHEET, type CellAddress, type Edit, type Overview } from '../protocol.ts';
import { call, useAnswer } from './api.ts';
import { EditingContext } from './editing.ts';
import { GraphView } from './graph.tsx';
import { Header, type View } from './header.tsx';
import { MatrixView } from './matrix-view.tsx';
import { Panel, type Task } from './panel.tsx';
import { useFolder } from './use-folder.ts';
import { CompareView, FilesView, ProblemsView } from './views.tsx';

const LEGEND = { here: 'set here', inherited: 'inherited', computed: 'computed', secret: 'secret', wrong: 'wrong' };

/** The chosen sheet is remembered while its file is broken, and comes back with it. */
function useSheet(overview?: Overview): { sheets: string[]; sheet: string; setChosen: (name: string) => void } {
  const [chosen, setChosen] = useState<string>();
  useEffect(() => setChosen((name) => name ?? overview?.largest), [overview]);
  const sheets = [...(overview?.layers.map(({ name }) => name) ?? []), PROFILE_SHEET];
  return { sheets, sheet: sheets.find((name) => name === chosen) ?? overview?.largest ?? PROFILE_SHEET, setChosen };
}

export function App(): VNode {
  const { status, notice, write, travel } = useFolder();
  const [view, setView] = useState<View>('Values');
  const [task, setTask] = useState<Task>();
  const revision = status?.revision ?? '';
  const { data: overview, error } = useAnswer('overview', status && {}, revision);
  const { sheets, sheet, setChosen } = useSheet(overview);
  const { data: matrix, error: matrixError } = useAnswer('matrix', overview && { sheet }, overview?.revision ?? '');

  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const isTyping = (event.target as Element).matches('input, textarea');
      if ((event.ctrlKey || event.metaKey) && event.key.toLowerCase() === 'z' && !isTyping)
        travel(event.shiftKey ? 'redo' : 'undo');
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  });
  if (!overview || !matrix)
    return <main class="empty">{error ?? matrixError ?? (notice || 'Reading the files…')}</main>;

  const openCell = (cell: CellAddress): void => {
    setChosen(cell.sheet);
    setView('Values');
    setTask({ kind: 'cell', cell });
  };
  const close = (): void => {
    setTask(undefined);
    document.getElementById('matrix')?.focus();
  };
  const save = async (edit: Edit, seen: string): Promise<void> => {
    await write(call('save', { ...edit, revision: seen }), 'Saved.');
    if (edit.kind === 'layer') setChosen(`${edit.namespace}/${edit.name}`);
    if (edit.kind === 'set' || edit.kind === 'inherit') document.getElementById('matrix')?.focus();
    else close();
  };
  const choose = (name: string): void => {
    setChosen(name);
    setTask(undefined);
  };

  return (
    <EditingContext.Provider value={{ overview: { ...overview, ...status }, matrix, openCell, save }}>
      <Header {...{ sheets, sheet, choose, view, setView, setTask, travel, status }} />
      <main>
        <div class="view">
          {view === 'Values' && <MatrixView key={matrix.sheet} task={task} setTask={setTask} />}
          {view === 'Files' && <FilesView />}
          {view === 'Compare' && <CompareView />}
          {view === 'Inheritance' && <GraphView />}
          {view === 'Problems' && <ProblemsView />}
        </div>
        {task && <Panel task={task} setTask={setTask} close={close} />}
      </main>
      <Footer notice={notice} />
    </EditingContext.Provider>
  );
}

function Footer({ notice }: { notice: string }): VNode {
  return (
    <footer>
      <ul class="legend" aria-label="Legend">
        {Object.entries(LEGEND).map(([mark, words]) => (
          <li key={mark} class={`cell ${mark}`}>
            {words}
          </li>
        ))}
      </ul>
      <span role="status">{notice}</span>
      <span>Arrows move · Enter edits · Esc goes back · Ctrl+Z undoes</span>
    </footer>
  );
}
