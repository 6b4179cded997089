apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: '${_s.a}' }
  sources: [{ into: _s, secret: { name: a }, configMap: { name: a } }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: InvalidSource, path: 'sources[0]', message: exactly one }
offlineOnly: the API server refuses it
