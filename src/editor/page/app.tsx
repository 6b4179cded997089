import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { PROFILE_SHEET, type CellAddress, type Edit } from '../protocol.ts';
import { call, useAnswer } from './api.ts';
import { EditingContext } from './editing.ts';
import { GraphView } from './graph.tsx';
import { Header, type View } from './header.tsx';
import { MatrixView } from './matrix-view.tsx';
import { Panel, type Task } from './panel.tsx';
import { useFolder } from './use-folder.ts';
import { CompareView, FilesView, ProblemsView } from './views.tsx';

export function App(): VNode {
  const { status, notice, write, travel } = useFolder();
  const [view, setView] = useState<View>('Values');
  const [chosen, setChosen] = useState<string>();
  const [task, setTask] = useState<Task>();
  const revision = status?.revision ?? '';
  const { data: overview, error } = useAnswer('overview', status && {}, revision);
  const sheets = [...(overview?.layers.map(({ name }) => name) ?? []), PROFILE_SHEET];
  const sheet = sheets.find((name) => name === chosen) ?? sheets[0]!;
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
      <footer>
        <span role="status">{notice}</span>
        <span>Arrows move · Enter edits · Esc goes back · Ctrl+Z undoes</span>
      </footer>
    </EditingContext.Provider>
  );
}
