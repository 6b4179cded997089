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
  defaults: { open: { a: 1 }, empty: {} }
  sources: [{ into: db, secret: { name: db } }]
  outputs:
    - { kind: ConfigMap, select: Plain, files: [{ name: out.json }] }
    - { kind: Secret, select: Secret, files: [{ name: out.json }] }
    - { kind: Secret, name: all }
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { open: { a: 1 }, empty: {} }
  Secret default/app: { values: { out.json: { db: { password: made-up } } } }
  Secret default/all: { data: { OPEN_A: '1', DB_PASSWORD: made-up } }
