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
  defaults: { a: '${_one.a}', b: '${_two}' }
  sources: [{ into: _one, configMap: { name: absent } }, { into: _two, configMap: { name: data, key: absent } }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: SourceNotFound, path: 'sources[0]', message: 'optional: true' }
  - { code: SourceNotFound, path: 'sources[1]', message: no such key }
