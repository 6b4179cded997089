apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    { zero: 0, a: '${1 / zero}', b: '${uper("a")}', c: '${now()}', d: '${random()}', e: '${9223372036854775807 + 1}' }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: InvalidExpression, path: a, message: division by zero }
  - { code: InvalidExpression, path: b, message: 'Did you mean "upper"?' }
  - { code: InvalidExpression, path: c }
  - { code: InvalidExpression, path: d }
  - { code: InvalidExpression, path: e, message: overflow }
