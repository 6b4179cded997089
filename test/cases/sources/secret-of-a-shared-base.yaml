apiVersion: v1
kind: Secret
metadata: { name: open, namespace: platform }
stringData:
  a: made-up
---
apiVersion: v1
kind: Secret
metadata: { name: closed, namespace: platform }
stringData:
  a: made-up
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: base, namespace: platform }
spec:
  shareWith: { names: [default] }
  sources:
    [{ into: a, secret: { name: open }, from: Layer, shared: true }, { into: b, secret: { name: closed }, from: Layer }]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  extends: [{ name: base, namespace: platform }]
  outputs: [{ kind: Secret, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: SourceNotFound, path: 'sources[1]', message: 'shared: true' }
