apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: base }
spec:
  rules: [{ rule: db.pool <= 100, message: the database allows 100 connections }]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  extends: [{ name: base }]
  defaults: { db: { pool: 5 }, _limit: 1 }
  environments: { dev: { db: { pool: 200 } } }
  rules:
    [
      { rule: tls.enabled },
      { when: has(self.tls), rule: tls.enabled },
      { rule: _limit == 1 },
      { rule: db.pool },
      { rule: 'db.pool <' },
    ]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - {
      code: RuleViolation,
      path: db.pool,
      message: the database allows 100 connections,
      origin: ConfigLayer default/app environments.dev,
    }
  - { code: RuleViolation, path: 'rules[0]', message: 'guard it with "when"' }
  - { code: RuleViolation, path: 'rules[3]', message: not true or false }
  - { code: InvalidExpression, path: 'rules[4]' }
