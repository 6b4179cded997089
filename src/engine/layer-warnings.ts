// Specs that are valid, and probably do not do what their author meant.
import type { Problem, ProblemCode } from '../api/problem.ts';
import type { ConfigLayer } from '../api/types.ts';
import { getKey, isObject, type Json } from '../formats/data.ts';
import type { Path } from '../formats/path.ts';
import { fieldOrigin, problemAt, refOf } from './origin.ts';
import { covers, type Environment, type Environments } from './placement/environments.ts';
import { selectsAnything } from './placement/selectors.ts';

function warning(code: ProblemCode, layer: ConfigLayer, field: Path, fault: string): Problem {
  return { ...problemAt(code, fieldOrigin(refOf(layer), ...field), fault), severity: 'Warning' };
}

/** A field of the spec that is indented too far becomes one of the defaults. */
export function fieldsUnderDefaults(layer: ConfigLayer, environments: Environments): Problem[] {
  const entries = (value: Json): [string, Json][] => (isObject(value) ? Object.entries(value) : []);
  const items = (value: Json): Json[] => (Array.isArray(value) ? value : []);
  const looksLike = {
    environments: (value: Json) =>
      entries(value).some(([name, section]) => environments.get(name) && isObject(section)),
    targets: (value: Json) => entries(value).some(([name]) => name === 'environments' || name === 'namespaces'),
    sources: (value: Json) => items(value).some((item) => isObject(item) && isObject(item.secret ?? item.configMap)),
    outputs: (value: Json) =>
      items(value).some((item) => isObject(item) && (item.kind === 'ConfigMap' || item.kind === 'Secret')),
  };
  return (Object.keys(looksLike) as (keyof typeof looksLike)[])
    .filter((field) => !layer.spec?.[field] && looksLike[field](getKey(layer.spec?.defaults, field) ?? null))
    .map((field) => {
      const fault = `is a value like any other, but looks like spec.${field}. Indent it as far as defaults. If it is meant as data, wrap it in {$literal: ...}.`;
      return warning('InvalidManifest', layer, ['defaults', field], fault);
    });
}

/** Only `visible` environments are judged, so that this tells nothing about the others. */
export function targetsWithoutNamespaces(layer: ConfigLayer, visible: Environment[]): Problem[] {
  return (layer.spec?.targets?.environments ?? []).flatMap((name, index) => {
    const covered = visible.filter((environment) => covers([name], environment));
    if (covered.length === 0 || covered.some(({ profile }) => selectsAnything(profile.spec?.namespaces))) return [];
    const fault = `names ${name}, which has no namespaces, so nothing is written for it. Set namespaces on its EnvironmentProfile.`;
    return { ...warning('NoEnvironment', layer, ['targets', 'environments', index], fault), environment: name };
  });
}
