apiVersion: v1
kind: Secret
metadata: { name: db }
stringData:
  password: made-up
  a.yaml: 'made-up: [made-up'
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: '${int(_s.password)}', b: '${{"k": 1}[_s.password]}', c: '${_s.password}' }
  sources: [{ into: _s, secret: { name: db } }, { into: _f, secret: { name: db, key: a.yaml } }]
  schema: { properties: { c: { enum: [other] } } }
  rules: [{ rule: c == 'other' }]
  outputs: [{ kind: Secret, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: InvalidSource, path: 'sources[1]' }
  - { code: InvalidExpression, path: a }
  - { code: InvalidExpression, path: b }
  - { code: SchemaViolation, path: c }
  - { code: RuleViolation, path: c }
neverSaid: made-up
