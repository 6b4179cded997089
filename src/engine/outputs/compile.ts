import type { ResourceRef } from '../../api/problem.ts';
import type { EnvSpec, FileSpec, OutputSpec } from '../../api/types.ts';
import { parsePath, type Path } from '../../formats/path.ts';
import { childOrigin, fieldOrigin, type Origin, type Report } from '../origin.ts';
import type { Compiler } from '../values/compile.ts';
import type { Leaf } from '../values/node.ts';
import { scalar } from '../values/value.ts';
import { compileMetadata, type TemplateMap } from './metadata.ts';
import { SECRET_TYPES } from './secret-types.ts';

export interface Part<Spec> {
  spec: Spec;
  origin: Origin;
  from: Path;
}

export interface CompiledOutput {
  spec: OutputSpec;
  origin: Origin;
  name: Leaf;
  type: string | undefined;
  labels: TemplateMap;
  annotations: TemplateMap;
  files: (Part<FileSpec> & { name: Leaf })[];
  env: Part<EnvSpec> | undefined;
}

export function compileOutputs(
  specs: OutputSpec[] | undefined,
  owner: ResourceRef,
  compiler: Compiler,
  report: Report,
): CompiledOutput[] {
  const part = <Spec extends { from?: string }>(spec: Spec, origin: Origin): Part<Spec> => {
    const from = parsePath(spec.from ?? '');
    if (!from)
      report.add(
        'InvalidOutput',
        childOrigin(origin, 'from'),
        'is not a path. Write it as a.b[0], or a["b.c"] for an odd key, with no delimiters.',
      );
    return { spec, origin, from: from ?? [] };
  };
  return (specs ?? []).map((spec, index) => {
    const origin = fieldOrigin(owner, 'outputs', index);
    const field = (name: string): Origin => childOrigin(origin, name);
    const env = spec.env ?? (spec.files ? undefined : {});
    return {
      spec,
      origin,
      name: spec.name === undefined ? scalar(owner.name, origin, false) : compiler.text(spec.name, field('name')),
      type: secretType(spec, field('type'), report),
      labels: compileMetadata(spec.labels, field('labels'), compiler, report),
      annotations: compileMetadata(spec.annotations, field('annotations'), compiler, report),
      files: (spec.files ?? []).map((file, position) => {
        const at = childOrigin(field('files'), position);
        return { ...part(file, at), name: compiler.text(file.name, childOrigin(at, 'name')) };
      }),
      env: env && part(env, field('env')),
    };
  });
}

function secretType({ kind, type }: OutputSpec, origin: Origin, report: Report): string | undefined {
  if (type === undefined) return kind === 'Secret' ? 'Opaque' : undefined;
  const known = Object.keys(SECRET_TYPES);
  const full = known.find((name) => name === type || name === `kubernetes.io/${type.toLowerCase()}`);
  if (kind !== 'Secret')
    report.add('InvalidOutput', origin, 'is set on a ConfigMap. Remove it, or make the output a Secret.');
  else if (!full)
    report.add('InvalidOutput', origin, `is not a type that Laminate writes. Use one of ${known.join(', ')}.`);
  return full;
}
