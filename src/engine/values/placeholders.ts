import type { SyntaxSpec } from '../../api/types.ts';
import { parsePath, type Path } from '../../formats/path.ts';
import { ExpressionError, ExpressionParser, skipString, type Expression } from '../cel/parse.ts';
import { LIMITS } from '../limits.ts';
import { clip } from '../origin.ts';

export type Syntax = Required<SyntaxSpec>;

export interface Placeholder {
  /** As written, with its delimiters. */
  text: string;
  syntax: Syntax;
  content: { path: Path } | Expression;
}

const LITERALS = new Set(['true', 'false', 'null']);

export function syntaxOf(spec: SyntaxSpec | undefined): Syntax {
  return { open: spec?.open ?? '${', close: spec?.close ?? '}', privatePrefix: spec?.privatePrefix ?? '_' };
}

export function foreignHint({ open }: Syntax): string {
  return `If it is meant for another program, write ${open[0]}${open} or choose other delimiters in spec.syntax.`;
}

export function pathsRead({ content }: Placeholder): Path[] {
  return 'path' in content ? [content.path] : content.references.map((reference) => reference.path);
}

/** Splits the strings of one resource into text and placeholders. Equal placeholders are parsed once. */
export class PlaceholderParser {
  readonly syntax: Syntax;
  readonly seen = new Map<string, Placeholder>();
  readonly expressions: ExpressionParser;
  private readonly failures = new Map<string, ExpressionError>();

  constructor(syntax: Syntax, expressions = new ExpressionParser()) {
    this.expressions = expressions;
    this.syntax = syntax;
  }

  /** Throws ExpressionError. */
  split(text: string): (string | Placeholder)[] {
    const { open, close } = this.syntax;
    const escape = open[0] + open;
    const parts: (string | Placeholder)[] = [];
    let literal = '';
    let cursor = 0;
    for (let at = text.indexOf(open); at >= 0; at = text.indexOf(open, cursor)) {
      const escapeAt = at > cursor && text[at - 1] === open[0] ? at - 1 : text.startsWith(escape, at) ? at : -1;
      if (escapeAt >= 0) {
        literal += text.slice(cursor, escapeAt) + open;
        cursor = escapeAt + escape.length;
        continue;
      }
      literal += text.slice(cursor, at);
      if (literal !== '') parts.push(literal);
      literal = '';
      cursor = this.findClose(text, at) + close.length;
      parts.push(this.placeholder(text.slice(at, cursor)));
    }
    literal += text.slice(cursor);
    if (literal !== '' || parts.length === 0) parts.push(literal);
    return parts;
  }

  private findClose(text: string, start: number): number {
    const { open, close } = this.syntax;
    let depth = 0;
    let inComment = false;
    for (let at = start + open.length; at < text.length; at++) {
      if (depth <= 0 && text.startsWith(close, at)) return at;
      const character = text[at]!;
      inComment = inComment ? character !== '\n' : text.startsWith('//', at);
      if (inComment) continue;
      if (character === '"' || character === "'") at = skipString(text, at) - 1;
      else if ('{[('.includes(character)) depth++;
      else if ('}])'.includes(character)) depth--;
    }
    throw new ExpressionError(
      `has ${clip(text.slice(start), 40)} with no closing ${close}. Close it. ${foreignHint(this.syntax)}`,
    );
  }

  private placeholder(text: string): Placeholder {
    let placeholder = this.seen.get(text);
    if (!placeholder) {
      placeholder = { text, syntax: this.syntax, content: this.parseContent(text) };
      this.seen.set(text, placeholder);
    }
    return placeholder;
  }

  private parseContent(text: string): Placeholder['content'] {
    const source = text.slice(this.syntax.open.length, -this.syntax.close.length).trim();
    if (source.length > LIMITS.expressionLength) {
      throw new ExpressionError(
        `has a placeholder of more than ${LIMITS.expressionLength} characters. Split it.`,
        true,
      );
    }
    const path = /^[A-Za-z_]/.test(source) && !LITERALS.has(source) ? parsePath(source) : undefined;
    if (path) return { path };
    if (this.failures.has(text)) throw this.failures.get(text)!;
    try {
      return this.expressions.parse(source);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      if (error.overLimit) throw new ExpressionError(`cannot be used: ${error.message}. Split it.`, true);
      const fix = /^[\p{L}\p{N}_.-]+$/u.test(source)
        ? 'Write an odd key in brackets, as in self["2fa"].'
        : 'Correct it.';
      const fault = `has ${clip(text)}, which is neither a path nor CEL: ${error.message}. ${fix} ${foreignHint(this.syntax)}`;
      throw this.failures.set(text, new ExpressionError(fault)).get(text)!;
    }
  }
}
