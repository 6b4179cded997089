import { bareNullProblem, findBareNulls } from '../api/bare-nulls.ts';
import type { Problem } from '../api/problem.ts';
import type { ConfigLayer, EnvironmentProfile } from '../api/types.ts';
import type { JsonObject } from '../formats/data.ts';
import type { Path } from '../formats/path.ts';
import { compileRules, type CompiledRule } from './checks/rules.ts';
import { compileSchema } from './checks/schema-compile.ts';
import type { SchemaCheck } from './checks/schema.ts';
import { fieldOrigin, refOf, Report } from './origin.ts';
import { compileOutputs, type CompiledOutput } from './outputs/compile.ts';
import { compileMetadata, type TemplateMap } from './outputs/metadata.ts';
import { compileSources, type CompiledSource } from './sources/compile.ts';
import { Compiler } from './values/compile.ts';
import type { Patch } from './values/node.ts';
import { pathsRead, PlaceholderParser, syntaxOf } from './values/placeholders.ts';

interface Compiled {
  /** A layer's defaults, or a profile's values. */
  values: Patch;
  sources: CompiledSource[];
  rules: CompiledRule[];
  /** Problems that hit every use of the resource. */
  problems: Problem[];
}

export interface CompiledProfile extends Compiled {
  labels: TemplateMap;
}

export interface CompiledLayer extends Compiled {
  strict: boolean;
  privatePrefix: string;
  sections: Map<string, { patch: Patch; problems: Problem[] }>;
  schema: SchemaCheck | undefined;
  readsEnvironment: boolean;
  /** Not inherited, so its problems do not reach extending layers. */
  own: { outputs: CompiledOutput[]; problems: Problem[]; readsEnvironment: boolean };
}

// Held weakly: a compiled layer is ten times the size of its spec, and most layers are idle most of the time.
const layers = new WeakMap<ConfigLayer, WeakRef<CompiledLayer>>();
const profiles = new WeakMap<EnvironmentProfile, CompiledProfile>();

function bareNulls(resource: ConfigLayer | EnvironmentProfile): { path: Path; problem: Problem }[] {
  const paths = [...findBareNulls(resource.spec), ...(resource.droppedNulls ?? [])].slice(0, 100);
  return paths.map((path) => ({ path, problem: bareNullProblem(refOf(resource), path) }));
}

function readsEnvironment(parser: PlaceholderParser, rules: CompiledRule[]): boolean {
  const inRules = rules
    .flatMap(({ rule, when }) => [...rule.references, ...(when?.references ?? [])])
    .map(({ path }) => path);
  const paths = [...[...parser.seen.values()].flatMap(pathsRead), ...inRules];
  return paths.some(
    ([root, field = 'environment']) => root === 'profile' || (root === 'ctx' && field === 'environment'),
  );
}

export function compileProfile(profile: EnvironmentProfile): CompiledProfile {
  let compiled = profiles.get(profile);
  if (compiled) return compiled;
  const [ref, spec, report] = [refOf(profile), profile.spec ?? {}, new Report()];
  const parser = new PlaceholderParser(syntaxOf(spec.syntax));
  const compiler = new Compiler(parser, report);
  compiled = {
    values: compiler.section(spec.values ?? {}, fieldOrigin(ref, 'values')),
    labels: compileMetadata(spec.labels, fieldOrigin(ref, 'labels'), compiler, report),
    sources: compileSources(spec.sources, ref, parser, report),
    rules: compileRules(spec.rules, ref, parser.expressions, report),
    problems: [...bareNulls(profile).map(({ problem }) => problem), ...report.problems],
  };
  profiles.set(profile, compiled);
  return compiled;
}

export function compileLayer(layer: ConfigLayer): CompiledLayer {
  let compiled = layers.get(layer)?.deref();
  if (compiled) return compiled;
  const [ref, spec, report, nulls] = [refOf(layer), layer.spec ?? {}, new Report(), bareNulls(layer)];
  const syntax = syntaxOf(spec.syntax);
  const parser = new PlaceholderParser(syntax);
  const sectionOf = ({ path }: { path: Path }): unknown => (path[0] === 'environments' ? path[1] : undefined);

  const sections: CompiledLayer['sections'] = new Map();
  for (const [name, data] of Object.entries(spec.environments ?? {})) {
    const own = new Report();
    const patch = new Compiler(parser, own).section(data ?? {}, fieldOrigin(ref, 'environments', name));
    sections.set(name, {
      patch,
      problems: [...nulls.filter((each) => sectionOf(each) === name).map(({ problem }) => problem), ...own.problems],
    });
  }
  const values = new Compiler(parser, report).section(spec.defaults ?? {}, fieldOrigin(ref, 'defaults'));
  const sources = compileSources(spec.sources, ref, parser, report);
  const rules = compileRules(spec.rules, ref, parser.expressions, report);
  const sharedNulls = nulls.filter((each) => sectionOf(each) === undefined);
  const schema = spec.schema && sharedNulls.length === 0 ? schemaCheck(spec.schema, layer, report) : undefined;
  compiled = {
    values,
    sources,
    rules,
    sections,
    schema,
    strict: spec.strict !== false,
    privatePrefix: syntax.privatePrefix,
    problems: [...sharedNulls.map(({ problem }) => problem), ...report.problems],
    readsEnvironment:
      sections.size > 0 || sources.some((source) => source.spec.environments) || readsEnvironment(parser, rules),
    own: compileOwn(layer, new PlaceholderParser(syntax, parser.expressions)),
  };
  layers.set(layer, new WeakRef(compiled));
  return compiled;
}

function compileOwn(layer: ConfigLayer, parser: PlaceholderParser): CompiledLayer['own'] {
  const report = new Report();
  const outputs = compileOutputs(layer.spec?.outputs, refOf(layer), new Compiler(parser, report), report);
  return {
    outputs,
    problems: report.problems,
    readsEnvironment: outputs.some(({ spec }) => spec.environments) || readsEnvironment(parser, []),
  };
}

function schemaCheck(schema: JsonObject, layer: ConfigLayer, report: Report): SchemaCheck | undefined {
  const [result, origin] = [compileSchema(schema), fieldOrigin(refOf(layer), 'schema')];
  return 'validate' in result
    ? { validate: result.validate, origin }
    : void report.add(result.code, origin, result.fault);
}
