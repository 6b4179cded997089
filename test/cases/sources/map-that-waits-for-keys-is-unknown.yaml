apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { _pg: {}, tags: {}, label: team }
  sources: [{ into: _pg, secret: { name: absent } }]
  rules:
    - { rule: "'password' in _pg" }
    - { rule: "ctx.labels[label] != ''" }
    - { rule: size(tags) > 0 }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: RuleViolation, path: tags }
offlineOnly: in a cluster, the Secret would be missing and the namespace's labels known
