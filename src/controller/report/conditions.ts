import { groupProblems, isError, type Problem, type ProblemCode } from '../../api/problem.ts';
import type { Condition, ProfileStatus } from '../../api/types.ts';
import { clip } from '../../engine/origin.ts';

export interface Verdict {
  reason: string;
  message: string;
  /** `working` ends by itself. `paused` does not, but is nobody's mistake. */
  state: 'ready' | 'working' | 'paused';
}

/** These end when something else arrives, so Argo CD and Flux should keep waiting. Any other error needs an edit. */
const AWAITS_INPUT: ProblemCode[] = [
  'SourceNotFound',
  'LayerNotFound',
  'ProfileNotFound',
  'NoEnvironment',
  'TargetNotAllowed',
  'WriteFailed',
];
/** These say nothing against the configuration itself. */
const ABOUT_DELIVERY: ProblemCode[] = ['Conflict', 'WriteFailed', 'RevisionNotFound'];
const LISTED_PROBLEMS = 20;

type CommonStatus = Pick<ProfileStatus, 'observedGeneration' | 'conditions' | 'problems' | 'problemCount'>;

/** `verdict` is what Ready says when there is no error. */
export function commonStatus(
  generation: number,
  found: Problem[],
  verdict: Verdict,
  before: Condition[] = [],
): CommonStatus {
  const problems = groupProblems(found);
  const errors = problems.filter(isError);
  const condition = (type: string, holds: boolean, reason: string, message: string): Condition => {
    const status = holds ? 'True' : 'False';
    const earlier = before.find((each) => each.type === type && each.status === status);
    const lastTransitionTime = earlier?.lastTransitionTime ?? timestamp();
    return { type, status, reason, message: clip(message, 2500), lastTransitionTime, observedGeneration: generation };
  };
  const because = (type: string, holds: boolean, problem: Problem): Condition => {
    const where = problem.namespace ?? problem.environment;
    const more = errors.length > 1 ? ` (${errors.length - 1} more in status.problems)` : '';
    return condition(type, holds, problem.code, `${where ? `[${where}] ` : ''}${problem.message}${more}`);
  };

  const [first] = errors;
  const invalid = errors.find(({ code }) => !ABOUT_DELIVERY.includes(code));
  const stalled = errors.find(({ code }) => !AWAITS_INPUT.includes(code));
  const conditions = [
    first
      ? because('Ready', false, first)
      : condition('Ready', verdict.state === 'ready', verdict.reason, verdict.message),
    invalid ? because('Valid', false, invalid) : condition('Valid', true, 'Valid', 'No errors in the configuration.'),
  ];
  if (stalled) conditions.push(because('Stalled', true, stalled));
  else if (first) conditions.push(because('Reconciling', true, first));
  else if (verdict.state === 'working')
    conditions.push(condition('Reconciling', true, verdict.reason, verdict.message));

  const listed = problems
    .slice(0, LISTED_PROBLEMS)
    .map(({ code, severity, message, path, origin, environment, namespace }) => ({
      code,
      severity,
      message: clip(message, 2500),
      path,
      origin,
      environment,
      namespace,
    }));
  return {
    observedGeneration: generation,
    conditions,
    problems: listed.length > 0 ? listed : undefined,
    problemCount: problems.length,
  };
}

/** The present, in the whole seconds that Kubernetes keeps. */
export const timestamp = (): string => new Date().toISOString().replace(/\.\d+Z$/, 'Z');
