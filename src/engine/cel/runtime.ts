// The CEL library has no cost limit, matches with a backtracking engine, drops some keys from map literals, and answers
// some calls wrongly. Wrapping its evaluator's `run` mends these. That is not a documented interface, so tests guard it.
import type { ASTNode, Environment } from '@marcbachmann/cel-js';
import { BoundedCache } from '../bounded-cache.ts';
import { celLibrary } from '../libraries.ts';
import { LimitError, type Budget } from '../limits.ts';
import { compilePattern } from '../regex.ts';
import { ADVANCE_COSTS, weigh } from './costs.ts';
import { FunctionError } from './function-error.ts';
import { FUNCTIONS } from './functions.ts';
import { addMissingOverloads, CORRECTIONS } from './standard.ts';

export interface Evaluator {
  run: (node: ASTNode, context: unknown) => unknown;
}

/** Calls of `matches` are renamed to this, since a built-in function cannot be replaced. */
export const SAFE_MATCHES = 'matchesRE2';

/** Nodes whose result is only indexed or counted, so that the size of a list or map costs nothing. */
export const unweighed = new WeakSet<ASTNode>();

const PASSES_THROUGH = new Set(['?:', 'accuValue', 'accuPush', 'accuInc']);
const HAS_OWN_METHOD = /^(split\(|join\(|trim\(|base64\(bytes|toJson|toYaml|indent\(int)/;
const STEPS_PER_ERROR = 200;

let environment: Environment | undefined;
let budget: Budget;
/** CEL's `||` and `exists` swallow errors, and must not swallow this one. */
let passedLimit: LimitError | undefined;
/** Compiling is paid for once in each render, whether or not an earlier render left the pattern compiled. */
const paidPatterns = new WeakMap<Budget, BoundedCache<void>>();
/** Operands that were evaluated to price or correct their call, and that the library has yet to ask for. */
const evaluated = new Map<ASTNode, unknown>();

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
  addMissingOverloads(created);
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
  const compute = (node: ASTNode, context: unknown): unknown => {
    if (node.op === 'map') return mapLiteral(evaluator, node.args, context);
    if (node.op !== 'call' && node.op !== 'rcall') return run(node, context);
    const [cost, correct] = [ADVANCE_COSTS.get(node.args[0]), CORRECTIONS.get(node.args[0])];
    if (!cost && !correct) return run(node, context);

    const operands = node.op === 'call' ? node.args[1] : [node.args[1], ...node.args[2]];
    const values = operands.map((operand) => evaluator.run(operand, context));
    budget.spend(cost?.(values) ?? 0);
    operands.forEach((operand, index) => evaluated.set(operand, values[index]));
    try {
      return correct?.(values) ?? run(node, context);
    } finally {
      for (const operand of operands) evaluated.delete(operand);
    }
  };
  evaluator.run = (node, context) => {
    if (passedLimit) throw passedLimit;
    if (evaluated.has(node)) return evaluated.get(node);
    try {
      const result = compute(node, context);
      budget.spend(
        PASSES_THROUGH.has(node.op) || (unweighed.has(node) && typeof result !== 'string') ? 1 : weigh(result),
      );
      return result;
    } catch (error) {
      noteFailure(error);
      throw error;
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

function mapLiteral(evaluator: Evaluator, entries: [ASTNode, ASTNode][], context: unknown): Map<unknown, unknown> {
  const map = new Map(entries.map(([key, value]) => [evaluator.run(key, context), evaluator.run(value, context)]));
  if (map.size < entries.length) throw new FunctionError('a map has the same key twice');
  if ([...map.keys()].some((key) => typeof key === 'object'))
    throw new FunctionError('a map key must be a string, an integer or a boolean');
  return map;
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
