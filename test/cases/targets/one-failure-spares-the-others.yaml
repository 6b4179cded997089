apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [team-a] }
  allowLayersFrom: { names: [default] }
  values: { host: a }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod }
spec:
  namespaces: { names: [team-b] }
  allowLayersFrom: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { host: '${profile.host}' }
  targets: {}
  outputs: [{ kind: ConfigMap }]
---
kind: Expected
objects:
  ConfigMap team-a/app: { data: { HOST: a } }
problems:
  - { code: UnresolvedReference, path: host, message: profile.host is not set, environment: prod }
