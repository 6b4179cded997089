apiVersion: v1
kind: ConfigMap
metadata: { name: live }
data:
  port: '2'
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { port: 1, url: 'http://host:${port}', hosts: [a, b], version: '1' }
  sources: [{ configMap: { name: live } }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { port: 3, url: 'http://host:3', hosts: [a, c], version: '2' }
offlineOnly: only the CLI has --set
set: { port: '3', 'hosts[1]': c, version: '2' }
