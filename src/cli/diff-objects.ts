// Compares ConfigMaps and Secrets, going into each file that can be parsed.
import { isUtf8 } from 'node:buffer';
import { diffValues } from '../engine/diff.ts';
import { UNKNOWN_TEXT, type RenderedObject } from '../engine/index.ts';
import { getKey, type Json } from '../formats/data.ts';
import { FormatError, formatOfFileName, readFormat, type Format } from '../formats/index.ts';
import { formatPath } from '../formats/path.ts';
import type { Comparison, Difference } from './diff-output.ts';

export interface Placed extends Omit<RenderedObject, 'restart'> {
  environment: string | undefined;
  /** For the files whose names do not tell. */
  formats?: Record<string, Format | undefined>;
  /** It may or may not exist: the user is not allowed to look. */
  unreadable?: boolean;
}

type Content = string | Uint8Array | undefined;

export function kindOfChange(before: unknown, after: unknown): Difference['change'] {
  return before === undefined ? 'added' : after === undefined ? 'removed' : 'changed';
}

export function differencesOf(subject: string, before: Json | undefined, after: Json | undefined): Difference[] {
  return diffValues(before, after).map(({ path, ...sides }) => ({
    subject,
    path: formatPath(path),
    change: kindOfChange(sides.before, sides.after),
    ...sides,
  }));
}

export function comparisonFor(
  comparisons: Map<string, Comparison>,
  environment: string | undefined,
  namespace: string,
): Comparison {
  const title = environment === undefined ? namespace : `${environment}/${namespace}`;
  if (!comparisons.has(title)) comparisons.set(title, { title, environment, namespace, differences: [] });
  return comparisons.get(title)!;
}

/** One comparison for each environment and namespace, by title. */
export function compareObjects(before: Placed[], after: Placed[], reveal: boolean): Map<string, Comparison> {
  const index = (objects: Placed[]): Map<string, Placed> =>
    new Map(objects.map((each) => [[each.environment, each.namespace, each.kind, each.name].join(' '), each]));
  const [old, next] = [index(before), index(after)];
  const comparisons = new Map<string, Comparison>();
  for (const key of [...new Set([...old.keys(), ...next.keys()])].sort()) {
    const { environment, namespace } = (next.get(key) ?? old.get(key))!;
    const comparison = comparisonFor(comparisons, environment, namespace);
    comparison.differences = comparison.differences.concat(compareObject(old.get(key), next.get(key), reveal));
  }
  return comparisons;
}

function compareObject(before: Placed | undefined, after: Placed | undefined, reveal: boolean): Difference[] {
  const { kind, name, formats } = (after ?? before)!;
  const subject = `${kind} ${name}`;
  if (before?.unreadable) return [{ subject, path: '', change: 'unknown' }];
  const metadata = (side: Placed | undefined): Json => ({
    metadata: { labels: side?.labels ?? {}, annotations: side?.annotations ?? {} },
    ...(side?.type && { type: side.type }),
  });
  const keys = [...new Set([...(before?.data.keys() ?? []), ...(after?.data.keys() ?? [])])].sort();
  const inData = keys.flatMap((key): Difference[] => {
    const [old, next] = [before?.data.get(key), after?.data.get(key)];
    if (old !== undefined && next !== undefined && Buffer.from(old).equals(Buffer.from(next))) return [];
    const change = kindOfChange(old, next);
    const isUnknown = next === undefined || (old !== undefined && String(next).includes(UNKNOWN_TEXT));
    if (after?.incomplete && before?.incomplete === false && isUnknown)
      return [{ subject, path: key, change: 'unknown' }];
    // The keys inside a file may be secret too.
    if (kind === 'Secret' && !reveal) return [{ subject, path: key, change, masked: true }];
    return compareContent(subject, key, getKey(formats, key) ?? formatOfFileName(key), old, next);
  });
  const whole: Difference[] = before && after ? [] : [{ subject, path: '', change: kindOfChange(before, after) }];
  return [...whole, ...differencesOf(subject, metadata(before), metadata(after)), ...inData];
}

function compareContent(
  subject: string,
  key: string,
  format: Format | undefined,
  old: Content,
  next: Content,
): Difference[] {
  const change = kindOfChange(old, next);
  if ([old, next].some((content) => typeof content === 'object' && !isUtf8(content)))
    return [{ subject, path: key, change }];
  const [before, after] = [old, next].map((content) =>
    content === undefined ? undefined : Buffer.from(content).toString(),
  );
  try {
    const parse = (text: string | undefined): Json | undefined =>
      format && text !== undefined ? readFormat(format, text) : undefined;
    const byKey = format === 'text' ? [] : differencesOf(`${subject}, ${key}`, parse(before), parse(after));
    if (byKey.length > 0) return byKey;
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
  }
  return [
    { subject, path: key, change, ...(before !== undefined && { before }), ...(after !== undefined && { after }) },
  ];
}
