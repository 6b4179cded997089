apiVersion: v1
kind: ConfigMap
metadata: { name: data }
data:
  port: '1'
  file.json: '{"a": "${port}"}'
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { port: 2 }
  sources: [{ configMap: { name: data }, into: 'a["b.c"].d' }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { port: 2, a: { b.c: { d: { port: '1', file.json: '{"a": "${port}"}' } } } }
