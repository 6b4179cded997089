// The library's has() takes only names joined by dots. CEL also allows has(routes[0].name) and has(fromJson(text).id).
import type { ASTNode } from '@marcbachmann/cel-js';
import type { Evaluator } from './runtime.ts';

interface Checker {
  check(node: ASTNode, context: unknown): unknown;
  getType(name: string): unknown;
}

const isDotted = (node: ASTNode): boolean =>
  node.op === 'id' || ((node.op === '.' || node.op === '.?') && isDotted(node.args[0]));

function keyOf(node: ASTNode): unknown {
  if (node.op === '.') return node.args[1];
  return node.op === '[]' && node.args[1].op === 'value' ? node.args[1].args : undefined;
}

/** Gives a call of has() a macro of our own, where the library's would refuse `operand`. */
export function widenHas(call: ASTNode, operand: ASTNode): void {
  const key = keyOf(operand);
  if (typeof key !== 'string') throw new Error('has() takes a key of a map, as in has(self.key) or has(a["b.c"])');
  if (isDotted(operand)) return;
  const [owner] = operand.args as [ASTNode];
  (call as unknown as { setMeta(name: string, value: unknown): void }).setMeta('macro', {
    typeCheck(checker: Checker, _: unknown, context: unknown) {
      checker.check(owner, context);
      return checker.getType('bool');
    },
    evaluate(evaluator: Evaluator, _: unknown, context: unknown) {
      const map = evaluator.run(owner, context);
      return map instanceof Map && map.has(key);
    },
  });
}
