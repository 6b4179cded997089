import type { VNode } from 'preact';
import { useId } from 'preact/hooks';

interface Props<T> {
  label: string;
  value: T;
  onChange: (value: T) => void;
}

export function Field({ label, value, onChange }: Props<string>): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      <input value={value} spellcheck={false} onInput={(event) => onChange(event.currentTarget.value)} />
    </label>
  );
}

export function Check({ label, value, onChange }: Props<boolean>): VNode {
  return (
    <label class="check">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

export function Choice<T extends string>(props: Props<T> & { options: T[]; title?: (option: T) => string }): VNode {
  const { label, value, onChange, options, title = String } = props;
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value as T)}>
        {options.map((option) => (
          <option key={option} value={option}>
            {title(option)}
          </option>
        ))}
      </select>
    </div>
  );
}
