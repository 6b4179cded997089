import { isError, type Problem } from '../api/problem.ts';
import type { ConfigLayer, EnvironmentProfile } from '../api/types.ts';
import { checkRule } from './checks/rules.ts';
import { checkSchemas } from './checks/schema.ts';
import { compileLayer, compileProfile, type CompiledLayer } from './compile-resource.ts';
import { contextScope } from './context.ts';
import { isStrict, mergeDefaults, notePrivacy, SectionMerger, type Merged } from './merge-layers.ts';
import { LABEL_VALUE, renderMetadata } from './outputs/metadata.ts';
import { OutputRenderer, type OutputInputs, type RenderedObject } from './outputs/render.ts';
import { covers, type Environment } from './placement/environments.ts';
import type { NamespaceInfo } from './placement/selectors.ts';
import type { Target } from './placement/targets.ts';
import { environmentProblems, profileScope, profileSources, profileValues, withinLimits } from './profile-values.ts';
import { applySource, type SourceAccess } from './sources/apply.ts';
import type { CompiledSource } from './sources/compile.ts';
import { locateSource, type ObjectRef, type ReadSource } from './sources/locate.ts';
import { overridePatch, type Override } from './sources/overrides.ts';
import { merge } from './values/merge.ts';
import { emptyMap } from './values/node.ts';
import { Run } from './values/run.ts';
import { Scope, type Gap } from './values/scope.ts';
import { mapValue, UNKNOWN_TEXT, type MapValue } from './values/value.ts';

/** The authored part of a render: the live specs, or a revision's. */
export interface Recipe {
  /** Bases first, the layer itself last. */
  layers: ConfigLayer[];
  /** For each environment, the profiles whose values and labels apply. Default: the live chain. */
  chains?: ReadonlyMap<string, EnvironmentProfile[]>;
}

export interface Hydration {
  problems: Problem[];
  /** Empty unless the whole target rendered without an error. */
  objects: RenderedObject[];
  /** For those who look into the values. Missing when they could not be computed at all. */
  detail?: { scope: Scope; values: MapValue; publicValues: MapValue; privacy: Merged['privacy'] };
}

export interface RenderOptions {
  overrides?: Override[];
  /** The layer may not see this environment, so its values are unknown and its rules are left out. */
  blind?: boolean;
}

/** Renders one layer, for any number of targets. Merging is done once for each environment. */
export class Hydrator {
  readonly layer: ConfigLayer;
  private readonly recipe: Recipe;
  private readonly lineage: CompiledLayer[];
  private readonly defaults: Merged;
  private sections: SectionMerger | undefined;

  constructor(recipe: Recipe) {
    this.layer = recipe.layers.at(-1)!;
    this.recipe = recipe;
    this.lineage = recipe.layers.map(compileLayer);
    this.defaults = mergeDefaults(this.lineage);
  }

  get needsEnvironment(): boolean {
    return this.lineage.some((layer) => layer.readsEnvironment) || this.lineage.at(-1)!.own.readsEnvironment;
  }

  /** Steps 1 and 2 of the merge order, with the problems that need no final values. */
  mergedFor(environment: Environment | undefined): Merged {
    if (!environment) return this.defaults;
    return (this.sections ??= new SectionMerger(this.defaults, this.lineage)).along(this.chainOf(environment));
  }

  /** Frees the merged environments, for a caller that moves on to other layers. */
  release(): void {
    this.sections = undefined;
  }

  /** Every object that rendering this target will ask for. The layer may read each of them. */
  sourcesOf(target: Target, home: NamespaceInfo): ObjectRef[] {
    const ofProfiles = policiesOf(target).flatMap(profileSources);
    const sources = [...ofProfiles, ...this.layerSources(target).map(([, source]) => source)];
    return target.obstacle ? [] : sources.flatMap((source) => locateSource(source, target, home) ?? []);
  }

  render(target: Target, home: NamespaceInfo, read: ReadSource, options: RenderOptions = {}): Hydration {
    const { environment, obstacle } = target;
    const run = new Run();
    const result: Hydration = { problems: [], objects: [] };
    const blockers = obstacle
      ? [obstacle]
      : options.blind
        ? []
        : policiesOf(target).flatMap((each) => this.faultsOf(each));
    if (blockers.length === 0 && !this.mergedFor(environment).unfinished)
      withinLimits(run, this.layer, () => this.hydrate({ target, home, read, run }, options, result));

    const where = { environment: environment?.name, namespace: target.standIn ? undefined : target.namespace.name };
    result.problems = [...blockers, ...this.mergedFor(environment).problems, ...run.report.problems].map((problem) => ({
      ...problem,
      ...where,
    }));
    if (result.problems.some(isError)) result.objects = [];
    return result;
  }

