# A key is secret even where nothing stands below it.
apiVersion: v1
kind: Secret
metadata: { name: db }
stringData:
  auths.json: '{"made-up": {}}'
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  sources: [{ into: auths, secret: { name: db, key: auths.json } }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: SecretLeak, path: 'auths["<secret key>"]' }
