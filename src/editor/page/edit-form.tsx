import type { ComponentChildren, VNode } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import { plural } from '../../api/plural.ts';
import { stringifyJson } from '../../formats/json.ts';
import { DEFAULTS, type Edit, type Effect, type Preview, type ShownProblem } from '../protocol.ts';
import { useAnswer } from './api.ts';
import { EditingContext } from './editing.ts';
import { columnTitle, display, sheetTitle } from './words.ts';

const TYPING_PAUSE_MS = 200;

interface Props {
  /** Missing until the form holds one. */
  edit?: Edit;
  fault?: string;
  /** The first control gets the focus whenever this changes. */
  focusOn?: object;
  onSaved?: () => void;
  children: ComponentChildren;
}

/** Any edit: its controls, what it would do, and the button that saves it once that is on show. */
export function EditForm({ edit, fault, focusOn, onSaved, children }: Props): VNode {
  const { overview, save } = useContext(EditingContext);
  const { data, error, fresh } = useAnswer('preview', edit, overview.revision, TYPING_PAUSE_MS);
  const [failure, setFailure] = useState<string>();
  const [isSaving, setSaving] = useState(false);
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => form.current!.querySelector<HTMLElement>('input, textarea, select')?.focus(), [focusOn]);

  const preview = edit && data;
  const isReady = fresh && !isSaving && !!preview && preview.files.length > 0;
  const submit = (event: Event): void => {
    event.preventDefault();
    if (!isReady) return;
    setSaving(true);
    setFailure(undefined);
    void save(edit, preview.revision)
      .then(onSaved, ({ message }: Error) => setFailure(message))
      .finally(() => setSaving(false));
  };
  const message = fault ?? error ?? failure;
  const breaks = preview?.problems.some(({ severity }) => severity === 'Error');
  return (
    <form ref={form} onSubmit={submit}>
      {children}
      <div aria-live="polite" aria-busy={!fresh}>
        {message && <p class="problem Error">{message}</p>}
        {preview && <Consequences preview={preview} />}
      </div>
      <div class="save">
        <button class={breaks ? 'primary risky' : 'primary'} disabled={!isReady}>
          {breaks ? 'Save with errors' : 'Save'}
        </button>
      </div>
    </form>
  );
}

/** Joins the columns that change in the same way. */
function alike(effects: Effect[]): Effect[] {
  const groups = new Map<string, Effect>();
  for (const { column, ...rest } of effects) {
    const key = stringifyJson(rest);
    const titles = [groups.get(key)?.column ?? [], columnTitle(column)];
    groups.set(key, { ...rest, column: titles.flat().join(', ') });
  }
  return [...groups.values()];
}

function Consequences({ preview: { files, effects, problems, solved } }: { preview: Preview }): VNode {
  const { matrix } = useContext(EditingContext);
  if (files.length === 0) return <p class="quiet">The file says this already.</p>;
  const environments = new Set(effects.map(({ column }) => column).filter((column) => column !== DEFAULTS));
  return (
    <>
      <ProblemList problems={problems} />
      {solved > 0 && problems.length === 0 && <p class="good">Solves {plural(solved, 'problem')}.</p>}
      <h3>
        {effects.length > 0 ? `Changes ${plural(environments.size, 'environment')}` : 'Changes no existing value'}
      </h3>
      <ul class="effects">
        {alike(effects).map(({ sheet, column, count: total, changes }) => (
          <li key={`${sheet} ${column}`}>
            <b>{column}</b> {sheet !== matrix.sheet && sheetTitle(sheet)}
            {changes.map(({ path, before, after }) => (
              <code key={path}>
                {path}: {display(before)} → {display(after)}
              </code>
            ))}
            {total > changes.length && <small>and {total - changes.length} more</small>}
          </li>
        ))}
      </ul>
      {files.map(({ name, lines }) => (
        <figure key={name} class="diff">
          <figcaption>{name}</figcaption>
          {lines.map(({ sign, line, text }) => (
            <code key={sign + line} class={sign === '+' ? 'added' : 'removed'}>
              {sign} {text}
            </code>
          ))}
        </figure>
      ))}
    </>
  );
}

export function ProblemList({ problems }: { problems: ShownProblem[] }): VNode {
  const { openCell } = useContext(EditingContext);
  return (
    <>
      {problems.map(({ code, severity, message, location, cell }, index) => (
        <p key={index} class={`problem ${severity}`}>
          <b>
            {severity}: {code}
          </b>{' '}
          {location}
          <br />
          {message}{' '}
          {cell && (
            <button class="link" onClick={() => openCell(cell)}>
              Open in {columnTitle(cell.column)}
            </button>
          )}
        </p>
      ))}
    </>
  );
}
