import type { Path } from '../formats/path.ts';

export const PROBLEM_CODES = [
  'UndeclaredKey',
  'TypeMismatch',
  'MissingValue',
  'BareNull',
  'UnresolvedReference',
  'ReferenceCycle',
  'InheritanceCycle',
  'InvalidExpression',
  'InvalidDirective',
  'InvalidSchema',
  'SchemaViolation',
  'RuleViolation',
  'SecretLeak',
  'LayerNotFound',
  'ProfileNotFound',
  'SourceNotFound',
  'InvalidSource',
  'NoEnvironment',
  'AmbiguousEnvironment',
  'UnknownEnvironment',
  'TargetNotAllowed',
  'InvalidOutput',
  'Conflict',
  'LimitExceeded',
  'WriteFailed',
  'InvalidManifest',
  'RevisionNotFound',
] as const;

export type ProblemCode = (typeof PROBLEM_CODES)[number];
export type Severity = 'Error' | 'Warning';

export interface ResourceRef {
  kind: string;
  namespace?: string;
  name: string;
}

/** A field of a manifest, counted from its root: `['spec', 'defaults', 'port']`. */
export interface Place {
  resource: ResourceRef;
  field: Path;
}

export interface Problem {
  code: ProblemCode;
  severity: Severity;
  /** Names the path, the resource and the fix. Never holds a secret value. */
  message: string;
  /** The value or spec field at fault. */
  path?: string;
  /** The resource and section that set it, for people. */
  origin?: string;
  environment?: string;
  namespace?: string;
  /** The same origin for programs, which turn it into a file and a line. Not part of a status. */
  place?: Place;
}

export function describeResource({ kind, namespace, name }: ResourceRef): string {
  return `${kind} ${namespace ? `${namespace}/` : ''}${name}`;
}

export function isError(problem: Problem): boolean {
  return problem.severity === 'Error';
}

/**
 * One entry for each cause, errors first. An entry keeps its environment and namespace only
 * where all of its occurrences agree on them.
 */
export function groupProblems(problems: Iterable<Problem>): Problem[] {
  const causes = new Map<string, Problem>();
  for (const problem of problems) {
    const key = `${problem.code} ${problem.message}`;
    const cause = causes.get(key);
    if (!cause) causes.set(key, { ...problem });
    else if (cause.severity === problem.severity) {
      if (cause.environment !== problem.environment) delete cause.environment;
      if (cause.namespace !== problem.namespace) delete cause.namespace;
    } else if (isError(problem)) causes.set(key, { ...problem });
  }
  const all = [...causes.values()];
  return [...all.filter(isError), ...all.filter((problem) => !isError(problem))];
}
