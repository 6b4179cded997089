import type { VNode } from 'preact';
import { stringifyJson } from '../../formats/json.ts';
import { formatPath, type Path } from '../../formats/path.ts';
import type { CellAddress } from '../protocol.ts';
import { CellPanel } from './cell-panel.tsx';
import { AddKey, ChangeKey, NewEnvironment, NewLayer } from './forms.tsx';
import { columnTitle } from './words.ts';

export type Task =
  { kind: 'cell'; cell: CellAddress } | { kind: 'key'; path: Path } | { kind: 'add' | 'layer' | 'environment' };

const TITLES = { add: 'Add a key', layer: 'New layer', environment: 'New environment' };

export function Panel({
  task,
  setTask,
  close,
}: {
  task: Task;
  setTask: (task: Task) => void;
  close: () => void;
}): VNode {
  const path = task.kind === 'cell' ? task.cell.path : task.kind === 'key' ? task.path : [];
  return (
    <section
      key={stringifyJson(task)}
      class="panel"
      aria-labelledby="panel-title"
      onKeyDown={(event) => event.key === 'Escape' && close()}
    >
      <div class="title">
        <h2 id="panel-title">
          {task.kind === 'cell' || task.kind === 'key' ? formatPath(path) : TITLES[task.kind]}
          {task.kind === 'cell' && <span> in {columnTitle(task.cell.column)}</span>}
        </h2>
        <button aria-label="Close" onClick={close}>
          ×
        </button>
      </div>
      {task.kind === 'cell' && (
        <CellPanel cell={task.cell} request={task} openKey={() => setTask({ kind: 'key', path })} />
      )}
      {task.kind === 'key' && <ChangeKey path={path} />}
      {task.kind === 'add' && <AddKey />}
      {task.kind === 'layer' && <NewLayer />}
      {task.kind === 'environment' && <NewEnvironment />}
    </section>
  );
}
