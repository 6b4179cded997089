apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: base }
spec:
  defaults: { inherited: 1 }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  extends: [{ name: base }]
  defaults: { inherited: text, port: 1, m: { a: 1 }, _text: a, late: 1, early: '${_text}', nulled: 1 }
  environments: { dev: { port: '2', m: [1], late: '${_text}', early: 2, nulled: '${null}' } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: TypeMismatch, path: inherited, message: '$replace' }
  - { code: TypeMismatch, path: port, message: 'default/app defaults declares a number. Remove the quotes' }
  - { code: TypeMismatch, path: m, message: is a list }
  - { code: TypeMismatch, path: late, message: Give it a number }
  - { code: TypeMismatch, path: early, message: Put it in quotes }
  - { code: TypeMismatch, path: nulled, message: is null }
