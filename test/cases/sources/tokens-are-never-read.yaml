apiVersion: v1
kind: Secret
metadata: { name: token }
type: bootstrap.kubernetes.io/token
stringData: { token-secret: made-up }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  sources: [{ into: a, secret: { name: token } }]
  outputs: [{ kind: Secret, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: SourceNotFound, path: 'sources[0]' }
