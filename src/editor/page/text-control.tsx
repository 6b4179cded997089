import type { VNode } from 'preact';
import { useContext, useId, useMemo, useRef, useState } from 'preact/hooks';
import { formatPath } from '../../formats/path.ts';
import { EditingContext } from './editing.ts';

const MOST_SUGGESTIONS = 8;

interface Props {
  label: string;
  text: string;
  isNumber: boolean;
  onChange: (text: string) => void;
}

/** Completes names inside a placeholder. Enter saves, and Shift+Enter starts a new line. */
export function TextControl({ label, text, isNumber, onChange }: Props): VNode {
  const { rows, syntax } = useContext(EditingContext).matrix;
  const names = useMemo(() => [...rows.map(({ path }) => formatPath(path)), ...syntax.names], [rows]);
  const [id, element] = [useId(), useRef<HTMLTextAreaElement>(null)];
  const [caret, setCaret] = useState(0);
  const [active, setActive] = useState(0);

  const [before, after] = [text.slice(0, caret), text.slice(caret)];
  const opened = before.lastIndexOf(syntax.open);
  const inside = before.slice(opened + syntax.open.length);
  const word = opened < 0 || inside.includes(syntax.close) ? undefined : /[\w.-]*$/.exec(inside)![0];
  const found = word === undefined ? [] : names.filter((name) => name.toLowerCase().includes(word.toLowerCase()));
  const suggestions = found
    .sort((a, b) => Number(b.startsWith(word!)) - Number(a.startsWith(word!)))
    .slice(0, MOST_SUGGESTIONS);

  const complete = (name: string): void => {
    const isClosed = after.split(syntax.open)[0]!.includes(syntax.close);
    const ending = isClosed || name.endsWith('(') || inside !== word ? '' : syntax.close;
    element.current!.setRangeText(name + ending, caret - word!.length, caret, 'end');
    setCaret(name.endsWith('(') ? element.current!.selectionStart : 0);
    onChange(element.current!.value);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { length } = suggestions;
    const step = { ArrowDown: 1, ArrowUp: length - 1 }[event.key];
    const isEnter = event.key === 'Enter' && !event.shiftKey && !event.isComposing;
    if (length > 0 && step !== undefined) setActive((active + step) % length);
    else if (length > 0 && isEnter) complete(suggestions[active % length]!);
    else if (length > 0 && event.key === 'Escape') setCaret(0);
    else if (isEnter && (event.ctrlKey || !text.includes('\n'))) element.current!.form!.requestSubmit();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  return (
    <div class="field">
      <label for={id}>{label}</label>
      <textarea
        id={id}
        ref={element}
        value={text}
        rows={Math.min(14, Math.max(text.split('\n').length, Math.ceil(text.length / 44)))}
        spellcheck={false}
        inputMode={isNumber ? 'decimal' : 'text'}
        aria-autocomplete="list"
        aria-controls={suggestions.length > 0 ? `${id}-list` : undefined}
        aria-activedescendant={suggestions.length > 0 ? `${id}-${active}` : undefined}
        onKeyDown={onKeyDown}
        onBlur={() => setCaret(0)}
        onInput={({ currentTarget }) => {
          setCaret(currentTarget.selectionStart);
          setActive(0);
          onChange(currentTarget.value);
        }}
      />
      {suggestions.length > 0 && (
        <ul id={`${id}-list`} role="listbox" aria-label="Names" onMouseDown={(event) => event.preventDefault()}>
          {suggestions.map((name, index) => (
            <li
              key={name}
              id={`${id}-${index}`}
              role="option"
              aria-selected={index === active}
              onClick={() => complete(name)}
            >
              {name}
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
