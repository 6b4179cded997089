apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: '${indent("x", 600000)}', b: '${a}' }
  outputs: [{ kind: ConfigMap }, { kind: ConfigMap, name: small, files: [{ name: a.txt, from: a }] }]
---
kind: Expected
problems:
  - { code: LimitExceeded, path: 'outputs[0]', message: '1172 KiB, more than the 1 MiB' }
