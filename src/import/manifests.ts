import { API_VERSION } from '../api/names.ts';
import { chooseDelimiters, spell, STANDARD } from './placeholders.ts';
import { lineage, type LayerPlan, type OutputPlan, type Plan, type ProfilePlan } from './plan.ts';
import type { Report } from './report.ts';
import { Template, treeOf, type Tree, type Value } from './tree.ts';
import { yamlDocument } from './yaml-out.ts';

/** `kubectl apply` copies a manifest into an annotation, and those hold 256 KiB. */
const CLIENT_SIDE_APPLY_BYTES = 200_000;

type Documents = Record<'profiles' | 'layers', string[]>;

export function writeManifests({ profiles, layers }: Plan, namespace: string, report: Report): Documents {
  const documents: string[] = [];
  for (const layer of layers) {
    const document = layerDocument(layer, profiles, namespace);
    if (document.length > CLIENT_SIDE_APPLY_BYTES) {
      report.warn(`The layer "${layer.name}" is large. Apply it with kubectl apply --server-side.`);
    }
    documents.push(document);
  }
  return { profiles: profiles.map((profile) => profileDocument(profile, namespace)), layers: documents };
}

/** The fields of a spec, without those that are unset. */
function fields(value: unknown): Value {
  if (Array.isArray(value)) return value.map((item) => ({ value: fields(item) }));
  if (typeof value !== 'object' || value === null || value instanceof Map || value instanceof Template)
    return value as Value;
  return treeOf(Object.entries(value).map(([key, field]) => [key, fields(field)]));
}

function profileDocument({ name, parent, namespaces, comments }: ProfilePlan, layersNamespace: string): string {
  const lives = namespaces.length > 0;
  const spec = {
    inherits: parent,
    namespaces: lives ? { names: namespaces } : undefined,
    allowLayersFrom: namespaces.some((other) => other !== layersNamespace) ? { names: [layersNamespace] } : undefined,
  };
  return yamlDocument(
    fields({ apiVersion: API_VERSION, kind: 'EnvironmentProfile', metadata: { name }, spec }) as Tree,
    comments,
  );
}

function layerDocument(layer: LayerPlan, profiles: ProfilePlan[], namespace: string): string {
  const outputs = fields(layer.outputs.map((output: OutputPlan) => ({ kind: 'ConfigMap', ...output })));
  const delimiters = chooseDelimiters([{ value: layer.defaults }, { value: layer.sections }, { value: outputs }]);
  const syntax = {
    ...(delimiters !== STANDARD && delimiters),
    ...(layer.privatePrefix !== '_' && { privatePrefix: layer.privatePrefix }),
  };
  const spec = treeOf([
    ['extends', fields(layer.extends?.map((name) => ({ name })))],
    ['syntax', Object.keys(syntax).length > 0 ? fields(syntax) : undefined],
    ['defaults', spell(layer.defaults, delimiters)],
    ['environments', layer.sections.size > 0 ? spell(layer.sections, delimiters) : undefined],
    ['targets', layer.outputs.length > 0 ? fields(targetsOf(layer, profiles)) : undefined],
    ['outputs', layer.outputs.length > 0 ? spell(outputs, delimiters) : undefined],
  ]);
  const manifest = { apiVersion: API_VERSION, kind: 'ConfigLayer', metadata: { name: layer.name, namespace }, spec };
  return yamlDocument(fields(manifest) as Tree, layer.comments);
}

/** By environment where that selects exactly the right namespaces, since a name also covers its descendants. */
function targetsOf({ expected }: LayerPlan, profiles: ProfilePlan[]): object {
  const parents = new Map(profiles.map(({ name, parent }) => [name, parent]));
  const ancestry = (name: string): string[] => lineage(name, (child) => parents.get(child));
  const wanted = new Set(expected.map(({ environment }) => environment));
  const namespaces = new Set(expected.map(({ namespace }) => namespace));
  const covered = profiles.filter(({ name }) => ancestry(name).some((each) => wanted.has(each)));
  if (covered.some((profile) => profile.namespaces.some((each) => !namespaces.has(each)))) {
    return { namespaces: { names: [...namespaces] } };
  }
  return {
    environments: [...wanted].filter(
      (name) =>
        !ancestry(name)
          .slice(1)
          .some((each) => wanted.has(each)),
    ),
  };
}
