apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: v1
kind: ConfigMap
metadata: { name: extra }
data:
  colour: red
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { log: { level: info }, port: 1 }
  environments: { dev: { log: { levle: warn }, log.level: warn } }
  sources: [{ configMap: { name: extra } }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - {
      code: UndeclaredKey,
      path: log.levle,
      message: 'Did you mean "level"?',
      origin: ConfigLayer default/app environments.dev,
      environment: dev,
    }
  - { code: UndeclaredKey, path: '["log.level"]' }
  - { code: UndeclaredKey, path: colour, message: ConfigMap extra }
