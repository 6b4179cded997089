/** A place in a tree: map keys and list indexes. Written `a.b[0].c`, with `a["b.c"]` for an odd key. */
export type Path = readonly (string | number)[];

const PLAIN_KEY = /^[A-Za-z_][\w-]*$/;
const FIRST_SEGMENT = /([A-Za-z_][\w-]*)/y;
const NEXT_SEGMENT = /\.(\w[\w-]*)|\[(\d{1,9})\]|\[("(?:[^"\\]|\\.)*")\]|\['([^'\\]*)'\]/y;

export function formatPath(path: Path): string {
  let text = '';
  for (const segment of path) {
    if (typeof segment === 'number') text += `[${segment}]`;
    else if (!PLAIN_KEY.test(segment)) text += `[${JSON.stringify(segment)}]`;
    else text += text === '' ? segment : `.${segment}`;
  }
  return text;
}

/** Returns undefined for text that is not a path. The empty text is the root. */
export function parsePath(text: string): Path | undefined {
  FIRST_SEGMENT.lastIndex = 0;
  const first = FIRST_SEGMENT.exec(text)?.[0];
  if (first === undefined && text.startsWith('.')) return undefined;
  const path: (string | number)[] = first === undefined ? [] : [first];
  for (let at = first?.length ?? 0; at < text.length; at = NEXT_SEGMENT.lastIndex) {
    NEXT_SEGMENT.lastIndex = at;
    const match = NEXT_SEGMENT.exec(text);
    const segment = match ? segmentOf(match) : undefined;
    if (segment === undefined) return undefined;
    path.push(segment);
  }
  return path;
}

function segmentOf([, key, index, doubleQuoted, singleQuoted]: RegExpExecArray): string | number | undefined {
  if (index !== undefined) return Number(index);
  if (doubleQuoted === undefined) return key ?? singleQuoted;
  try {
    return JSON.parse(doubleQuoted) as string;
  } catch {
    return undefined;
  }
}

export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.length <= path.length && prefix.every((segment, index) => segment === path[index]);
}
