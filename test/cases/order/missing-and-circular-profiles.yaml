apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod }
spec: {}
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  inherits: prdo
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: loop }
spec:
  includes: [loop]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: '${ctx.environment}' }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: ProfileNotFound, path: inherits, message: 'Did you mean "prod"?' }
  - { code: InheritanceCycle, path: 'includes[0]', message: 'loop -> loop' }
