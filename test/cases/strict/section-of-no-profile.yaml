apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: 1 }
  environments: { dve: { a: 2 } }
  sources: [{ configMap: { name: tuning }, environments: [deb] }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }], environments: [dev, prod] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { a: 1 }
problems:
  - { code: UnknownEnvironment, path: environments.dve, message: 'Did you mean "dev"?' }
  - { code: UnknownEnvironment, severity: Warning, path: 'sources[0].environments[0]', message: 'Did you mean "dev"?' }
  - { code: UnknownEnvironment, severity: Warning, path: 'outputs[0].environments[1]' }
