apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod }
spec:
  namespaces: { names: [default] }
  values: { domain: example.com }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { host: '${domain}' }
  outputs: [{ kind: ConfigMap }]
---
kind: Expected
problems:
  - { code: UnresolvedReference, path: host, message: 'Did you mean "profile.domain"?' }
