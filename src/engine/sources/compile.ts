import type { ResourceRef } from '../../api/problem.ts';
import type { DataKind, SourceSpec } from '../../api/types.ts';
import { parsePath, type Path } from '../../formats/path.ts';
import { ExpressionError } from '../cel/parse.ts';
import { LIMITS } from '../limits.ts';
import { fieldOrigin, sectionOrigin, type Origin, type Report } from '../origin.ts';
import type { PlaceholderParser } from '../values/placeholders.ts';

export interface SourceContext {
  environment: string;
  namespace: string;
}

type NameTemplate = (context: SourceContext) => string;

export interface CompiledSource {
  spec: SourceSpec;
  owner: ResourceRef;
  origin: Origin;
  kind: DataKind;
  /** The object and key as the spec spells them, for messages that hold for every target. */
  title: string;
  name: NameTemplate;
  key: NameTemplate | undefined;
  /** A profile's sources name their namespace. */
  namespace: NameTemplate | undefined;
  into: Path;
  /** Its spec has a problem. It is kept so that the values which it would have set raise no more. */
  broken?: boolean;
}

export function compileSources(
  specs: SourceSpec[] | undefined,
  owner: ResourceRef,
  parser: PlaceholderParser,
  report: Report,
): CompiledSource[] {
  return (specs ?? []).map((spec, index) => {
    const { section } = fieldOrigin(owner, 'sources', index);
    const origin = sectionOrigin({ ...section, external: true });
    try {
      return compileSource(spec, owner, origin, parser);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      report.add('InvalidSource', origin, error.message);
      const into = intoOf(spec) ?? [];
      return {
        spec,
        owner,
        origin,
        kind: 'ConfigMap',
        title: '',
        name: () => '',
        key: undefined,
        namespace: undefined,
        into,
        broken: true,
      };
    }
  });
}

function intoOf({ into = '' }: SourceSpec): Path | undefined {
  const path = parsePath(into);
  return path && path.length <= LIMITS.depth && typeof path[0] !== 'number' ? path : undefined;
}

function compileSource(spec: SourceSpec, owner: ResourceRef, at: Origin, parser: PlaceholderParser): CompiledSource {
  const object = spec.secret ?? spec.configMap;
  if (!object || (spec.secret && spec.configMap))
    throw new ExpressionError('must have exactly one of secret and configMap. For both, list two sources.');
  const into = intoOf(spec);
  if (!into)
    throw new ExpressionError('has an "into" that is not a path. Write it as a.b, or a["b.c"] for an odd key.');
  const namespace = spec.namespace ?? object.namespace;
  if (owner.kind === 'EnvironmentProfile' && namespace === undefined) {
    throw new ExpressionError('does not say where its object is. Add "namespace".');
  }
  if (object.key === undefined && spec.format !== undefined && spec.format !== 'env' && spec.format !== 'properties') {
    throw new ExpressionError(`has the format ${spec.format} but no key to parse. Add "key", or remove "format".`);
  }
  const kind = spec.secret ? 'Secret' : 'ConfigMap';
  const title = `${kind} ${namespace ? `${namespace}/` : ''}${object.name}${object.key ? `, key ${object.key}` : ''}`;
  const template = (text: string | undefined): NameTemplate | undefined =>
    text === undefined ? undefined : nameTemplate(text, parser);
  const origin = sectionOrigin({ ...at.section, label: `${at.section.label}, ${title}` });
  return {
    spec,
    owner,
    origin,
    kind,
    title,
    name: template(object.name)!,
    key: template(object.key),
    namespace: template(namespace),
    into,
  };
}

/** Values stay out of source names, so that what a layer reads is known before anything is read. */
function nameTemplate(text: string, parser: PlaceholderParser): NameTemplate {
  const parts = parser.split(text).map((part): NameTemplate => {
    if (typeof part === 'string') return () => part;
    const [root, field, ...rest] = 'path' in part.content ? part.content.path : [];
    if (root === 'ctx' && rest.length === 0 && (field === 'environment' || field === 'namespace'))
      return (context) => context[field];
    throw new ExpressionError(`has ${part.text} in a name. Only ctx.environment and ctx.namespace can stand there.`);
  });
  return (context) => parts.map((part) => part(context)).join('');
}
