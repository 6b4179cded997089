apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: test }
spec:
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: undecided }
spec:
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: both }
spec:
  defaults: { a: 1 }
  targets: { environments: [dev, test] }
  outputs: [{ kind: ConfigMap, name: '${ctx.environment}' }]
---
kind: Expected
objects:
  ConfigMap default/dev: { data: { A: '1' } }
  ConfigMap default/test: { data: { A: '1' } }
problems:
  - { code: AmbiguousEnvironment, message: targets.environments }
