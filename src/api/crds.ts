import type { TSchema } from 'typebox';
import { API_VERSION, GROUP, LAYER_RESOURCE, PROFILE_RESOURCE, VERSION } from './names.ts';
import { layerSpec } from './schema/layer.ts';
import { profileSpec } from './schema/profile.ts';
import { layerStatus, profileStatus } from './schema/status.ts';

interface Kind {
  resource: typeof LAYER_RESOURCE;
  shortName: string;
  description: string;
  spec: TSchema;
  status: TSchema;
  columns: object[];
}

const column = (name: string, type: string, jsonPath: string, priority?: number): object => ({
  name,
  type,
  jsonPath,
  priority,
});
const ready = (field: string): string => `.status.conditions[?(@.type=="Ready")].${field}`;

export const KINDS: Kind[] = [
  {
    resource: LAYER_RESOURCE,
    shortName: 'cl',
    description:
      'Configuration written once, with the differences of each environment, kept as ConfigMaps and Secrets.',
    spec: layerSpec,
    status: layerStatus,
    columns: [
      column('Current', 'integer', '.status.targets.ready'),
      column('Targets', 'integer', '.status.targets.total'),
      column('Revision', 'string', '.status.revision', 1),
    ],
  },
  {
    resource: PROFILE_RESOURCE,
    shortName: 'envp',
    description: 'An environment: its namespaces, its values, its policy, and the layers that it admits.',
    spec: profileSpec,
    status: profileStatus,
    columns: [
      column('Inherits', 'string', '.spec.inherits'),
      column('Namespaces', 'integer', '.status.namespaces'),
      column('Layers', 'integer', '.status.layers'),
      column('Failing', 'integer', '.status.failingLayers'),
    ],
  },
];

function copyWithout(schema: object, drop: (key: string, value: unknown) => boolean): object {
  return JSON.parse(JSON.stringify(schema, (key, value: unknown) => (drop(key, value) ? undefined : value))) as object;
}

export function customResourceDefinition({ resource, shortName, description, spec, status, columns }: Kind): object {
  const { kind, plural, namespaced } = resource;
  const properties = {
    apiVersion: { type: 'string' },
    kind: { type: 'string' },
    metadata: { type: 'object' },
    spec,
    status,
  };
  const version = {
    name: VERSION,
    served: true,
    storage: true,
    subresources: { status: {} },
    additionalPrinterColumns: [
      column('Ready', 'string', ready('status')),
      ...columns,
      column('Reason', 'string', ready('reason')),
      column('Message', 'string', ready('message')),
      column('Age', 'date', '.metadata.creationTimestamp'),
    ],
    schema: { openAPIV3Schema: { type: 'object', description, properties } },
  };
  const definition = {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural}.${GROUP}` },
    spec: {
      group: GROUP,
      scope: namespaced ? 'Namespaced' : 'Cluster',
      names: { kind, plural, singular: kind.toLowerCase(), shortNames: [shortName], categories: ['laminate'] },
      versions: [version],
    },
  };
  // The API server refuses unknown fields by itself, and forbids saying so beside `properties`.
  return copyWithout(definition, (key, value) => key === 'additionalProperties' && value === false);
}

/** A plain JSON Schema of a whole manifest, for text editors. */
export function editorSchema({ resource, description, spec }: Kind): object {
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: resource.kind,
    description,
    type: 'object',
    required: ['apiVersion', 'kind', 'metadata'],
    properties: {
      apiVersion: { const: API_VERSION },
      kind: { const: resource.kind },
      metadata: { type: 'object' },
      spec,
    },
  };
  const widened = JSON.stringify(schema, (_key, value: { nullable?: boolean; type?: string } | undefined) =>
    value?.nullable ? { ...value, type: [value.type, 'null'] } : value,
  );
  return copyWithout(JSON.parse(widened) as object, (key) => key === 'nullable' || key.startsWith('x-kubernetes-'));
}
