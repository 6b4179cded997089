apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  outputs:
    [
      { kind: Secret, type: kubernetes.io/service-account-token },
      { kind: Secret, name: other, type: bootstrap.kubernetes.io/token },
    ]
---
kind: Expected
problems:
  - { code: InvalidOutput, path: type, message: 'outputs[0]' }
  - { code: InvalidOutput, path: type, message: 'outputs[1]' }
offlineOnly: the API server refuses it
