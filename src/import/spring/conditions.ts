// Spring's profile expressions: `prod`, `!prod`, `prod & (eu | us)`, and commas between alternatives.
import { ImportError, type Where } from '../report.ts';

export interface Condition {
  /** Every profile that it mentions. */
  names: string[];
  holds(active: readonly string[]): boolean;
}

type Test = Condition['holds'];

const OPERATOR = /^[!&|(),]$/;
const MAX_TOKENS = 1000;

export function parseCondition(text: string, where: Where): Condition {
  const tokens = [...(text.match(/[!&|(),]|[^\s!&|(),]+/g) ?? [])];
  const names = tokens.filter((token) => !OPERATOR.test(token));
  const malformed = (): ImportError =>
    new ImportError('InvalidSource', 'This is not a profile expression. Write it like prod & (eu | us).', where);
  const take = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;

  const operand = (): Test => {
    const token = tokens.shift();
    if (token === '!') {
      const negated = operand();
      return (active) => !negated(active);
    }
    if (token !== undefined && !OPERATOR.test(token)) return (active) => active.includes(token);
    const inner = token === '(' && chain();
    if (!inner || !take(')')) throw malformed();
    return inner;
  };
  // Spring refuses to mix & and | without parentheses.
  const chain = (): Test => {
    const tests = [operand()];
    const operator = tokens[0] === '&' ? '&' : '|';
    while (take(operator)) tests.push(operand());
    return (active) => tests[operator === '&' ? 'every' : 'some']((test) => test(active));
  };

  if (tokens.length > MAX_TOKENS || text.includes('${')) throw malformed();
  const alternatives = [chain()];
  while (take(',')) alternatives.push(chain());
  if (tokens.length > 0) throw malformed();
  return { names, holds: (active) => alternatives.some((test) => test(active)) };
}
