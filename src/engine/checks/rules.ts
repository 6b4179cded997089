import type { ResourceRef } from '../../api/problem.ts';
import type { RuleSpec } from '../../api/types.ts';
import type { Path } from '../../formats/path.ts';
import { evaluateExpression, type Lookup } from '../cel/evaluate.ts';
import { ExpressionError, type Expression, type ExpressionParser } from '../cel/parse.ts';
import { clip, fieldOrigin, problemAt, type Origin, type Report } from '../origin.ts';
import { describeMissing } from '../values/lookup.ts';
import type { Scope } from '../values/scope.ts';

export interface CompiledRule {
  spec: RuleSpec;
  origin: Origin;
  rule: Expression;
  when: Expression | undefined;
}

export function compileRules(
  specs: RuleSpec[] | undefined,
  owner: ResourceRef,
  parser: ExpressionParser,
  report: Report,
): CompiledRule[] {
  return (specs ?? []).flatMap((spec, index) => {
    const origin = fieldOrigin(owner, 'rules', index);
    try {
      return {
        spec,
        origin,
        rule: parser.parse(spec.rule),
        when: spec.when === undefined ? undefined : parser.parse(spec.when),
      };
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      const fault = error.overLimit
        ? `cannot be used: ${error.message}. Split it.`
        : `is not valid CEL: ${error.message}. Write it as a bare expression, such as db.pool <= 100.`;
      report.add(error.overLimit ? 'LimitExceeded' : 'InvalidExpression', origin, fault);
      return [];
    }
  });
}

/** `profile` is what that name means in the rule, if not the same as in `scope`. */
export function checkRule({ spec, origin, rule, when }: CompiledRule, scope: Scope, profile?: Scope): void {
  const lookup: Lookup = (path, presenceOnly) => scope.operand(path, presenceOnly, profile);
  const decide = (expression: Expression): boolean | undefined | { cause: string } => {
    const outcome = evaluateExpression(expression, lookup, origin, scope.run);
    if (outcome.kind === 'unknown') return undefined;
    if (outcome.kind === 'unresolved')
      return { cause: describeMissing(outcome.path, outcome.found, scope.run.report.wantsSuggestions) };
    if (outcome.kind === 'failure') return { cause: `${outcome.cause}. ` };
    return outcome.kind === 'scalar' && typeof outcome.value === 'boolean'
      ? outcome.value
      : { cause: 'its result is not true or false. ' };
  };
  const applies = when ? decide(when) : true;
  const verdict = applies === true ? decide(rule) : applies === false ? true : applies;
  if (verdict === true || verdict === undefined) return;

  const severity = spec.severity ?? 'Error';
  const text = clip((applies === true ? rule : when!).source, 200);
  if (verdict !== false) {
    const fault = `(${text}) cannot be evaluated: ${verdict.cause}If it should apply only sometimes, guard it with "when", such as has(self.key).`;
    return void scope.run.report.problems.push({ ...problemAt('RuleViolation', origin, fault), severity });
  }
  const culprit = culpritOf(rule, lookup);
  const breach = `${spec.message ? `${spec.message.replace(/\.$/, '')}. ` : ''}Change the values so that ${text} holds.`;
  const problem = culprit
    ? problemAt('RuleViolation', culprit.origin, `breaks ${origin.section.label}: ${breach}`, culprit.path)
    : problemAt('RuleViolation', origin, `is broken: ${breach}`);
  scope.run.report.problems.push({ ...problem, severity });
}

/** Of the layer's values that the rule reads, one that overrides a default is the likeliest cause. */
function culpritOf(rule: Expression, lookup: Lookup): { origin: Origin; path: Path } | undefined {
  const read = rule.references.flatMap(({ path }) => {
    const own = path[0] === 'self' ? path.slice(1) : path;
    const found = own.length === 0 || path[0] === 'profile' || path[0] === 'ctx' ? undefined : lookup(path, false);
    return found && found.kind !== 'missing' ? { origin: found.origin, path: own } : [];
  });
  return read.find(({ origin }) => origin.section.place?.field[1] !== 'defaults') ?? read[0];
}
