apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod }
spec: {}
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: europe }
spec: {}
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod-eu }
spec:
  inherits: prod
  includes: [europe]
  namespaces: { names: [default] }
---
apiVersion: v1
kind: ConfigMap
metadata: { name: for-prod-eu }
data:
  default.txt: found
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  sources:
    - { into: a, configMap: { name: 'for-${ctx.environment}', key: '${ctx.namespace}.txt' }, environments: [prod] }
    - { into: b, configMap: { name: absent }, environments: [europe] }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { a: found }
