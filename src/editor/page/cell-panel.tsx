import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { DEFAULTS, type CellAddress, type Edit, type Source, type Story } from '../protocol.ts';
import { useAnswer } from './api.ts';
import { draftOf, valueOf, type Draft } from './draft.ts';
import { EditForm, ProblemList } from './edit-form.tsx';
import { EditingContext } from './editing.ts';
import { ValueControl } from './value-control.tsx';
import { columnTitle, display } from './words.ts';

interface Props {
  cell: CellAddress;
  /** A new one each time that the cell is chosen. */
  request: object;
  openKey: () => void;
}

export function CellPanel({ cell, request, openKey }: Props): VNode {
  const { overview } = useContext(EditingContext);
  const { data: story, error } = useAnswer('story', cell, overview.revision);
  // Until something is typed, the control follows the file.
  const [change, setChange] = useState<Draft | 'inherit'>();
  if (!story) return <p role="status">{error}</p>;

  const draft = typeof change === 'object' ? change : draftOf(story.draft);
  const { value, fault } = valueOf(draft);
  const typed: Edit | undefined = change && value !== undefined ? { kind: 'set', ...cell, value } : undefined;
  const edit: Edit | undefined = change === 'inherit' ? { kind: 'inherit', ...cell } : typed;
  const isOwn = story.own !== undefined;
  return (
    <>
      <pre class="final">{display(story.value)}</pre>
      {story.help.map((text) => (
        <p key={text} class="help">
          {text}
        </p>
      ))}
      <ProblemList problems={story.problems} />
      <History story={story} />
      <h3>{isOwn ? 'Change it' : `Override it in ${columnTitle(cell.column)}`}</h3>
      <EditForm edit={edit} fault={change && fault} focusOn={request} onSaved={() => setChange(undefined)}>
        {change === 'inherit' ? (
          <p>The value that is set here will be removed.</p>
        ) : (
          <ValueControl draft={draft} choices={story.choices} onChange={setChange} />
        )}
        <p class="links">
          {change ? (
            <LinkButton text="Discard" onClick={() => setChange(undefined)} />
          ) : (
            !isOwn && <LinkButton text="Set this same value here" onClick={() => setChange(draft)} />
          )}
          {isOwn && change !== 'inherit' && (cell.column !== DEFAULTS || story.overrode.length > 0) && (
            <LinkButton text="Go back to inherited" onClick={() => setChange('inherit')} />
          )}
          <LinkButton text="Rename or remove the key" onClick={openKey} />
        </p>
      </EditForm>
    </>
  );
}

function LinkButton({ text, onClick }: { text: string; onClick: () => void }): VNode {
  return (
    <button type="button" class="link" onClick={onClick}>
      {text}
    </button>
  );
}

function History({ story: { setBy, overrode, inputs } }: { story: Story }): VNode | null {
  if (!setBy) return null;
  return (
    <>
      <h3>Where it comes from</h3>
      <ol class="history">
        {[setBy, ...overrode].map((source, index) => (
          <li key={index} class={index > 0 ? 'overridden' : undefined}>
            <code>{display(source.value)}</code>
            <Origin verb={index > 0 ? 'overridden, from' : 'set by'} source={source} />
          </li>
        ))}
      </ol>
      {inputs.length > 0 && <h3>Placeholders</h3>}
      {inputs.map(({ placeholder, value, reads }, index) => (
        <div key={index} class="input">
          <code>
            {placeholder} → {display(value)}
          </code>
          {reads.map((read) => (
            <Origin key={read.name} verb={`${read.name} is ${display(read.value)}, from`} source={read} />
          ))}
        </div>
      ))}
    </>
  );
}

function Origin({ verb, source: { origin, location, cell } }: { verb: string; source: Source }): VNode {
  const { openCell } = useContext(EditingContext);
  return (
    <small>
      {verb} {cell?.path.length ? <LinkButton text={origin} onClick={() => openCell(cell)} /> : origin}
      {location && ` (${location})`}
    </small>
  );
}
