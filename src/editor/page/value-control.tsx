import type { VNode } from 'preact';
import type { Json } from '../../formats/data.ts';
import { parseJson, stringifyJson } from '../../formats/json.ts';
import { draftOf, retyped, TYPES, valueOf, type Draft, type Type } from './draft.ts';
import { Check, Choice } from './fields.tsx';
import { TextControl } from './text-control.tsx';
import { display } from './words.ts';

interface Props {
  draft: Draft;
  onChange: (draft: Draft) => void;
}

export function ValueControl({ draft, choices, onChange }: Props & { choices?: Json[] }): VNode {
  const options = choices?.map(stringifyJson) ?? [];
  const current = stringifyJson(valueOf(draft).value);
  const OTHER = 'other';
  return (
    <>
      {options.length > 0 && (
        <Choice
          label="Allowed values"
          value={options.includes(current) ? current : OTHER}
          options={[...options, OTHER]}
          title={(option) => (option === OTHER ? 'Something else…' : display(parseJson(option)))}
          onChange={(option) => onChange(draftOf(option === OTHER ? '' : parseJson(option)))}
        />
      )}
      {!options.includes(current) && (
        <>
          {draft.type === 'list' ? (
            <List {...{ draft, onChange }} />
          ) : (
            <Single label="Value" {...{ draft, onChange }} />
          )}
          <Choice
            label="Type"
            value={draft.type}
            options={Object.keys(TYPES) as Type[]}
            title={(type) => TYPES[type]}
            onChange={(type) => onChange(retyped(draft, type))}
          />
        </>
      )}
    </>
  );
}

function Single({ label, draft, onChange }: Props & { label: string }): VNode {
  const setText = (text: string): void => onChange({ ...draft, text });
  if (draft.type !== 'boolean')
    return <TextControl label={label} text={draft.text} isNumber={draft.type === 'number'} onChange={setText} />;
  return <Choice label={label} value={draft.text} options={['true', 'false']} onChange={setText} />;
}

function List({ draft, onChange }: Props): VNode {
  const { items } = draft;
  const setItems = (next: Draft[]): void => onChange({ ...draft, items: next });
  const blank = items.at(-1)?.type === 'text' ? draftOf('') : (items.at(-1) ?? draftOf(''));
  return (
    <>
      {items.map((item, index) => (
        <div key={index} class="item">
          <Single label={`Item ${index + 1}`} draft={item} onChange={(next) => setItems(items.with(index, next))} />
          <button
            type="button"
            aria-label={`Move item ${index + 1} up`}
            disabled={index === 0}
            onClick={() => setItems(items.toSpliced(index - 1, 2, item, items[index - 1]!))}
          >
            ↑
          </button>
          <button
            type="button"
            aria-label={`Remove item ${index + 1}`}
            onClick={() => setItems(items.toSpliced(index, 1))}
          >
            ×
          </button>
        </div>
      ))}
      <p class="links">
        <button type="button" onClick={() => setItems([...items, blank])}>
          Add item
        </button>
        <Check
          label="Add these to the inherited list"
          value={draft.directive === '$append'}
          onChange={(appends) => onChange({ ...draft, directive: appends ? '$append' : undefined })}
        />
      </p>
    </>
  );
}
