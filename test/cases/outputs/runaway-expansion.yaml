apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: '${indent("x", 1000000)}', b: '${a}${a}${a}', c: '${b}${b}${b}', d: '${c}${c}${c}' }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: LimitExceeded, message: more than 8 MiB }
