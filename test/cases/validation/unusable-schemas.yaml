apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: remote }
spec:
  schema: { $ref: 'https://schemas.invalid/app.json' }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: misspelt }
spec:
  schema: { type: text }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: lookahead }
spec:
  schema: { pattern: '(?=a)' }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: InvalidSchema, path: schema, message: Nothing is fetched }
  - { code: InvalidSchema, path: schema, message: schema/type }
  - { code: InvalidSchema, path: schema, message: RE2 }
