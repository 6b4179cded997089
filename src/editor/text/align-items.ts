import { diffLines } from '../../engine/diff.ts';
import type { Json } from '../../formats/data.ts';
import { canonicalJson } from '../../formats/json.ts';

export interface Alignment {
  /** The old and new index of each item that stays in its place, changed or not. There is always one. */
  kept: [before: number, after: number][];
  dropped: number[];
  /** By the old index of the item that they follow, which is -1 at the start. */
  inserted: Map<number, Json[]>;
}

/** Which items of a list are which after an edit. Neither list may be empty. */
export function alignItems(before: Json[], after: Json[]): Alignment {
  const changes = diffLines(before.map(canonicalJson).join('\n'), after.map(canonicalJson).join('\n'));
  const marked = new Set(changes.map(({ sign, line }) => `${sign}${line - 1}`));
  const { kept, dropped, inserted }: Alignment = { kept: [], dropped: [], inserted: new Map() };
  for (let old = 0, next = 0; old < before.length || next < after.length;) {
    const [isGone, isNew] = [marked.has(`-${old}`), marked.has(`+${next}`)];
    const previous = kept.at(-1)?.[0] ?? -1;
    if (isGone === isNew) kept.push([old++, next++]);
    else if (isGone) dropped.push(old++);
    else inserted.set(previous, [...(inserted.get(previous) ?? []), after[next++]!]);
  }
  return { kept, dropped, inserted };
}
