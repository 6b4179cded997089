apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod }
spec:
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod-eu }
spec:
  inherits: prod
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: '${ctx.environment}' }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { a: prod-eu }
