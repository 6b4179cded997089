apiVersion: v1
kind: ConfigMap
metadata: { name: vars }
data:
  port: eighty
  debug: maybe
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { port: 1, debug: false }
  sources: [{ configMap: { name: vars } }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: TypeMismatch, path: port, message: Write a decimal number }
  - { code: TypeMismatch, path: debug, message: Write true or false }
