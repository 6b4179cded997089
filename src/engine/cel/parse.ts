import type { ASTNode, ParseResult } from '@marcbachmann/cel-js';
import { didYouMean } from '../../api/near-name.ts';
import type { Path } from '../../formats/path.ts';
import { LIMITS } from '../limits.ts';
import { clip } from '../origin.ts';
import { FUNCTION_NAMES } from './functions.ts';
import { widenHas } from './presence.ts';
import { celEnvironment, SAFE_MATCHES, unweighed } from './runtime.ts';

export class ExpressionError extends Error {
  readonly overLimit: boolean;

  constructor(message: string, overLimit = false) {
    super(message);
    this.overLimit = overLimit;
  }
}

/** A value that an expression reads. A computed index reads all of its parent. */
export interface Reference {
  path: Path;
  /** Only `has()` looks at it. */
  presenceOnly: boolean;
  start: number;
  end: number;
}

export interface Expression {
  source: string;
  references: Reference[];
  program: ParseResult;
}

/** Put before every variable's name, so that keys such as `type` and `list` do not meet CEL's own names. */
export const VARIABLE_MARK = '$';

/** A syntax error takes as long as this many sound expressions. */
const COST_OF_FAILURE = 4;

const LOOPS = new Set(['all', 'exists', 'exists_one', 'map', 'filter']);
const LIBRARY_CALLS = new Set(['cel.bind', 'optional.of', 'optional.none']);
const RESERVED_WORD =
  /^(as|break|const|continue|else|for|function|if|import|let|loop|package|namespace|return|var|void|while|__proto__|prototype)$/;
const WORD_OR_NUMBER = /\d[\w.]*(?:(?<=[eE])[-+]\d+)?|[A-Za-z_]\w*(?:-\w+)*/y;

/** The index just after the CEL string that opens at `start`, or the text's length if it never closes. */
export function skipString(text: string, start: number): number {
  const quote = text.startsWith(text[start]!.repeat(3), start) ? text[start]!.repeat(3) : text[start]!;
  const raw = /(?:^|\W)[bB]?[rR]$/.test(text.slice(Math.max(0, start - 3), start));
  for (let at = start + quote.length; at < text.length; at++) {
    if (text.startsWith(quote, at)) return at + quote.length;
    if (text[at] === '\\' && !raw) at++;
  }
  return text.length;
}

/** A quote in a comment opens no string. */
function endOfToken(source: string, at: number): number {
  if (source.startsWith('//', at)) return source.indexOf('\n', at) + 1 || source.length;
  return `"'`.includes(source[at]!) ? skipString(source, at) : at + 1;
}

/** Respells keys that CEL would not take for names, such as `max-age`, letter for letter. Positions stay the same. */
function disguiseKeys(source: string): string {
  let result = '';
  while (result.length < source.length) {
    const at = result.length;
    WORD_OR_NUMBER.lastIndex = at;
    const word = WORD_OR_NUMBER.exec(source)?.[0];
    if (word === undefined) result += source.slice(at, endOfToken(source, at));
    else if (RESERVED_WORD.test(word)) result += word.toUpperCase();
    else result += /^\d/.test(word) ? word : word.replaceAll('-', '_');
  }
  return result;
}

/** Parses the expressions of one resource, up to a bound on their number and their total length. */
export class ExpressionParser {
  private left: number = LIMITS.expressions;
  private bytesLeft: number = LIMITS.expressionBytes;
  private refusal: ExpressionError | undefined;

  /** Throws ExpressionError. Its message may quote the expression, which is the author's own text. */
  parse(source: string): Expression {
    this.left--;
    this.bytesLeft -= source.length;
    if (this.left < 0 || this.bytesLeft < 0) {
      const bounds = `${LIMITS.expressions} different expressions, or ${LIMITS.expressionBytes >> 10} KiB of them`;
      throw (this.refusal ??= new ExpressionError(`the resource has more than ${bounds}`, true));
    }
    try {
      return parseExpression(source);
    } catch (error) {
      this.left -= COST_OF_FAILURE;
      throw error;
    }
  }
}

/** The meter sees only nodes that have a parent. */
const inCall = (source: string): string => `dyn(${source}\n)`;

