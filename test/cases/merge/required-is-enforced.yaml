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
  defaults:
    {
      host: { $required: string },
      url: 'http://${host}',
      port: { $required: number },
      password: { $required: secret },
      tag: { $optional: string },
    }
  environments: { dev: { port: http, password: in-git, tag: 1 } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: MissingValue, path: host, message: is required, origin: ConfigLayer default/app defaults, environment: dev }
  - { code: TypeMismatch, path: port, message: declares a number }
  - { code: TypeMismatch, path: password, message: Read it from a Secret }
  - { code: TypeMismatch, path: tag, message: Put it in quotes }
