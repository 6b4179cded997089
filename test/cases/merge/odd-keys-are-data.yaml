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
    m: { __proto__: { a: 1 }, constructor: 2, length: 3, a.b: 4, a: { b: 5 }, max-age: 6, toString: 7 }
    read:
      [
        '${m.__proto__.a}',
        '${m.constructor + m.length}',
        '${m["a.b"]}',
        '${m.a.b}',
        '${m.max-age - 1}',
        '${has(m.valueOf)}',
      ]
  environments: { dev: { m: { __proto__: { a: 8 }, a.b: 9 } } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json:
        {
          m: { __proto__: { a: 8 }, constructor: 2, length: 3, a.b: 9, a: { b: 5 }, max-age: 6, toString: 7 },
          read: [8, 5, 9, 5, 5, false],
        }
