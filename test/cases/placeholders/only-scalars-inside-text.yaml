apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { _l: [1], _m: { a: 1 }, a: 'x${_l}', b: 'x${_m}' }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: TypeMismatch, path: a, message: 'toJson() or join()' }
  - { code: TypeMismatch, path: b, message: that is a map }
