import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { parsePath, type Path } from '../../formats/path.ts';
import type { Edit } from '../protocol.ts';
import { draftOf, valueOf } from './draft.ts';
import { EditForm } from './edit-form.tsx';
import { EditingContext } from './editing.ts';
import { Check, Choice, Field } from './fields.tsx';
import { ValueControl } from './value-control.tsx';
import { columnTitle } from './words.ts';

const orNothing = (name: string): string => name || 'nothing';

export function AddKey(): VNode {
  const { sheet, columns } = useContext(EditingContext).matrix;
  const [key, setKey] = useState('');
  const [column, setColumn] = useState(columns[0]!.name);
  const [draft, setDraft] = useState(draftOf(''));
  const path = parsePath(key.trim());
  const { value, fault } = valueOf(draft);
  const isKey = path?.every((step) => typeof step === 'string');
  const edit: Edit | undefined =
    isKey && path?.length && value !== undefined ? { kind: 'add', sheet, column, path, value } : undefined;
  return (
    <EditForm edit={edit} fault={isKey ? fault : 'Write the key like db.pool, or labels["a.b"] if it holds a dot.'}>
      <Field label="Key, such as db.pool" value={key} onChange={setKey} />
      <ValueControl draft={draft} onChange={setDraft} />
      <Choice
        label="Add it to"
        value={column}
        options={columns.map(({ name }) => name)}
        title={columnTitle}
        onChange={setColumn}
      />
    </EditForm>
  );
}

export function ChangeKey({ path }: { path: Path }): VNode {
  const { sheet, columns } = useContext(EditingContext).matrix;
  const [name, setName] = useState(String(path.at(-1)));
  const [removes, setRemoves] = useState(false);
  const cell = { sheet, column: columns[0]!.name, path };
  const renaming: Edit | undefined = name && name !== path.at(-1) ? { kind: 'rename', ...cell, name } : undefined;
  return (
    <EditForm edit={removes ? { kind: 'remove', ...cell } : renaming}>
      {!removes && <Field label="Name" value={name} onChange={setName} />}
      <Check label="Remove it from every environment" value={removes} onChange={setRemoves} />
    </EditForm>
  );
}

export function NewLayer(): VNode {
  const names = useContext(EditingContext).overview.layers.map(({ name }) => name);
  const namespace = names[0]?.split('/')[0] ?? 'default';
  const [layer, setLayer] = useState({ name: '', namespace, base: '', everywhere: true });
  const set = (field: keyof typeof layer) => (value: string | boolean) => setLayer({ ...layer, [field]: value });
  return (
    <EditForm edit={layer.name && layer.namespace ? { kind: 'layer', ...layer } : undefined}>
      <Field label="Name" value={layer.name} onChange={set('name')} />
      <Field label="Namespace" value={layer.namespace} onChange={set('namespace')} />
      <Choice label="Extends" value={layer.base} options={['', ...names]} title={orNothing} onChange={set('base')} />
      <Check
        label="Deliver to every environment that admits it"
        value={layer.everywhere}
        onChange={set('everywhere')}
      />
    </EditForm>
  );
}

export function NewEnvironment(): VNode {
  const names = useContext(EditingContext).overview.environments.map(({ name }) => name);
  const [profile, setProfile] = useState({ name: '', parent: '', namespace: '', layersFrom: '' });
  const set = (field: keyof typeof profile) => (value: string) => setProfile({ ...profile, [field]: value });
  return (
    <EditForm edit={profile.name ? { kind: 'environment', ...profile } : undefined}>
      <Field label="Name" value={profile.name} onChange={set('name')} />
      <Choice
        label="Inherits"
        value={profile.parent}
        options={['', ...names]}
        title={orNothing}
        onChange={set('parent')}
      />
      <Field label="Namespace where it lives (optional)" value={profile.namespace} onChange={set('namespace')} />
      <Field
        label="Namespace whose layers may write there (optional)"
        value={profile.layersFrom}
        onChange={set('layersFrom')}
      />
    </EditForm>
  );
}
