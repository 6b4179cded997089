import type { EnvSpec } from '../../api/types.ts';
import { canonicalJson } from '../../formats/json.ts';
import type { Path } from '../../formats/path.ts';
import { changeCase } from '../key-case.ts';
import { clip, HIDDEN_KEY, showPath } from '../origin.ts';
import { hidesKey } from '../values/show.ts';
import { toJson, UNKNOWN_TEXT, type ListValue, type Value } from '../values/value.ts';
import { HALF_A_CHARACTER, leafForFile, UnwritableValue } from './unwritable.ts';

export interface Variable {
  content: string | Uint8Array;
  value: Value;
  /** With the keys that came from secret data hidden. */
  path: Path;
  /** Its name is computed from a secret value. */
  secretName: boolean;
}

/** One variable for each leaf under `root`, which stands at `from`. Faults go to `refuse`, and the rest goes on. */
export function flattenVariables(
  root: Value,
  from: Path,
  spec: EnvSpec,
  refuse: (fault: UnwritableValue) => void,
): Map<string, Variable> {
  const { prefix = '', separator = '_', keyCase = 'constant', lists = 'Join' } = spec;
  const variables = new Map<string, Variable>();

  const visit = (value: Value, name: string | undefined, path: Path, secretName: boolean): void => {
    const extend = (segment: string): string => (name === undefined ? segment : name + separator + segment);
    if (value.kind === 'map') {
      for (const [key, child] of value.entries) {
        visit(
          child,
          extend(changeCase(key, keyCase)),
          [...path, hidesKey(value, child) ? HIDDEN_KEY : key],
          secretName || value.secret,
        );
      }
    } else if (value.kind === 'list' && lists === 'Index') {
      value.items.forEach((item, index) => visit(item, extend(String(index)), [...path, index], secretName));
    } else add(prefix + name, { value, path, secretName });
  };

  const add = (name: string, leaf: Omit<Variable, 'content'>): void => {
    try {
      const other = variables.get(name);
      if (other) {
        const shown = [...leaf.path, ...other.path].includes(HIDDEN_KEY) ? 'variable' : `variable, ${clip(name)},`;
        throw new UnwritableValue(
          `becomes the same ${shown} as ${showPath(other.path)}. Rename one, or change separator or keyCase.`,
        );
      }
      const content = contentOf(leaf.value);
      if (typeof content === 'string' && !content.isWellFormed()) throw new UnwritableValue(HALF_A_CHARACTER);
      variables.set(name, { ...leaf, content });
    } catch (error) {
      if (!(error instanceof UnwritableValue)) throw error;
      refuse(new UnwritableValue(error.message, leaf.value, leaf.path));
    }
  };

  visit(root, root.kind === 'map' ? undefined : changeCase(String(from.at(-1)), keyCase), from, false);
  return variables;
}

function contentOf(value: Value): string | Uint8Array {
  if (value.kind === 'list') return joinList(value);
  if (value.kind !== 'scalar') return UNKNOWN_TEXT;
  if (value.value === null)
    throw new UnwritableValue('is null, which a variable cannot be. Use "", or remove it with {$delete: true}.');
  return value.value instanceof Uint8Array ? value.value : String(value.value);
}

function joinList(list: ListValue): string {
  if (list.items.some(({ kind }) => kind === 'map' || kind === 'list')) return canonicalJson(toJson(list, leafForFile));
  const items = list.items.map((item) => toJson(item, leafForFile) as string | number | null);
  if (items.includes(null)) throw new UnwritableValue('holds a null, which cannot be joined. Remove that item.');
  if (items.some((item) => String(item).includes(','))) {
    throw new UnwritableValue(
      'has an item that holds a comma, so it cannot be joined with commas. Use lists: Index, or toJson().',
    );
  }
  return items.join(',');
}
