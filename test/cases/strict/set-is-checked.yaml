apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { port: 1 }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: UndeclaredKey, path: prot, message: 'Did you mean "port"?', origin: --set }
  - { code: TypeMismatch, path: port, message: decimal number }
offlineOnly: only the CLI has --set
set: { prot: '2', port: http }
