import { FORMAT_NAMES } from '../../formats/names.ts';
import { choice, flag, list, mapOf, namespaceName, optional, profileNames, record, refusing, text } from './fields.ts';

export const labelSelector = record('A label selector over namespaces. {} selects all of them.', {
  matchLabels: optional(mapOf('Labels that must all be present with these values.', text('A label value.'))),
  matchExpressions: optional(
    list(
      'Requirements that must all hold.',
      record('One requirement on a label.', {
        key: text('The label key.', { maxLength: 317 }),
        operator: choice('How the label relates to the values.', ['In', 'NotIn', 'Exists', 'DoesNotExist']),
        values: optional(list('The values, for In and NotIn.', text('A label value.', { maxLength: 63 }), 1000)),
      }),
      64,
    ),
  ),
});

export const namespaceSetFields = {
  names: optional(list('Namespaces by exact name.', namespaceName('The name of a namespace.'), 20_000)),
  selector: optional(labelSelector),
};

export const syntax = record("How placeholders and private keys are spelt in this resource's own text.", {
  open: optional(text('The opening delimiter. Default: ${', { minLength: 1, maxLength: 8 })),
  close: optional(text('The closing delimiter. Default: }', { minLength: 1, maxLength: 8 })),
  privatePrefix: optional(
    text('Top-level keys that start with this are never written. Empty turns that off. Default: _', { maxLength: 8 }),
  ),
});

const sourceObjectFields = {
  name: text('Its name. May use the placeholders ctx.environment and ctx.namespace.', { minLength: 1, maxLength: 512 }),
  key: optional(
    text('One key, parsed as a file. Without it, all keys become a map. Takes the same placeholders as name.', {
      minLength: 1,
      maxLength: 512,
    }),
  ),
};

export const sourceFields = {
  secret: optional(
    record('The Secret to read. Its values, and all computed from them, are secret.', sourceObjectFields),
  ),
  configMap: optional(record('The ConfigMap to read.', sourceObjectFields)),
  into: optional(text('The path at which the data merges. Default: the root.', { maxLength: 1024 })),
  format: optional(
    choice(
      "How to parse the key. Default: by its extension. With no key, env reads the object's keys as variables.",
      FORMAT_NAMES,
    ),
  ),
  prefix: optional(text('Read only the names that start with this, and strip it.', { maxLength: 253 })),
  optional: optional(flag('Go on without this source when its object or key is missing.')),
  environments: optional(profileNames('Use this source only in these environments and their descendants.')),
};

export const profileSourceObjectFields = {
  ...sourceObjectFields,
  namespace: optional(text("The object's namespace, if the source does not give it.", { maxLength: 512 })),
};

export const oneObject = refusing([
  'has(self.secret) != has(self.configMap)',
  'set exactly one of secret and configMap',
]);

export const rule = record('A CEL check on the final values.', {
  rule: text("A CEL expression that must be true. Bare names mean the layer's values.", {
    minLength: 1,
    maxLength: 16_384,
  }),
  when: optional(
    text('A CEL expression. The rule applies only where it is true.', { minLength: 1, maxLength: 16_384 }),
  ),
  message: optional(text('What to tell the author when the rule fails.', { maxLength: 1024 })),
  severity: optional(choice('A Warning is reported but blocks nothing. Default: Error.', ['Error', 'Warning'])),
});
