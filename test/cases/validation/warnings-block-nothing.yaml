apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { replicas: 1 }
  rules: [{ rule: replicas > 1, severity: Warning }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { replicas: 1 }
problems:
  - { code: RuleViolation, path: replicas, message: 'replicas > 1', severity: Warning }
