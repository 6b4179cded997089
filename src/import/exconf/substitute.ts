// exconf's text substitution, which gives what the imported layers have to render.
import { didYouMean } from '../../api/near-name.ts';
import { ImportError, type Where } from '../report.ts';

export type Table = ReadonlyMap<string, string>;

export interface Syntax {
  open: string;
  close: string;
  /** Lines that start with this are left alone. */
  comment: string;
}

export type Piece = string | { name: string; source: string; line: number };

const MAX_PASSES = 30;
const MAX_TEXT = 1024 * 1024;

export function setting(table: Table, name: string): string {
  const value = table.get(name);
  if (value) return value;
  throw new ImportError('MissingValue', `The setting ${name} is missing. Add it to exconf.yaml.`);
}

export function syntaxOf(table: Table): Syntax {
  return {
    open: setting(table, 'string_template_prefix'),
    close: setting(table, 'string_template_suffix'),
    comment: table.get('template_comment_line_begin') ?? '',
  };
}

export function parse(text: string, { open, close, comment }: Syntax): Piece[] {
  if (!text.includes(open)) return [text];
  return text.split(/(?<=\n)/).flatMap((line, index) => {
    if (comment !== '' && line.trimStart().startsWith(comment)) return line;
    return split(line, open, close).map((piece) =>
      typeof piece === 'string' ? piece : { ...piece, name: piece.name.trim(), line: index + 1 },
    );
  });
}

export function parseFileName(name: string, table: Table): Piece[] {
  return split(name, setting(table, 'file_name_template_prefix'), setting(table, 'file_name_template_suffix'));
}

function split(line: string, open: string, close: string): Piece[] {
  const pieces: Piece[] = [];
  let done = 0;
  for (let start = line.indexOf(open); start >= 0; start = line.indexOf(open, Math.max(done, start + open.length))) {
    const end = line.indexOf(close, start + open.length);
    if (end < 0) break;
    if (end === start + open.length) continue;
    const name = line.slice(start + open.length, end);
    pieces.push(line.slice(done, start), { name, source: open + name + close, line: 1 });
    done = end + close.length;
  }
  return [...pieces, line.slice(done)];
}

export interface Subject extends Where {
  /** The variable whose value this is. Unset for a template. */
  variable?: string;
  scope: string;
  ignoreMissing: boolean;
}

/** Substitutes again and again, until nothing is left to replace. */
export function substitute(text: string, table: Table, syntax: Syntax, subject: Subject): string {
  const { file, variable, scope } = subject;
  const what = variable === undefined ? 'the template' : `the variable ${variable}`;
  let current = text;
  for (let pass = 1; pass <= MAX_PASSES; pass++) {
    let [changed, size] = [false, 0];
    const pieces = parse(current, syntax).map((piece) => {
      if (typeof piece === 'string') return piece;
      const value = table.get(piece.name);
      if (value === undefined && !subject.ignoreMissing) {
        const advice =
          didYouMean(piece.name, table.keys()) ||
          'Define it, pass -x or --ignore-missing, or narrow the import with --service and -e.';
        const message = `For ${scope}, ${what} refers to ${piece.name}, which is not defined. ${advice}`;
        throw new ImportError('UnresolvedReference', message.trim(), { file, line: subject.line ?? piece.line });
      }
      if (piece.name === variable) throw cycle(what, subject);
      changed ||= value !== undefined;
      if ((size += value?.length ?? 0) > MAX_TEXT) {
        throw new ImportError('LimitExceeded', `For ${scope}, ${what} grows past 1 MiB. Look for a cycle.`, {
          file,
          line: subject.line,
        });
      }
      return value ?? piece.source;
    });
    if (!changed) return current;
    current = pieces.join('');
  }
  throw cycle(what, subject);
}

function cycle(what: string, { file, line }: Subject): ImportError {
  const message = `The references of ${what} form a cycle, or a chain of ${MAX_PASSES}. Give one of them a plain value.`;
  return new ImportError('ReferenceCycle', message, { file, line });
}
