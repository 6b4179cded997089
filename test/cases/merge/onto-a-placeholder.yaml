apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { _m: { a: 1 }, _l: [1], m: '${_m}', l: '${_l}', fine: '${_m}' }
  environments: { dev: { m: { a: 2 }, l: { $append: [2] }, fine: { $replace: { b: 1 } } } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: InvalidDirective, path: m, message: '$replace' }
  - { code: InvalidDirective, path: l, message: '$replace' }
