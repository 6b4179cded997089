apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { port: 1, url: 'pg://${_pg.password}' }
  sources: [{ into: _pg, secret: { name: absent } }]
  schema: { properties: { url: { pattern: ^never } } }
  rules: [{ rule: size(url) > 1000 }, { rule: port > 1 }]
  outputs: [{ kind: Secret, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: RuleViolation, path: port }
offlineOnly: in a cluster, the Secret would be missing
