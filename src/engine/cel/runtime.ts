// The CEL library has no cost limit, matches with a backtracking engine, and drops some keys from map literals.
// All three are mended by wrapping its evaluator's `run`. That is not a documented interface, so tests guard it.
import type { ASTNode, Environment } from '@marcbachmann/cel-js';
import { BoundedCache } from '../bounded-cache.ts';
import { celLibrary } from '../libraries.ts';
import { LimitError, type Budget } from '../limits.ts';
import { compilePattern } from '../regex.ts';
import { checkSize } from '../values/value.ts';
import { FunctionError } from './convert.ts';
import { FUNCTIONS } from './functions.ts';

interface Evaluator {
  run: (node: ASTNode, context: unknown) => unknown;
}

/** Calls of `matches` are renamed to this, since a built-in function cannot be replaced. */
export const SAFE_MATCHES = 'matchesRE2';

/** Nodes whose result is only indexed or counted, so that the size of a list or map costs nothing. */
export const unweighed = new WeakSet<ASTNode>();

const PASSES_THROUGH = new Set(['?:', 'accuValue', 'accuPush', 'accuInc']);
const HAS_OWN_METHOD = /^(split\(|join\(|trim\(|base64\(bytes|toJson|toYaml|indent\(int)/;
const STEPS_PER_ERROR = 200;

const lengthOf = (value: unknown): number => (typeof value === 'string' || Array.isArray(value) ? value.length : 0);
const scanningCost = ([text]: unknown[]): number => lengthOf(text);
/** V8 searches in linear time only for parts of up to 250 characters. */
const searchingCost = ([text, part]: unknown[]): number =>
  lengthOf(text) * (1 / 8 + Math.max(0, lengthOf(part) - 250) / 200);
const parsingCost = ([text]: unknown[]): number => lengthOf(text) ** 2 / 100;

/** Built-in calls that can cost far more than the size of their operands, and so are paid for in advance. */
const ADVANCE_COSTS = new Map<string, (operands: unknown[]) => number>([
  ['lastIndexOf', ([text, part]) => (lengthOf(text) * lengthOf(part)) / 100],
  ['join', ([items, separator]) => (lengthOf(items) * lengthOf(separator)) / 16],
  ...['contains', 'indexOf', 'split', 'replace'].map((name) => [name, searchingCost] as const),
  ['toYaml', ([value]) => weigh(value) * 8],
  ['indent', (operands) => Math.max(...operands.map(lengthOf)) / 4],
  ['toJson', ([value]) => weigh(value) * 3],
  ...['camel', 'pascal', 'kebab', 'snake', 'constantCase', 'fromJson', 'urlEncode'].map(
    (name) => [name, scanningCost] as const,
  ),
  ...['int', 'uint', 'double', 'duration'].map((name) => [name, parsingCost] as const),
]);

let environment: Environment | undefined;
let budget: Budget;
/** CEL's `||` and `exists` swallow errors, and must not swallow this one. */
let passedLimit: LimitError | undefined;
/** Compiling is paid for once in each render, whether or not an earlier render left the pattern compiled. */
const paidPatterns = new WeakMap<Budget, BoundedCache<void>>();
/** Operands that were evaluated to price their call, and that the call has yet to ask for. */
const priced = new Map<ASTNode, unknown>();
const weights = new WeakMap<object, number>();

export function celEnvironment(): Environment {
  return (environment ??= createEnvironment());
}

export function metered(paying: Budget, evaluate: () => unknown): unknown {
  [budget, passedLimit] = [paying, undefined];
  let result: unknown;
  try {
    result = evaluate();
  } catch (error) {
    throw passedLimit ?? error;
  }
  if (passedLimit !== undefined) throw passedLimit as LimitError;
  return result;
}

function createEnvironment(): Environment {
  const created = new (celLibrary().Environment)({
    unlistedVariablesAreDyn: true,
    homogeneousAggregateLiterals: false,
    enableOptionalTypes: true,
  });
  const functions = { ...FUNCTIONS, [`${SAFE_MATCHES}(string, string): bool`]: matches };
  for (const [signature, handler] of Object.entries(functions)) {
    created.registerFunction(signature, handler as () => unknown);
    if (!HAS_OWN_METHOD.test(signature))
      created.registerFunction(signature.replace(/^(\w+)\((\w+)(?:, )?/, '$2.$1('), handler as () => unknown);
  }
  // A manifest cannot tell 2.0 from 2, so integers and doubles have to mix.
  const arithmetic = {
    '+': (a: number, b: number) => a + b,
    '-': (a: number, b: number) => a - b,
    '*': (a: number, b: number) => a * b,
    '/': (a: number, b: number) => a / b,
  };
  for (const [operator, apply] of Object.entries(arithmetic)) {
    for (const operands of [`int ${operator} double`, `double ${operator} int`]) {
      created.registerOperator(`${operands}: double`, (a, b) => apply(Number(a), Number(b)));
    }
  }
  let hooked = false;
  created.registerFunction('attachMeter(): bool', function (this: Evaluator) {
    if (!hooked) attachMeter(this);
    return (hooked = true);
  });
  created.evaluate('attachMeter()');
  return created;
}

function attachMeter(evaluator: Evaluator): void {
  const run = evaluator.run.bind(evaluator);
  evaluator.run = (node, context) => {
    if (passedLimit) throw passedLimit;
    if (priced.has(node)) return priced.get(node);
    let operands: ASTNode[] = [];
    try {
      if (node.op === 'call' || node.op === 'rcall') operands = payInAdvance(evaluator, node, context);
      const result = node.op === 'map' ? mapLiteral(evaluator, node.args, context) : run(node, context);
      budget.spend(
        PASSES_THROUGH.has(node.op) || (unweighed.has(node) && typeof result !== 'string') ? 1 : weigh(result),
      );
      return result;
    } catch (error) {
      noteFailure(error);
      throw error;
    } finally {
      for (const operand of operands) priced.delete(operand);
    }
  };
}

function noteFailure(error: unknown): void {
  try {
    if (error instanceof LimitError) throw error;
    budget.spend(STEPS_PER_ERROR);
  } catch (limit) {
    passedLimit ??= limit as LimitError;
  }
}

/** Returns the operands that it had to evaluate. */
function payInAdvance(
  evaluator: Evaluator,
  node: Extract<ASTNode, { op: 'call' | 'rcall' }>,
  context: unknown,
): ASTNode[] {
  const [name] = node.args;
  // Each use of a time zone builds a formatter.
  if (node.op === 'rcall' && name.startsWith('get') && node.args[2].length > 0) budget.spend(2000);
  const cost = ADVANCE_COSTS.get(name);
  if (!cost) return [];
  const operands = node.op === 'call' ? node.args[1] : [node.args[1], ...node.args[2]];
  const values = operands.map((operand) => evaluator.run(operand, context));
  budget.spend(cost(values));
  operands.forEach((operand, index) => priced.set(operand, values[index]));
  return operands;
}

function mapLiteral(evaluator: Evaluator, entries: [ASTNode, ASTNode][], context: unknown): Map<unknown, unknown> {
  const map = new Map(entries.map(([key, value]) => [evaluator.run(key, context), evaluator.run(value, context)]));
  if (map.size < entries.length) throw new FunctionError('a map has the same key twice');
  if ([...map.keys()].some((key) => typeof key === 'object'))
    throw new FunctionError('a map key must be a string, an integer or a boolean');
  return map;
}

/** The steps that it takes to read a value whole. A part that it holds twice counts twice. */
function weigh(value: unknown): number {
  if (typeof value === 'string' || value instanceof Uint8Array) {
    checkSize(value.length);
    return 1 + value.length / 16;
  }
  if (!(Array.isArray(value) || value instanceof Map)) return 1;
  let weight = weights.get(value);
  if (weight === undefined) {
    weight = 1;
    for (const child of value.values()) weight += weigh(child);
    weights.set(value, weight);
  }
  return weight;
}

function matches(text: string, pattern: string): boolean {
  let regex;
  if (!paidPatterns.has(budget)) paidPatterns.set(budget, new BoundedCache(100));
  try {
    paidPatterns.get(budget)!.get(pattern, () => {
      budget.spend(4000 + pattern.length * 100);
      budget.spend(compilePattern(pattern).programSize() * 10);
    });
    regex = compilePattern(pattern);
  } catch (error) {
    throw error instanceof LimitError ? error : new FunctionError('matches was given a pattern that is not valid RE2');
  }
  budget.spend(20 + regex.programSize() * (1 + text.length / 8));
  return regex.test(text);
}
