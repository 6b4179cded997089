import type { LabelSelector, NamespaceSet, StringMap } from '../../api/types.ts';
import { getKey } from '../../formats/data.ts';

export interface NamespaceInfo {
  name: string;
  labels: StringMap;
  annotations: StringMap;
  /** Offline only: it is named somewhere but has no manifest, so its labels and annotations are unknown. */
  assumed?: boolean;
  terminating?: boolean;
}

export function assumedNamespace(name: string): NamespaceInfo {
  return { name, labels: { 'kubernetes.io/metadata.name': name }, annotations: {}, assumed: true };
}

export function matchesSelector(
  { matchLabels = {}, matchExpressions = [] }: LabelSelector,
  labels: StringMap | undefined,
): boolean {
  for (const key of Object.keys(matchLabels)) if (getKey(labels, key) !== matchLabels[key]) return false;
  return matchExpressions.every(({ key, operator, values = [] }) => {
    const value = getKey(labels, key);
    const holds =
      operator === 'In' || operator === 'NotIn' ? value !== undefined && values.includes(value) : value !== undefined;
    return holds === (operator === 'In' || operator === 'Exists');
  });
}

const nameSets = new WeakMap<string[], Set<string>>();

export function namesNamespace(set: NamespaceSet | undefined, name: string): boolean {
  if (!set?.names) return false;
  if (!nameSets.has(set.names)) nameSets.set(set.names, new Set(set.names));
  return nameSets.get(set.names)!.has(name);
}

/** An omitted set selects nothing. */
export function selects(set: NamespaceSet | undefined, namespace: NamespaceInfo): boolean {
  return (
    namesNamespace(set, namespace.name) ||
    (set?.selector !== undefined && matchesSelector(set.selector, namespace.labels))
  );
}

export function selectsAnything(set: NamespaceSet | undefined): boolean {
  return set?.selector !== undefined || (set?.names?.length ?? 0) > 0;
}
