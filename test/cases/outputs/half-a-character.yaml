apiVersion: v1
kind: ConfigMap
metadata: { name: texts }
data: { a.json: '{"cut": "\ud83d"}' }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  sources: [{ configMap: { name: texts, key: a.json } }]
  outputs: [{ kind: ConfigMap, annotations: { note: '${cut}' } }]
---
kind: Expected
problems:
  - { code: InvalidOutput, path: cut, message: half of a surrogate pair }
  - { code: InvalidOutput, path: annotations.note, message: half of a surrogate pair }
