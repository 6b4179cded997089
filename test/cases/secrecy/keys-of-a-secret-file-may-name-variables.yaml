apiVersion: v1
kind: Secret
metadata: { name: db }
stringData:
  a.env: TOKEN=made-up
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  sources: [{ secret: { name: db, key: a.env } }]
  outputs: [{ kind: Secret }]
---
kind: Expected
objects:
  Secret default/app: { data: { TOKEN: made-up } }
