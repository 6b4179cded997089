import type { JsonObject } from '../../formats/data.ts';
import { namespaceSetFields, oneObject, rule, sourceFields, syntax } from './common.ts';
import { choice, flag, freeForm, list, mapOf, namespaceName, objectName, optional } from './fields.ts';
import { profileNames, record, refusing, text } from './fields.ts';

const KEY_CASES = ['preserve', 'camel', 'pascal', 'snake', 'kebab', 'constant'] as const;
const from = optional(text('The path of the value to write. Default: all that is not private.', { maxLength: 1024 }));

export const layerSource = record(
  'A Secret or ConfigMap whose data merges over the environment sections.',
  {
    ...sourceFields,
    from: optional(
      choice("Where the object is: in the namespace being rendered (Target, the default) or in this layer's (Layer).", [
        'Target',
        'Layer',
      ]),
    ),
    shared: optional(flag('Let layers in other namespaces that extend this one use this "from: Layer" Secret.')),
  },
  oneObject,
);

export const outputFile = record('One data key that holds a file.', {
  name: text('The data key. May hold placeholders.', { minLength: 1, maxLength: 1024 }),
  from,
  format: optional(
    choice("The file's format. Default: by its extension, or text for a string.", [
      'json',
      'yaml',
      'toml',
      'properties',
      'ini',
      'env',
      'text',
    ]),
  ),
  keyCase: optional(choice('How to spell keys. Default: preserve, or constant in an env file.', KEY_CASES)),
});

export const outputEnv = record('Write one data key for each leaf, for envFrom. The default when there are no files.', {
  from,
  prefix: optional(text('Put before every name.', { maxLength: 253 })),
  separator: optional(text('Put between the segments of a path. Default: _', { maxLength: 8 })),
  keyCase: optional(choice('How to spell each segment. Default: constant.', KEY_CASES)),
  lists: optional(
    choice('Join (the default) joins scalars with commas and writes other lists as JSON. Index numbers the items.', [
      'Join',
      'Index',
    ]),
  ),
});

export const output = record(
  'A ConfigMap or Secret to keep in every target namespace.',
  {
    kind: choice('The kind of object.', ['ConfigMap', 'Secret']),
    name: optional(
      text("The object's name. May hold placeholders. Default: the layer's.", { minLength: 1, maxLength: 1024 }),
    ),
    type: optional(
      text(
        "A Secret's type: Opaque (the default), or kubernetes.io/ followed by tls, basic-auth, ssh-auth or dockerconfigjson.",
        { maxLength: 64 },
      ),
    ),
    labels: optional(mapOf("Labels for the object. The profile's labels win.", text('May hold placeholders.'))),
    annotations: optional(mapOf('Annotations for the object.', text('May hold placeholders.'))),
    select: optional(
      choice('All (the default), Plain to leave secret values out, or Secret for only those.', [
        'All',
        'Plain',
        'Secret',
      ]),
    ),
    files: optional(list('Files to write.', outputFile, 512)),
    env: optional(outputEnv),
    restart: optional(flag('Roll the Deployments, StatefulSets and DaemonSets that use the object when it changes.')),
    environments: optional(profileNames('Write the object only in these environments and their descendants.')),
  },
  refusing(
    ["self.kind == 'Secret' || !has(self.type)", 'only a Secret has a type'],
    [
      "!has(self.type) || !(self.type in ['kubernetes.io/service-account-token', 'bootstrap.kubernetes.io/token'])",
      'Laminate never writes service-account or bootstrap tokens',
    ],
  ),
);

export const layerSpec = record("An application's configuration, and where it goes.", {
  extends: optional(
    list(
      'Layers whose defaults, environments, sources, schema and rules this one takes. Later ones win.',
      record('A base layer.', {
        name: objectName("The base's name."),
        namespace: optional(namespaceName("The base's namespace. Default: this layer's.")),
      }),
      32,
    ),
  ),
  shareWith: optional(record('Other namespaces whose layers may extend this one. Default: none.', namespaceSetFields)),
  defaults: optional(freeForm('The values of every environment. They also declare the keys and their types.')),
  environments: optional(
    mapOf(
      'The differences, keyed by the name of an EnvironmentProfile.',
      freeForm<JsonObject | null>('Values that merge over the defaults.', { nullable: true }),
    ),
  ),
  sources: optional(list('Secrets and ConfigMaps to merge in, in order.', layerSource, 128)),
  schema: optional(freeForm('A JSON Schema (draft 7 or 2020-12) for the final values, without private keys.')),
  rules: optional(list('CEL checks on the final values.', rule, 256)),
  targets: optional(
    record("Where to render. Default: the layer's own namespace. {} means every namespace that admits the layer.", {
      namespaces: optional(record('Only these namespaces: by name, by selector, or the union.', namespaceSetFields)),
      environments: optional(profileNames('Only these environments and their descendants.')),
    }),
  ),
  outputs: optional(list('The objects to write. A layer with none is a base.', output, 128)),
  suspend: optional(flag('Stop writing, pruning and restarting for this layer.')),
  deletionPolicy: optional(
    choice('Delete (the default) removes outputs that are no longer wanted. Orphan leaves them.', ['Delete', 'Orphan']),
  ),
  strict: optional(flag('Refuse undeclared keys and changed types. Default: true.')),
  syntax: optional(syntax),
});
