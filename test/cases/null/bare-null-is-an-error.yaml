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
  defaults: { a: null, list: [{ b: null }], c: 1 }
  environments: { dev: { c: null } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: BareNull, path: a, message: 'Write {} for an empty map, "${null}" for a null value, or {$delete: true}' }
  - { code: BareNull, path: 'list[0].b' }
  - { code: BareNull, path: c, message: has no value, origin: ConfigLayer default/app environments.dev }
