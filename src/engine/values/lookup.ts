import { didYouMean } from '../../api/near-name.ts';
import { formatPath, type Path } from '../../formats/path.ts';
import { HIDDEN_KEY, type Origin } from '../origin.ts';
import type { Value } from './value.ts';

export interface Missing {
  kind: 'missing';
  /** How many segments of the path were found. */
  depth: number;
  /** The value that has no such key, unless it is a map that was never resolved. */
  container: Value | undefined;
  siblings: ReadonlyMap<string, { origin: Origin }> | undefined;
}

export type Found = Value | Missing;

export function missing(depth: number, container: Value | undefined, siblings?: Missing['siblings']): Missing {
  const visible = container?.kind === 'map' && !container.secret ? container.entries : siblings;
  return { kind: 'missing', depth, container, siblings: visible };
}

/** Says why `path` leads nowhere, and what may have been meant. */
export function describeMissing(path: Path, { depth, container, siblings }: Missing, suggest: boolean): string {
  const segment = String(path[depth]);
  const parent = formatPath(path.slice(0, depth));
  if (container && container.kind !== 'map') {
    const isIndex = container.kind === 'list' && typeof path[depth] === 'number';
    return isIndex ? `${parent} has no item ${segment}. ` : `${parent} is not a map. `;
  }
  const names = suggest
    ? [...(siblings ?? [])].filter(([, child]) => child.origin.key !== HIDDEN_KEY).map(([key]) => key)
    : [];
  const subtracts = segment.includes('-') && (names.includes(segment.split('-')[0]!) || /^[a-z]-\d+$/.test(segment));
  const dotted = path.slice(depth).join('.');
  const advice = subtracts
    ? 'Subtraction needs spaces around the minus. '
    : names.includes(dotted)
      ? `For the key with dots in it, write ${parent || 'self'}[${JSON.stringify(dotted)}]. `
      : didYouMean(segment, names);
  return `${formatPath(path.slice(0, depth + 1))} is not set. ${advice}`;
}
