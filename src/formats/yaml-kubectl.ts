// What YAML 1.2 allows and kubectl, whose parser is older, refuses or reads differently.
import { FormatError } from './format-error.ts';
import { positionAt } from './position.ts';
import { NO_BREAK_SPACE } from './slips.ts';

/** What js-yaml shows its listener. */
export interface ParserState {
  input: string;
  position: number;
  kind: string | null;
  /** `?` for text without quotes. */
  tag?: string | null;
  anchor?: string | null;
  result: unknown;
}

const ANYWHERE: [RegExp, string][] = [
  [
    /[\x85\u2028\u2029]/,
    'kubectl takes this invisible character for a line break; remove it, or escape it in double quotes',
  ],
  [/[\x7f-\x9f\ufffe\uffff]/, 'the text holds a control character; remove it, or escape it in double quotes'],
  [/^---[ \t]*[^\s#]/m, 'kubectl allows only a comment after ---; move the rest to the next line, or indent this one'],
];
const FIRST_CONTENT = /^[ \t]*[^\s#]/m;
const SUSPECT_UNQUOTED = /^[:\u00a0]|\?|\u00a0$/;
const SUSPECT_TEXT = /\t|\\\/|\\(?:u|U0000)[dD][89a-fA-F]/;
const BEFORE_CONTENT = /(?:\s+|#.*|[&!]\S*)*/y;
const TAB_OPENS_BLOCK = /[|>][-+]?(?:[ \t].*)?[\r\n][ \r\n]*\t/y;
const TAB_AS_INDENT = /^(?!---)(?:[ -]*- *)?\t/gm;
const ESCAPE = /\\(?:(\/)|((?:u|U0000)[dD][89a-fA-F])|[^])/g;

/** Follows js-yaml through one text, and throws FormatError at the first such thing. */
export class KubectlCheck {
  private readonly text: string;
  private readonly isJson: boolean;
  /** Most files have no tab and no odd escape, and then the place of each node does not matter. */
  private readonly needsPlaces: boolean;
  private readonly opened: number[] = [];
  /** Scalars and brackets, inside which a tab is no fault. In order, and none inside another. */
  private readonly enclosed: [start: number, end: number][] = [];

  constructor(text: string) {
    this.text = text.startsWith('\uFEFF') ? text.slice(1) : text;
    // kubectl has another parser for JSON.
    this.isJson = /^\s*[{[]/.test(text);
    this.needsPlaces = !this.isJson && SUSPECT_TEXT.test(text);
  }

  start(): void {
    if (this.isJson) return;
    for (const [pattern, message] of ANYWHERE) {
      const at = this.text.search(pattern);
      if (at >= 0) throw this.error(message, at);
    }
    const first = this.text.search(FIRST_CONTENT);
    if (this.text[first] === '%') throw this.error('kubectl cannot read a %YAML or %TAG line; remove it', first);
  }

  open({ position }: ParserState): void {
    this.opened.push(position);
  }

  close(state: ParserState): void {
    const { result, anchor, position } = state;
    const opened = this.opened.pop()!;
    if (anchor && /[^\w-]/.test(anchor)) {
      const message = 'kubectl allows only letters, digits, - and _ in the name of an anchor; rename it';
      throw this.error(message, this.text.indexOf(`&${anchor}`, opened));
    }
    if (state.tag === '?' && typeof result === 'string' && SUSPECT_UNQUOTED.test(result))
      this.checkUnquoted(result, position);
    if (this.needsPlaces) this.checkNode(endOfMatch(BEFORE_CONTENT, this.text, opened), position, state.kind);
  }

  end(): void {
    if (!this.needsPlaces) return;
    let next = 0;
    for (const { index } of this.text.matchAll(TAB_AS_INDENT)) {
      while (next < this.enclosed.length && this.enclosed[next]![1] <= index) next++;
      if (index < (this.enclosed[next]?.[0] ?? Infinity))
        throw this.error('kubectl cannot read a tab at the start of a line or after a dash; use spaces', index);
    }
  }

  private checkUnquoted(value: string, end: number): void {
    const next = this.text.slice(end, end + 200).trimStart()[0] ?? '';
    const start = Math.max(0, this.text.lastIndexOf(value[0]!, end - value.length));
    // It looks like indentation or padding, and would become part of the key.
    if (next === ':' && value !== value.trim()) throw this.error(NO_BREAK_SPACE, start);
    if (/[,\]}]/.test(next) && /^:|\?/.test(value)) {
      const message =
        'inside [] or {}, kubectl cannot read a value that holds ? or starts with a colon; put it in quotes';
      throw this.error(message, start);
    }
  }

  private checkNode(start: number, end: number, kind: string | null): void {
    const first = this.text[start] ?? '';
    if (start >= end || (kind !== 'scalar' && !'[{'.includes(first))) return;
    if (first === '"') this.checkEscapes(start, end);
    const isBlock = first === '|' || first === '>';
    const afterTab = isBlock ? endOfMatch(TAB_OPENS_BLOCK, this.text, start) : 0;
    if (afterTab > 0) {
      const message = 'kubectl cannot read a block of text that starts with a tab; give its indentation, as in |2';
      throw this.error(message, afterTab - 1);
    }
    while ((this.enclosed.at(-1)?.[0] ?? -1) >= start) this.enclosed.pop();
    // The parser has read the indentation of the line after a block.
    this.enclosed.push([start, isBlock ? this.text.lastIndexOf('\n', end - 1) : end]);
  }

  private checkEscapes(start: number, end: number): void {
    for (const { 1: slash, 2: surrogate, index } of this.text.slice(start, end).matchAll(ESCAPE)) {
      if (slash) throw this.error('kubectl does not know the escape \\/; write / alone', start + index);
      if (surrogate) {
        const message = 'kubectl cannot read an escaped surrogate; write the character itself, or \\U and eight digits';
        throw this.error(message, start + index);
      }
    }
  }

  private error(message: string, offset: number): FormatError {
    return new FormatError(message, positionAt(this.text, offset));
  }
}

/** Zero where the sticky pattern does not match. */
function endOfMatch(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  pattern.test(text);
  return pattern.lastIndex;
}