function parseExpression(source: string): Expression {
  try {
    const disguised = disguiseKeys(source);
    // Parsed bare first, for its own syntax errors.
    celEnvironment().parse(disguised);
    const program = celEnvironment().parse(inCall(disguised));
    const walker = new Walker(inCall(source));
    walker.visit(program.ast, new Set());
    const { error } = program.check();
    if (error) throw error;
    return { source, references: walker.references, program };
  } catch (error) {
    if (error instanceof RangeError) throw new ExpressionError('it is nested too deeply', true);
    const { code, summary = (error as Error).message } = error as { code?: string; summary?: string };
    const called = /no matching overload for '(\w+)\(/.exec(summary)?.[1];
    const near = called && !FUNCTION_NAMES.includes(called) ? didYouMean(called, FUNCTION_NAMES).trim() : '';
    // The library has no name for the type of an item of an empty literal.
    const cause = summary.replace(/'?\bundefined\b'?/g, 'no value');
    const advice = cause.startsWith('Ternary branches') ? 'put dyn() around one to mix types' : near;
    throw new ExpressionError(clip(cause, 200) + (advice && ` (${advice})`), code === 'limit_exceeded');
  }
}

type Bound = ReadonlySet<string>;
type Access = Extract<ASTNode, { op: '.' | '.?' | '[]' | '[?]' }>;

const isAccess = (node: ASTNode): node is Access => ['.', '.?', '[]', '[?]'].includes(node.op);

/** Finds the references, and gives disguised keys their real names back. */
class Walker {
  readonly references: Reference[] = [];
  private readonly source: string;

  constructor(source: string) {
    this.source = source;
  }

  visit(node: ASTNode, bound: Bound, presenceOnly = false): void {
    if (node.op === 'id' || isAccess(node)) {
      const chain = this.chain(node, bound);
      if (chain) this.references.push({ ...chain, presenceOnly });
    } else if (node.op === 'call' && node.args[0] === 'has' && node.args[1].length === 1) {
      this.visit(node.args[1][0]!, bound, true);
      widenHas(node, node.args[1][0]!);
    } else if (node.op === 'call' || node.op === 'rcall') this.call(node, bound);
    else if (node.op !== 'value') this.visitAll(node.args, bound);
    else if (node.args instanceof Uint8Array && /\P{ASCII}/u.test(this.source.slice(node.start, node.end)))
      // The library would keep only the low byte of each character.
      throw new Error("b'...' takes only ASCII here; write bytes('...')");
  }

  private visitAll(nodes: ASTNode | ASTNode[] | ASTNode[][], bound: Bound): void {
    if (Array.isArray(nodes)) for (const child of nodes) this.visitAll(child, bound);
    else this.visit(nodes, bound);
  }

  /** The path that a run of accesses spells, as long as it is fixed and starts at a variable. */
  private chain(node: ASTNode, bound: Bound): Omit<Reference, 'presenceOnly'> | undefined {
    if (node.op === 'id') {
      if (bound.has(node.args)) return undefined;
      const name = this.source.slice(node.start, node.end);
      Object.assign(node, { args: VARIABLE_MARK + name });
      return { path: [name], start: node.start, end: node.end };
    }
    if (!isAccess(node)) return void this.visit(node, bound);
    unweighed.add(node.args[0]);
    const parent = this.chain(node.args[0], bound);
    const segment = this.segment(node, bound);
    if (parent && segment !== undefined) return { ...parent, path: [...parent.path, segment], end: node.end };
    if (parent) this.references.push({ ...parent, presenceOnly: false });
    return undefined;
  }

  private segment(node: Access, bound: Bound): string | number | undefined {
    if (node.op === '.' || node.op === '.?')
      return (node.args[1] = this.source.slice(node.end - node.args[1].length, node.end));
    const index = node.args[1];
    if (index.op === 'value' && typeof index.args === 'string') return index.args;
    if (index.op === 'value' && typeof index.args === 'bigint' && index.args < 1e9) return Number(index.args);
    return void this.visit(index, bound);
  }

  private call(node: Extract<ASTNode, { op: 'call' | 'rcall' }>, bound: Bound): void {
    const [name] = node.args;
    const [receiver, operands] = node.op === 'call' ? [undefined, node.args[1]] : [node.args[1], node.args[2]];
    if (name === 'matches') node.args[0] = SAFE_MATCHES;
    if (name === 'size') unweighed.add(receiver ?? operands[0] ?? node);
    const library = receiver?.op === 'id' && LIBRARY_CALLS.has(`${receiver.args}.${name}`);
    if (receiver && !library) this.visit(receiver, bound);

    const [first] = operands;
    const binds =
      receiver && first?.op === 'id' && operands.length > 1 && (LOOPS.has(name) || (library && name === 'bind'));
    if (!binds) return operands.forEach((operand) => this.visit(operand, bound));
    const inner = new Set([...bound, first.args]);
    operands.slice(1).forEach((operand, index) => this.visit(operand, library && index === 0 ? bound : inner));
  }
}
