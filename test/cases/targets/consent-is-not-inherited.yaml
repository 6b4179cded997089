apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod }
spec:
  allowLayersFrom: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod-eu }
spec:
  inherits: prod
  namespaces: { names: [team-a] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  targets: { namespaces: { names: [team-a] } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: TargetNotAllowed, path: 'targets.namespaces.names[0]', message: allowLayersFrom }
