// The fast YAML parser, set up to leave scalars, keys and merges to yaml-read.ts.
import { FAILSAFE_SCHEMA, loadAll, Type, YAMLException, type LoadOptions, type Schema } from 'js-yaml';
import { MAX_DEPTH, tooDeep } from './bounds.ts';
import type { Scalar } from './data.ts';
import { FormatError } from './format-error.ts';
import { positionAt } from './position.ts';
import { NO_BREAK_SPACE, syntaxError } from './slips.ts';
import { KubectlCheck, type ParserState } from './yaml-kubectl.ts';

/** js-yaml turns every key into a string. These prefixes carry what the key was through that. */
export const UNQUOTED_KEY = '\0unquoted\0';
export const DIGITS_KEY = '\0digits\0';
export const COLLECTION_KEY = '[object Object]';

/** A scalar whose spelling matters. */
export class Spelled {
  readonly source: string;
  readonly value: Scalar;

  constructor(source: string, value: Scalar) {
    this.source = source;
    this.value = value;
  }

  get [Symbol.toStringTag](): string {
    return 'Spelled';
  }

  toString(): string {
    return (this.value === this.source && this.source !== '<<' ? DIGITS_KEY : UNQUOTED_KEY) + this.source;
  }
}

/** A list. As a key it becomes COLLECTION_KEY, where an array would be joined into text. */
export class Sequence {
  readonly items: unknown[];

  constructor(items: unknown[]) {
    this.items = items;
  }
}

export function schemaFor(resolve: (source: string) => Scalar | undefined): Schema {
  let value: Scalar | undefined;
  const unquoted = new Type('!unquoted', {
    kind: 'scalar',
    resolve: (source: unknown) =>
      typeof source === 'string' && (value = source === '<<' ? source : resolve(source)) !== undefined,
    construct: (source: string) => new Spelled(source, value as Scalar),
  });
  const tagged = (name: string, ...types: string[]): Type => {
    const read = (source: string | null): unknown => resolve(source ?? 'null');
    return new Type(`tag:yaml.org,2002:${name}`, {
      kind: 'scalar',
      resolve: (source: string | null) => !isObjectLike(source) && types.includes(typeof read(source)),
      construct: read,
    });
  };
  const numbers = ['int', 'float'].map((name) => tagged(name, 'number', 'bigint'));
  const explicit = [...numbers, tagged('bool', 'boolean'), tagged('null', 'object')];
  return FAILSAFE_SCHEMA.extend({ implicit: [unquoted], explicit });
}

function isObjectLike(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}

function wrapResult(state: ParserState): void {
  const { result } = state;
  if (Array.isArray(result)) state.result = new Sequence(result);
  // Objects list integer-like keys first, and where a key stands beside `<<` matters.
  else if (typeof result === 'string' && result.charCodeAt(0) <= 0x39 && /^\d+$/.test(result)) {
    state.result = new Spelled(result, result);
  }
}

const LOOKS_LIKE_STRUCTURE = /^(?:-|[\w.-]+:)?\u00a0[\u00a0 ]*/;

/** With a no-break space for its indentation, or after its dash or colon, a line is valid YAML: it is text. */
function checkSpaces({ tag, result, input, position }: ParserState): void {
  const start = tag === '?' && typeof result === 'string' ? LOOKS_LIKE_STRUCTURE.exec(result)?.[0] : undefined;
  if (start === undefined) return;
  const at = input.lastIndexOf(start, position - start.length);
  if (/(?:^|[\r\n])[ -]*$/.test(input.slice(Math.max(0, at - 200), at)))
    throw new FormatError(NO_BREAK_SPACE, positionAt(input, at));
}

export function parseDocuments(text: string, schema: Schema, asKubectl: boolean): unknown[] {
  const check = asKubectl ? new KubectlCheck(text) : undefined;
  const hasNoBreakSpace = text.includes('\u00a0');
  const listener = (event: string, state: ParserState): void => {
    if (event === 'open') return check?.open(state);
    if (hasNoBreakSpace) checkSpaces(state);
    check?.close(state);
    wrapResult(state);
  };
  try {
    check?.start();
    const documents = loadAll(text, null, { schema, listener, maxDepth: 3 * MAX_DEPTH } as LoadOptions);
    check?.end();
    return documents;
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    if (error.reason.startsWith('nesting exceeded')) throw tooDeep();
    const { line, column } = error.mark;
    const lines = text.split(/\r\n?|\n/, line + 1);
    // A tab often shows only as bad indentation on the line after it.
    const tabbed = [line, line - 1].find((index) => /^ *\t\s*[^\s#]/.test(lines[index] ?? ''));
    if (tabbed !== undefined && !/^\s*[{[]/.test(text) && !error.reason.startsWith('duplicated')) {
      throw new FormatError('YAML cannot be indented with a tab; use spaces', { line: tabbed + 1, column: 1 });
    }
    const advice = ADVICE.find(([pattern]) => pattern.test(error.reason))?.[1];
    const position = { line: Math.min(line + 1, lines.length), column: column + 1 };
    if (advice && !error.reason.includes('flow collection')) throw new FormatError(advice, position);
    throw syntaxError(text, advice ?? GENERAL_ADVICE, position);
  }
}

// The library's own reasons can quote the input.
const ADVICE: [RegExp, string][] = [
  [/^duplicated mapping key/, 'duplicate key: this map already has it; keep one of the two'],
  [/^tab characters/, 'YAML cannot be indented with a tab; use spaces'],
  [/alias/, 'a value that starts with * is an alias, and no anchor above has this name; put text in quotes'],
  [/tag/, 'a value that starts with ! has a YAML tag, and this one is unknown or does not fit; put text in quotes'],
  [/quoted scalar/, 'a quote above is never closed; close it'],
  [/escape|hexadecimal/, 'a backslash in double quotes starts an escape; double it, or use single quotes'],
  [/flow collection/, 'a comma or a closing bracket is missing; inside [] or {}, a value with ${...} needs quotes'],
  [
    /non-printable|null byte|JSON character/,
    'the text holds a control character; remove it, or escape it in double quotes',
  ],
];
const GENERAL_ADVICE =
  'this is not valid YAML; check the indentation, and put quotes around a value that holds ": " or starts with a symbol';
