/** Replaces `start` to `end` of one text, on the way to another. Empty there only for whole new lines. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** Past this many pairs of tokens, the whole changed stretch is one edit. */
const MAX_PAIRS = 250_000;

/** A way to cut text into tokens. */
export interface Grain {
  token: RegExp;
  /** Matches two characters that belong to one token. */
  joined: RegExp;
}

/** Whole hosts and names, the words in them, and the pieces of words such as `prodDb2`. */
export const NAMES: Grain = { token: /[\p{L}\p{N}_.-]+|[^]/gu, joined: /^[\p{L}\p{N}_.-]{2}$/u };
export const WORDS: Grain = { token: /[\p{L}\p{N}]+|[^]/gu, joined: /^[\p{L}\p{N}]{2}$/u };
export const PIECES: Grain = {
  token: /\p{Lu}*\p{Ll}+|\p{Lu}+|\p{N}+|[^]/gu,
  joined: /^(?:\p{L}\p{Ll}|\p{Lu}{2}|\p{N}{2})$/u,
};

/** The edits that turn `from` into `to`. They never split a token. */
export function editsBetween(from: string, to: string, token: RegExp): Edit[] {
  if (from === to) return [];
  const [fromLines, toLines] = [from.split(/(?<=\n)/), to.split(/(?<=\n)/)];
  // Lines are paired first, so that a long text is compared only where it changed.
  const sameLines = fromLines.length === toLines.length ? [] : commonTokens(fromLines, toLines);
  const edits: Edit[] = [];
  let [i, j, offset] = [0, 0, 0];
  for (const [nextI, nextJ] of [...sameLines, [fromLines.length, toLines.length] as const]) {
    const [old, next] = [fromLines.slice(i, nextI), toLines.slice(j, nextJ)];
    const isInStep = old.length === next.length;
    for (const [index, part] of (isInStep ? old : [old.join('')]).entries()) {
      for (const edit of tokenEdits(part, isInStep ? (next[index] ?? '') : next.join(''), offset, token))
        edits.push(edit);
      offset += part.length;
    }
    offset += fromLines[nextI]?.length ?? 0;
    [i, j] = [nextI + 1, nextJ + 1];
  }
  return edits;
}

function tokenEdits(from: string, to: string, offset: number, token: RegExp): Edit[] {
  if (from === to) return [];
  const [a, b] = [from.match(token) ?? [], to.match(token) ?? []];
  const starts = [offset];
  for (const { length } of a) starts.push((starts.at(-1) ?? 0) + length);

  const ranges: [number, number, number, number][] = [];
  let [i, j] = [0, 0];
  for (const [nextI, nextJ] of [...commonTokens(a, b), [a.length, b.length] as const]) {
    if (nextI > i || nextJ > j) {
      // An insertion takes in a neighbouring token.
      const [left, right] = nextI > i ? [0, 0] : i > 0 ? [1, 0] : [0, Math.min(1, a.length)];
      const last = ranges.at(-1);
      if (last && last[1] >= i - left) [last[1], last[3]] = [nextI + right, nextJ + right];
      else ranges.push([i - left, nextI + right, j - left, nextJ + right]);
    }
    [i, j] = [nextI + 1, nextJ + 1];
  }
  return ranges.map(([start, end, first, last]) => ({
    start: starts[start] ?? 0,
    end: starts[end] ?? 0,
    text: b.slice(first, last).join(''),
  }));
}

/** The places of a longest common subsequence. */
function commonTokens(a: string[], b: string[]): (readonly [number, number])[] {
  let [head, tail] = [0, 0];
  const shortest = Math.min(a.length, b.length);
  while (head < shortest && a[head] === b[head]) head++;
  while (head + tail < shortest && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  const pairs = Array.from({ length: head }, (_, index) => [index, index] as const);

  const [rows, columns] = [a.length - head - tail, b.length - head - tail];
  if (rows * columns <= MAX_PAIRS) {
    const lengths = new Uint16Array((rows + 1) * (columns + 1));
    const at = (row: number, column: number): number => lengths[row * (columns + 1) + column] ?? 0;
    const equal = (row: number, column: number): boolean => a[head + row] === b[head + column];
    for (let row = rows - 1; row >= 0; row--) {
      for (let column = columns - 1; column >= 0; column--) {
        lengths[row * (columns + 1) + column] = equal(row, column)
          ? at(row + 1, column + 1) + 1
          : Math.max(at(row + 1, column), at(row, column + 1));
      }
    }
    for (let [row, column] = [0, 0]; row < rows && column < columns;) {
      if (equal(row, column)) pairs.push([head + row++, head + column++]);
      else if (at(row + 1, column) >= at(row, column + 1)) row++;
      else column++;
    }
  }
  for (let left = tail; left > 0; left--) pairs.push([a.length - left, b.length - left]);
  return pairs;
}

/** The places where `value` stands in `text` as whole tokens. */
export function occurrences(text: string, value: string, { joined }: Grain): number[] {
  const splitsToken = (at: number): boolean => joined.test(text.charAt(at - 1) + text.charAt(at));
  const places: number[] = [];
  for (let at = value === '' ? -1 : text.indexOf(value); at >= 0;) {
    const isWhole = !splitsToken(at) && !splitsToken(at + value.length);
    if (isWhole) places.push(at);
    at = text.indexOf(value, at + (isWhole ? value.length : 1));
  }
  return places;
}
