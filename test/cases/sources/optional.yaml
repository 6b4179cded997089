apiVersion: v1
kind: ConfigMap
metadata: { name: data }
data:
  a: b
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: default, found: '${has(self._one)}' }
  sources:
    [
      { into: _one, configMap: { name: absent }, optional: true },
      { into: a, configMap: { name: data, key: absent }, optional: true },
    ]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { a: default, found: false }
