apiVersion: v1
kind: ConfigMap
metadata: { name: vars }
data:
  APP_DB_POOL: '20'
  APP_DB_MAX_AGE: '1.5'
  APP_DEBUG: 'true'
  APP_PORTS: 80, 443
  APP_ZIP: '01234'
  OTHER: ignored
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { db: { pool: 5, maxAge: 1 }, debug: false, ports: [1], zip: '' }
  sources: [{ configMap: { name: vars }, format: env, prefix: APP_ }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { db: { pool: 20, maxAge: 1.5 }, debug: true, ports: [80, 443], zip: '01234' }
