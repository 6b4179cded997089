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
  defaults: { m: { a: 1 } }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  extends: [{ name: base }]
  defaults: { m: { b: 2 }, added: 1, empty: {}, any: '${null}', ratio: 1 }
  environments: { dev: { m: { b: 3 }, added: '${m.b}', empty: { deep: { key: 1 } }, any: { a: [1] }, ratio: 0.5 } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { m: { a: 1, b: 3 }, added: 3, empty: { deep: { key: 1 } }, any: { a: [1] }, ratio: 0.5 }
