# Neither strict: false nor choosing another profile of the namespace escapes a rule.
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: parent }
spec:
  values: { level: warn }
  rules: [{ rule: level == profile.level, message: keep to the level }]
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: audited }
spec:
  inherits: parent
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  strict: false
  defaults: { level: debug }
  targets: { environments: [dev] }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: RuleViolation, path: level, message: 'EnvironmentProfile parent rules[0]: keep to the level' }
