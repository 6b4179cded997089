import { FormatError } from './format-error.ts';
import type { Position } from './position.ts';

export const NO_BREAK_SPACE = 'this line has a no-break space, as text copied from a web page may; use ordinary spaces';

const SLIPS: [RegExp, string][] = [
  [/^```/, 'this line is a Markdown code fence; remove it'],
  [/^(?:<{7}|={7}|>{7})/, 'this line marks a merge conflict; resolve it'],
  [/^\s*(?:\/\/|\/\*)/, 'this kind of comment is not allowed here; remove it'],
  [/\u00a0/, NO_BREAK_SPACE],
];

/** A parser often stops some way after the cause, and knows nothing of causes that come from copying and pasting. */
export function syntaxError(text: string, advice: string, { line, column }: Position): FormatError {
  const lines = text.split('\n', line);
  for (const number of [line, line - 1, line - 2]) {
    const slip = SLIPS.find(([pattern]) => pattern.test(lines[number - 1] ?? ''));
    if (slip) return new FormatError(slip[1], { line: number, column: 1 });
  }
  return new FormatError(advice, { line, column });
}