  private hydrate(access: SourceAccess, { overrides = [], blind = false }: RenderOptions, result: Hydration): void {
    const { target, run } = access;
    const environment = blind ? undefined : target.environment;
    const ctx = contextScope(target, this.layer.metadata.name, run);
    const profile = environment
      ? profileScope(environment, profileValues(this.chainOf(environment)), access, ctx)
      : new Scope(emptyMap(ctx.root.origin, true), { run, gaps: blind ? [{ path: [], secret: false }] : [] });

    let { root, privacy } = this.mergedFor(target.environment);
    const gaps: Gap[] = [];
    for (const [layer, source] of this.layerSources(target)) {
      root = applySource(root, source, access, isStrict(layer, this.lineage), gaps);
      privacy = notePrivacy(privacy, root, layer.privatePrefix);
    }
    const own = this.lineage.at(-1)!;
    for (const override of overrides) {
      root = merge(root, overridePatch(override, root), {
        declares: false,
        strict: own.strict,
        report: run.report,
        budget: run.budget,
      });
      privacy = notePrivacy(privacy, root, own.privatePrefix);
    }

    const scope = new Scope(root, { run, gaps, profile, ctx });
    const values = scope.value(root) as MapValue;
    const publicValues = mapValue(new Map([...values.entries].filter(([key]) => !privacy.get(key))), values.origin);
    result.detail = { scope, values, publicValues, privacy };

    const schemas = this.lineage.flatMap(({ schema }) => schema ?? []);
    checkSchemas(schemas, publicValues, scope);
    for (const rule of this.lineage.flatMap(({ rules }) => rules)) checkRule(rule, scope);
    if (!blind) checkPolicies(scope, access, ctx);

    const profileLabels = environment
      ? renderMetadata(profileValues(this.chainOf(environment)).labels, profile, LABEL_VALUE)
      : {};
    result.objects = this.renderOutputs(target, {
      scope,
      values: publicValues,
      namespace: target.namespace.name,
      profileLabels,
    });
  }

  private renderOutputs({ environment }: Target, inputs: OutputInputs): RenderedObject[] {
    const outputs = this.lineage.at(-1)!.own.outputs.filter(({ spec }) => covers(spec.environments, environment));
    const seen = new Set<string>();
    return outputs.map((output) => {
      const object = new OutputRenderer(output, inputs).render();
      const title = `${object.kind} ${object.name}`;
      if (seen.has(title) && object.name !== UNKNOWN_TEXT) {
        inputs.scope.run.report.add(
          'InvalidOutput',
          output.origin,
          `is a second ${title}. Give it another name, or join the two outputs.`,
        );
      }
      seen.add(title);
      return object;
    });
  }

  private chainOf(environment: Environment): EnvironmentProfile[] {
    return this.recipe.chains?.get(environment.name) ?? environment.chain;
  }

  private faultsOf(environment: Environment): Problem[] {
    const chain = this.chainOf(environment);
    return chain === environment.chain
      ? environmentProblems(environment)
      : [...environmentProblems(environment), ...profileValues(chain).problems];
  }

  private layerSources({ environment }: Target): [CompiledLayer, CompiledSource][] {
    return this.lineage.flatMap((layer) =>
      layer.sources
        .filter(({ spec }) => covers(spec.environments, environment))
        .map((source): [CompiledLayer, CompiledSource] => [layer, source]),
    );
  }
}

/** The target's environment, and the other profiles that select its namespace and bring rules of their own. */
function policiesOf({ environment, selecting }: Target): Environment[] {
  if (!environment) return [];
  const addsRules = (other: Environment): boolean =>
    other.problems.length > 0 ||
    other.chain.some((profile) => profile.spec?.rules?.length && !environment.chain.includes(profile));
  return [environment, ...selecting.filter((other) => other !== environment && addsRules(other))];
}

/** In a profile's rule, `profile` means that profile's own environment, so choosing another does not loosen it. */
function checkPolicies(scope: Scope, access: SourceAccess, ctx: Scope): void {
  const checked = new Set<EnvironmentProfile>();
  for (const policy of policiesOf(access.target)) {
    const profile =
      policy === access.target.environment ? undefined : profileScope(policy, profileValues(policy.chain), access, ctx);
    for (const member of policy.chain.filter((each) => !checked.has(each))) {
      checked.add(member);
      for (const rule of compileProfile(member).rules) checkRule(rule, scope, profile);
    }
  }
}
