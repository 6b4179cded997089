import type { ProblemCode } from '../../api/problem.ts';
import { Budget, LimitError, LIMITS } from '../limits.ts';
import { clip, Report, showPath, valuePath, type Origin } from '../origin.ts';
import type { Node } from './node.ts';
import { unknown, type Value } from './value.ts';

/** The state that all scopes of one render share: problems, work done, and which placeholders are under way. */
export class Run {
  readonly report = new Report();
  readonly budget = new Budget();
  /** Whether any Secret was read. Until then no list can be secret. */
  hasSecrets = false;
  /** The value that was being computed last, which a LimitError is reported against. */
  current: Origin | undefined;

  private readonly resolved = new Map<Node, Value>();
  private readonly underWay: Node[] = [];
  /** Set during a probe. What fails in one is forgotten after it, so it can still be reported. */
  private probed: Map<Node, Value> | undefined;

  get isProbing(): boolean {
    return this.probed !== undefined;
  }

  fail(code: ProblemCode, origin: Origin, fault: string | (() => string)): Value {
    if (!this.probed) this.report.add(code, origin, fault);
    return unknown(origin);
  }

  /** Computes a node once, and reports a ring of placeholders instead of following it. */
  once<T extends Node>(node: T, compute: (node: T) => Value): Value {
    const known = this.resolved.get(node) ?? this.probed?.get(node);
    if (known) return known;
    if (this.underWay.includes(node)) return this.fail('ReferenceCycle', node.origin, () => this.describeRing(node));
    this.current = node.origin;
    if (this.underWay.length >= LIMITS.referenceChain) {
      throw new LimitError(
        `is reached through more than ${LIMITS.referenceChain} placeholders in a row. Shorten the chain.`,
      );
    }
    this.budget.spend(1 + this.underWay.length / 64);
    this.underWay.push(node);
    const value = compute(node);
    this.underWay.pop();
    (this.probed ?? this.resolved).set(node, value);
    return value;
  }

  /** Asks what a value would be, without reporting anything that is wrong with it. */
  probe<T>(question: () => T): T {
    if (this.probed) return question();
    this.probed = new Map();
    const answer = question();
    this.probed = undefined;
    return answer;
  }

  private describeRing(start: Node): string {
    const ring = [...this.underWay.slice(this.underWay.indexOf(start)), start];
    this.budget.spend(ring.length * 4);
    const names = ring.map((node) => showPath(valuePath(node.origin)));
    return `depends on itself: ${clip(names.join(' -> '), 2000)}. Give one of these a value that does not read the others.`;
  }
}
