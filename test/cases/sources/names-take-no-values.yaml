apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { name: data, a: '${_s.a}' }
  sources: [{ into: _s, configMap: { name: '${name}' } }, { into: '[0]', configMap: { name: data } }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: InvalidSource, path: 'sources[0]', message: Only ctx.environment and ctx.namespace }
  - { code: InvalidSource, path: 'sources[1]', message: not a path }
