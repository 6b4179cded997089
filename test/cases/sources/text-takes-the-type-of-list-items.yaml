apiVersion: v1
kind: ConfigMap
metadata: { name: tuning }
data:
  app.properties: |
    ports[1]=443
    servers[0].port=81
    servers[0].name=7
    servers[1].port=82
    servers[1].tls=true
    servers[2].port=none
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { ports: [80], servers: [{ name: a, port: 80, tls: false }] }
  sources: [{ configMap: { name: tuning, key: app.properties } }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json:
        ports: [80, 443]
        servers: [{ name: '7', port: 81, tls: false }, { port: 82, tls: true }, { port: none }]
