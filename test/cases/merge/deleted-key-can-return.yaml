apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: parent }
spec: {}
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  inherits: parent
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { cache: { size: 1, ttl: 2 } }
  environments: { parent: { cache: { $delete: true } }, dev: { cache: { size: 3 } } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { cache: { size: 3 } }
