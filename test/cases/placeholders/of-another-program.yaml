apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: '${PORT:8080}', b: '${env:HOST}', c: '${HOME}', d: 'x ${open' }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: InvalidExpression, path: a, message: 'write $${ or choose other delimiters in spec.syntax' }
  - { code: InvalidExpression, path: b, message: '$${' }
  - { code: UnresolvedReference, path: c, message: '$${' }
  - { code: InvalidExpression, path: d, message: 'no closing }' }
