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
    hosts: [a]
    routes: [{ name: cart, path: /cart, ms: 1 }, { name: old, path: /old }, { name: user, path: /user }]
  environments:
    dev:
      hosts: { $append: [b] }
      routes:
        { $mergeBy: name, items: [{ name: new, path: /new }, { name: cart, ms: 9 }, { name: old, $delete: true }] }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json:
        {
          hosts: [a, b],
          routes: [{ name: cart, path: /cart, ms: 9 }, { name: user, path: /user }, { name: new, path: /new }],
        }
