import type { OutputSpec } from '../../api/types.ts';
import type { Path } from '../../formats/path.ts';
import { HIDDEN_KEY } from '../origin.ts';
import { hidesKey } from '../values/show.ts';
import { holdsSecret, mapValue, type Value } from '../values/value.ts';

/** The part of a value that an output takes. A map that the choice leaves empty is dropped, unless it is the root. */
export function selectValue(value: Value, select: OutputSpec['select'], isRoot = true): Value | undefined {
  if (select === undefined || select === 'All') return value;
  if (value.kind !== 'map' || value.secret || (!value.holdsSecret && select === 'Plain')) {
    return holdsSecret(value) === (select === 'Secret') ? value : undefined;
  }
  const entries = new Map<string, Value>();
  for (const [key, child] of value.entries) {
    const selected = selectValue(child, select, false);
    if (selected) entries.set(key, selected);
  }
  return entries.size > 0 || isRoot ? mapValue(entries, value.origin) : undefined;
}

export function* secretsIn(value: Value, path: Path): Generator<[Value, Path]> {
  if (value.secret) yield [value, path];
  else if (value.kind === 'map' && value.holdsSecret) {
    for (const [key, child] of value.entries)
      yield* secretsIn(child, [...path, hidesKey(value, child) ? HIDDEN_KEY : key]);
  }
}
