apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: staging }
spec:
  allowLayersFrom: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: 1 }
  environments: { staging: { a: 2 } }
  targets: { environments: [staging, stagnig] }
  outputs: [{ kind: ConfigMap }]
---
kind: Expected
problems:
  - { code: NoEnvironment, severity: Warning, path: 'targets.environments[0]', message: has no namespaces }
  - { code: TargetNotAllowed, path: 'targets.environments[1]', message: 'Did you mean "staging"?' }
