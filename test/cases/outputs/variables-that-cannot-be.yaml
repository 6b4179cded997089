apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: { b: 1 }, aB: 2, nothing: '${null}', list: ['a,b'] }
  outputs: [{ kind: ConfigMap }]
---
kind: Expected
problems:
  - { code: InvalidOutput, path: aB, message: 'the same variable, A_B, as a.b' }
  - { code: InvalidOutput, path: nothing, message: is null }
  - { code: InvalidOutput, path: list, message: 'lists: Index' }
