apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    servers: [{ port: 80, admin: '${servers[0].port + 1}' }, { port: '${servers[0].admin + 1}' }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { servers: [{ port: 80, admin: 81 }, { port: 82 }] }
