// The file for a new layer or a new environment.
import { isNamespaceName } from '../api/check-manifest.ts';
import { API_VERSION } from '../api/names.ts';
import { describeResource } from '../api/problem.ts';
import type { JsonObject } from '../formats/data.ts';
import type { FileChange } from './folder.ts';
import type { Project } from './project.ts';
import type { Edit } from './protocol.ts';
import { Refusal } from './refusal.ts';
import { block } from './text/spelling.ts';

export function newFile(project: Project, edit: Extract<Edit, { kind: 'layer' | 'environment' }>): FileChange {
  const { name, namespace } = edit;
  if (!isNamespaceName(name)) throw new Refusal('A name has up to 63 lower-case letters, digits and inner hyphens.');
  const manifest = edit.kind === 'layer' ? newLayer(edit) : newProfile(edit);
  const resource = { kind: manifest.kind as string, name, namespace: edit.kind === 'layer' ? namespace : undefined };
  if (project.spotOf({ resource, field: [] })) throw new Refusal(`${describeResource(resource)} is there already.`);
  const fileName = [`${name}.yaml`, `${name}-${edit.kind}.yaml`].find((each) => !project.files.has(each));
  if (!fileName) throw new Refusal(`The files ${name}.yaml and ${name}-${edit.kind}.yaml are both taken.`);
  return { name: fileName, after: Buffer.from(`${block({ apiVersion: API_VERSION, ...manifest })}\n`) };
}

function newLayer({ name, namespace, base, everywhere }: Extract<Edit, { kind: 'layer' }>): JsonObject {
  const [baseNamespace = '', baseName = ''] = base.split('/');
  const spec = {
    ...(base && { extends: [{ name: baseName, namespace: baseNamespace }] }),
    defaults: {},
    ...(everywhere && { targets: {} }),
    outputs: [{ kind: 'ConfigMap', files: [{ name: 'config.json' }] }],
  };
  return { kind: 'ConfigLayer', metadata: { name, namespace }, spec };
}

function newProfile({ name, parent, namespace, layersFrom }: Extract<Edit, { kind: 'environment' }>): JsonObject {
  const spec = {
    ...(parent && { inherits: parent }),
    ...(namespace && { namespaces: { names: [namespace] } }),
    ...(layersFrom && { allowLayersFrom: { names: [layersFrom] } }),
  };
  return { kind: 'EnvironmentProfile', metadata: { name }, spec };
}
