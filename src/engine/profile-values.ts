import type { Problem } from '../api/problem.ts';
import type { EnvironmentProfile } from '../api/types.ts';
import { compileProfile } from './compile-resource.ts';
import { contextScope } from './context.ts';
import { LimitError } from './limits.ts';
import { fieldOrigin, problemAt, refOf } from './origin.ts';
import { LABEL_VALUE, renderMetadata, type TemplateMap } from './outputs/metadata.ts';
import { covers, type Environment } from './placement/environments.ts';
import { assumedNamespace, selectsAnything } from './placement/selectors.ts';
import { applySource, type SourceAccess } from './sources/apply.ts';
import type { CompiledSource } from './sources/compile.ts';
import { merge } from './values/merge.ts';
import { emptyMap, type MapNode } from './values/node.ts';
import { Run } from './values/run.ts';
import { Scope, type Gap } from './values/scope.ts';

export interface ProfileValues {
  root: MapNode;
  labels: TemplateMap;
  problems: Problem[];
}

const merged = new WeakMap<EnvironmentProfile[], ProfileValues>();
const checked = new WeakMap<Environment, Problem[]>();

export function profileValues(chain: EnvironmentProfile[]): ProfileValues {
  let values = merged.get(chain);
  if (!values) {
    const [run, compiled] = [new Run(), chain.map(compileProfile)];
    const { report, budget } = run;
    let root = emptyMap(fieldOrigin(refOf(chain.at(-1)!), 'values'), true);
    withinLimits(run, chain.at(-1)!, () => {
      for (const profile of compiled)
        root = merge(root, profile.values, { declares: true, strict: false, report, budget });
    });
    const problems = [...compiled.flatMap((profile) => profile.problems), ...report.problems];
    merged.set(chain, (values = { root, labels: new Map(compiled.flatMap(({ labels }) => [...labels])), problems }));
  }
  return values;
}

export function profileSources(environment: Environment): CompiledSource[] {
  return environment.chain
    .flatMap((profile) => compileProfile(profile).sources)
    .filter(({ spec }) => covers(spec.environments, environment));
}

/** What `profile` means for one target. The values may be a revision's; the sources are always the live ones. */
export function profileScope(
  environment: Environment,
  values: ProfileValues,
  access: SourceAccess,
  ctx: Scope,
  gaps: Gap[] = [],
): Scope {
  const root = profileSources(environment).reduce(
    (tree, source) => applySource(tree, source, access, false, gaps),
    values.root,
  );
  return new Scope(root, { run: access.run, gaps, ctx });
}

/** Reports a LimitError against the value that was being computed. */
export function withinLimits(run: Run, fallback: Parameters<typeof refOf>[0], work: () => void): void {
  try {
    work();
  } catch (error) {
    // Each placeholder of a chain may lead deep into a map, which no single bound sees.
    const overflow = error instanceof RangeError && error.message.includes('call stack');
    if (!(error instanceof LimitError) && !overflow) throw error;
    const fault = overflow ? 'is reached through too many nested placeholders. Shorten the chain.' : error.message;
    run.report.problems.push(problemAt('LimitExceeded', run.current ?? fieldOrigin(refOf(fallback)), fault));
  }
}

/** What is wrong with an environment whatever is rendered in it. No layer is written there until it is mended. */
export function environmentProblems(environment: Environment): Problem[] {
  if (environment.problems.length > 0) return environment.problems;
  let problems = checked.get(environment);
  if (problems) return problems;
  const [run, values, namespace] = [new Run(), profileValues(environment.chain), assumedNamespace('any')];
  const target = { environment, namespace, selecting: [], standIn: true };
  // A profile that selects nothing is a parent or a mixin, and its children may supply what it lacks.
  const isAbstract = !selectsAnything(environment.profile.spec?.namespaces);
  withinLimits(run, environment.profile, () => {
    const access = { target, home: namespace, read: () => 'unknown' as const, run };
    const scope = profileScope(
      environment,
      values,
      access,
      contextScope(target, undefined, run),
      isAbstract ? [{ path: [], secret: false, total: true }] : [],
    );
    scope.value(scope.root);
    renderMetadata(values.labels, scope, LABEL_VALUE);
  });
  problems = [
    ...values.problems,
    ...run.report.problems.filter(({ code }) => !(isAbstract && code === 'MissingValue')),
  ];
  checked.set(environment, problems);
  return problems;
}
