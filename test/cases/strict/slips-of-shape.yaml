apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: indented }
spec:
  defaults:
    environments: { dev: { a: 2 } }
    outputs: [{ kind: ConfigMap }]
    targets: { cpu: 80 }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: dotted }
spec:
  defaults: { logging: { level: info }, server.port: 80 }
  environments: { dev: { logging.level: warn, server: { port: 81 } } }
  outputs: [{ kind: ConfigMap }]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: template }
spec:
  defaults: { _conf: listen 80 }
  outputs: [{ kind: ConfigMap, files: [{ name: a.conf }, { name: b.conf, format: text }] }]
---
kind: Expected
problems:
  - { code: InvalidManifest, severity: Warning, path: defaults.environments, message: looks like spec.environments }
  - { code: InvalidManifest, severity: Warning, path: defaults.outputs }
  - { code: UndeclaredKey, path: '["logging.level"]', message: nest it under logging }
  - { code: UndeclaredKey, path: server, message: 'Write "server.port" as one key' }
  - { code: InvalidOutput, path: 'files[0]', message: 'set "from"' }
  - { code: InvalidOutput, path: 'files[1]', message: 'Set "from"' }
