apiVersion: v1
kind: Secret
metadata: { name: db }
stringData:
  password: made-up
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { hash: '${sha256(_s.password)}', m: { a: '${_s.password}' } }
  sources: [{ into: _s, secret: { name: db } }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: SecretLeak, path: hash, message: 'select: Plain' }
  - { code: SecretLeak, path: m.a }
