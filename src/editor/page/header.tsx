import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { Status } from '../protocol.ts';
import { EditingContext } from './editing.ts';
import { Choice } from './fields.tsx';
import type { Task } from './panel.tsx';
import { sheetTitle } from './words.ts';

const VIEWS = ['Values', 'Files', 'Compare', 'Inheritance', 'Problems'] as const;
export type View = (typeof VIEWS)[number];

interface Props {
  sheets: string[];
  sheet: string;
  choose: (sheet: string) => void;
  view: View;
  setView: (view: View) => void;
  setTask: (task: Task | undefined) => void;
  travel: (way: 'undo' | 'redo') => void;
  status?: Status;
}

export function Header({ sheets, sheet, choose, view, setView, setTask, travel, status }: Props): VNode {
  const { folder, problems } = useContext(EditingContext).overview;
  const show = (name: View): void => {
    setView(name);
    setTask(undefined);
  };
  return (
    <header>
      <h1>
        Laminate <span>{folder}</span>
      </h1>
      <Choice label="Layer" value={sheet} options={sheets} title={sheetTitle} onChange={choose} />
      <nav aria-label="Views">
        {VIEWS.map((name) => (
          <button key={name} aria-current={name === view ? 'page' : undefined} onClick={() => show(name)}>
            {name}
            {name === 'Problems' && <b class={problems.length > 0 ? 'badge bad' : 'badge'}>{problems.length}</b>}
          </button>
        ))}
      </nav>
      <div class="actions">
        <button onClick={() => setTask({ kind: 'layer' })}>New layer</button>
        <button onClick={() => setTask({ kind: 'environment' })}>New environment</button>
        <button disabled={!status?.undo} title={status?.undo} onClick={() => travel('undo')}>
          Undo
        </button>
        <button disabled={!status?.redo} title={status?.redo} onClick={() => travel('redo')}>
          Redo
        </button>
      </div>
    </header>
  );
}
