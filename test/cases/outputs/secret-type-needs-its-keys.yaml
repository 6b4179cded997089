apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  outputs: [{ kind: Secret, type: kubernetes.io/tls }, { kind: Secret, name: other, type: example.com/own }]
---
kind: Expected
problems:
  - { code: InvalidOutput, path: 'outputs[0]', message: tls.crt and tls.key }
  - { code: InvalidOutput, path: type, message: not a type that Laminate writes }
