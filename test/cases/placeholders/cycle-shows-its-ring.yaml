apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: '${b.c}', b: { c: 'x${d}' }, d: '${upper(a)}' }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: ReferenceCycle, path: a, message: 'a -> b.c -> d -> a' }
