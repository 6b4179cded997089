apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: v1
kind: ConfigMap
metadata: { name: data }
data:
  file.json: '{"fromFile": null}'
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { nothing: '${null}', list: [1, null], empty: {} }
  environments: { dev: null }
  sources: [{ configMap: { name: data, key: file.json }, into: source }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { nothing: null, list: [1, null], empty: {}, source: { fromFile: null } }
