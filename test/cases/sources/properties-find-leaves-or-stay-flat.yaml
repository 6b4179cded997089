apiVersion: v1
kind: ConfigMap
metadata: { name: data }
data:
  app.properties: "db.pool=20\nhosts[0]=b\nlogging.level.root=warn"
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { $open: { db: { pool: 5 }, hosts: [a] } }
  sources: [{ configMap: { name: data, key: app.properties } }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { db: { pool: 20 }, hosts: [b], logging.level.root: warn }
