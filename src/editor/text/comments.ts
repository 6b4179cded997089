import type { Located } from '../../formats/yaml-positions.ts';

/** The comment lines straight above a key, and the comment at the end of its line. */
export function commentAt(text: string, { keyRange, range, exact }: Located): string | undefined {
  if (!exact || !keyRange) return undefined;
  const lineStart = (offset: number): number => text.lastIndexOf('\n', offset - 1) + 1;
  const margin = text.slice(lineStart(keyRange[0]), keyRange[0]);
  const lines: string[] = [];
  for (let end = lineStart(keyRange[0]) - 1; end > 0 && margin.trim() === ''; end = lineStart(end) - 1) {
    const line = text.slice(lineStart(end), end);
    if (!line.startsWith(`${margin}#`)) break;
    lines.unshift(line.slice(margin.length + 1));
  }
  const isOneLine = !text.slice(keyRange[1], range[1]).includes('\n');
  const trailing = /:?,?(?: +[&|>]\S*)? +#(.*)/y;
  trailing.lastIndex = isOneLine ? range[1] : keyRange[1];
  lines.push(trailing.exec(text)?.[1] ?? '');
  return lines.join(' ').replace(/\s+/g, ' ').trim() || undefined;
}
