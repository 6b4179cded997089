apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: v1
kind: ConfigMap
metadata: { name: first }
data:
  a: first
  b: first
---
apiVersion: v1
kind: ConfigMap
metadata: { name: second }
data:
  b: second
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: base }
spec:
  defaults: { a: default, b: default }
  sources: [{ configMap: { name: first } }]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  extends: [{ name: base }]
  environments: { dev: { a: section, b: section } }
  sources: [{ configMap: { name: second } }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { a: first, b: second }
