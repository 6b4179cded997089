apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: base }
spec:
  defaults: { a: 1 }
  outputs: [{ kind: ConfigMap, name: of-base }]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  extends: [{ name: base }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { a: 1 }
  ConfigMap default/of-base: { data: { A: '1' } }
