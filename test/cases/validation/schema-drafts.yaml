apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: old }
spec:
  defaults: { pair: [a, b] }
  schema:
    {
      $schema: 'http://json-schema.org/draft-07/schema#',
      definitions: { i: { type: integer } },
      properties: { pair: { items: [{}, { $ref: '#/definitions/i' }] } },
    }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: new }
spec:
  defaults: { tuple: [a, b] }
  schema:
    {
      $schema: 'https://json-schema.org/draft/2020-12/schema',
      properties: { tuple: { prefixItems: [{ type: integer }] } },
    }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: SchemaViolation, path: 'pair[1]', message: integer }
  - { code: SchemaViolation, path: 'tuple[0]', message: integer }
