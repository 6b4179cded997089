apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { db: { host: pg, pool: { min: 1, max: 5 } }, hosts: [a, b], on-call: true, retries: 3, note: text }
  environments: { dev: { db: { pool: { max: 9 } }, hosts: [c], on-call: false, retries: 0, note: '' } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { db: { host: pg, pool: { min: 1, max: 9 } }, hosts: [c], on-call: false, retries: 0, note: '' }
