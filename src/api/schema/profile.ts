import { namespaceSetFields, oneObject, profileSourceObjectFields, rule, sourceFields, syntax } from './common.ts';
import { choice, freeForm, list, mapOf, objectName, optional, profileNames, record, text } from './fields.ts';

export const profileSource = record(
  "A Secret or ConfigMap whose data merges into the profile's values. Every layer rendered here can read it.",
  {
    ...sourceFields,
    secret: optional(record('The Secret to read.', profileSourceObjectFields)),
    configMap: optional(record('The ConfigMap to read.', profileSourceObjectFields)),
    namespace: optional(text("The object's namespace. Takes the same placeholders as its name.", { maxLength: 512 })),
  },
  oneObject,
);

export const promotion = record('Hold edits until they have proved themselves elsewhere. Inherited; {} opts out.', {
  after: optional(profileNames('Environments in which a revision must be ready first.')),
  soak: optional(
    text('How long the revision must have been ready there, such as 90s, 10m or 1h30m.', {
      maxLength: 32,
      pattern: '^(0|([0-9]+(\\.[0-9]+)?(ms|s|m|h))+)$',
    }),
  ),
  approval: optional(
    choice('Manual waits for the annotation approved.laminate.dev/<environment>. Default: Automatic.', [
      'Automatic',
      'Manual',
    ]),
  ),
});

export const profileSpec = record('Where an environment lives, what it inherits, and who may write there.', {
  inherits: optional(objectName('The parent profile, which gives its values, sources, labels, rules and promotion.')),
  includes: optional(profileNames('Profiles that apply after the parent without being ancestors.')),
  namespaces: optional(record("The environment's namespaces: by name, by selector, or the union.", namespaceSetFields)),
  clusters: optional(
    list("Select namespaces only where the operator's --cluster-name is one of these.", text('A cluster name.'), 1000),
  ),
  allowLayersFrom: optional(
    record("Namespaces whose layers may write into this environment's. Never inherited.", namespaceSetFields),
  ),
  allowSecrets: optional(
    list(
      'Secrets in this environment that those layers may read. Never inherited.',
      text('A name, in which * stands for any text.', { minLength: 1, maxLength: 253 }),
      1000,
    ),
  ),
  values: optional(freeForm('Facts about the environment, which layers read as profile.*.')),
  sources: optional(list('Secrets and ConfigMaps to merge into the values, in order.', profileSource, 128)),
  labels: optional(mapOf('Labels for every output in this environment.', text('May hold placeholders.'))),
  rules: optional(list("Policy: CEL checks on every layer rendered in this profile's namespaces.", rule, 256)),
  promotion: optional(promotion),
  syntax: optional(syntax),
});
