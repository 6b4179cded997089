apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod }
spec:
  labels: { owner: platform }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
  includes: [prod]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { v: 2 }
  outputs:
    - {
        kind: ConfigMap,
        name: 'app-${ctx.environment}',
        labels: { owner: team, version: '${v}' },
        annotations: { note: 'v${v}' },
        files: [{ name: 'v${v}.txt', from: v }],
        restart: true,
        environments: [dev],
      }
    - { kind: ConfigMap, name: elsewhere, environments: [prod] }
---
kind: Expected
objects:
  ConfigMap default/app-dev:
    { data: { v2.txt: '2' }, labels: { owner: platform, version: '2' }, annotations: { note: v2 }, restart: true }
