# Being optional excuses a missing file, not a broken one.
apiVersion: v1
kind: ConfigMap
metadata: { name: data }
data:
  a.json: "{\n  oops"
  list.json: '[1]'
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: '${_one.a}' }
  sources:
    [
      { into: _one, configMap: { name: data, key: a.json }, optional: true },
      { configMap: { name: data, key: list.json } },
    ]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: InvalidSource, path: 'sources[0]', message: at line 2 }
  - { code: InvalidSource, path: 'sources[1]', message: 'Set "into"' }
