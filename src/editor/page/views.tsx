import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { plural } from '../../api/plural.ts';
import { formatPath } from '../../formats/path.ts';
import { MARK } from '../protocol.ts';
import { useAnswer } from './api.ts';
import { ProblemList } from './edit-form.tsx';
import { EditingContext } from './editing.ts';
import { Choice } from './fields.tsx';
import { differs } from './tree.ts';
import { columnTitle, display } from './words.ts';

/** A menu of the columns. It starts at the one that `start` counts to among those that are rendered. */
function useColumn(label: string, start: number): [string, VNode] {
  const { columns } = useContext(EditingContext).matrix;
  const [chosen, setChosen] = useState<string>();
  const names = columns.map(({ name }) => name);
  const usual = columns.filter(({ namespaces }) => namespaces.length > 0).at(start) ?? columns.at(start);
  const column = names.find((name) => name === chosen) ?? usual?.name ?? '';
  return [column, <Choice label={label} value={column} options={names} title={columnTitle} onChange={setChosen} />];
}

export function FilesView(): VNode {
  const { matrix, overview } = useContext(EditingContext);
  const [column, menu] = useColumn('Environment', 0);
  const { data: files, error } = useAnswer('files', { sheet: matrix.sheet, column }, overview.revision);
  return (
    <>
      <div class="toolbar">{menu}</div>
      <section class="sheet" aria-label="Rendered files" tabIndex={0}>
        {error}
        {files?.length === 0 && <p class="empty">Nothing is written here: it has no outputs, or it has errors.</p>}
        {files?.map(({ object, name, text }) => (
          <figure key={`${object} ${name}`} class="file">
            <figcaption>
              <b>{name}</b> in {object}
            </figcaption>
            <pre>{text ?? '<secret>'}</pre>
          </figure>
        ))}
      </section>
    </>
  );
}

export function CompareView(): VNode {
  const { matrix, openCell } = useContext(EditingContext);
  const [[left, leftMenu], [right, rightMenu]] = [useColumn('Compare', 0), useColumn('with', -1)];
  const sides = [left, right].map((side) => matrix.columns.findIndex(({ name }) => name === side));
  const rows = matrix.rows.filter((row) => differs(row, sides));
  const secrets = matrix.rows.filter(({ cells }) => sides.every((side) => cells[side]![1] & MARK.secret)).length;
  return (
    <>
      <div class="toolbar">
        {leftMenu}
        {rightMenu}
        <span class="quiet">
          {plural(rows.length, 'difference')}
          {secrets > 0 && `; ${plural(secrets, 'secret value')} not compared`}
        </span>
      </div>
      <section class="sheet" aria-label="Differences" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th>Key</th>
              <th>{columnTitle(left)}</th>
              <th>{columnTitle(right)}</th>
            </tr>
          </thead>
          <tbody>
            {rows.map(({ path, values, cells }) => (
              <tr key={formatPath(path)}>
                <th scope="row">{formatPath(path)}</th>
                {[left, right].map((column, side) => (
                  <td key={side}>
                    <button class="link" onClick={() => openCell({ sheet: matrix.sheet, column, path })}>
                      {display(values[cells[sides[side]!]![0]])}
                    </button>
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </section>
    </>
  );
}

export function ProblemsView(): VNode {
  const { problems } = useContext(EditingContext).overview;
  return (
    <section class="sheet" aria-label="Problems" tabIndex={0}>
      {problems.length === 0 && <p class="empty">No problems in any layer or environment.</p>}
      <ProblemList problems={problems} />
    </section>
  );
}
