apiVersion: v1
kind: ConfigMap
metadata: { name: store }
binaryData:
  keys.jks: /u3+7QAB
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    {
      a: { nothing: '${null}' },
      b: { s: { deep: { er: 1 } } },
      c: { lines: "a\nb" },
      d: { a.b: 1, a: { b: 2 } },
      e: { aB: 1, a_b: 2 },
    }
  sources: [{ into: f, configMap: { name: store } }]
  outputs:
    [
      {
        kind: ConfigMap,
        files:
          [
            { name: a.toml, from: a },
            { name: b.ini, from: b },
            { name: c.ini, from: c },
            { name: d.properties, from: d },
            { name: e.json, from: e, keyCase: kebab },
            { name: f.json, from: f },
          ],
      },
    ]
---
kind: Expected
problems:
  - { code: InvalidOutput, path: a.nothing, message: TOML has no null }
  - { code: InvalidOutput, path: b.s.deep, message: cannot hold a map }
  - { code: InvalidOutput, path: c.lines, message: line breaks }
  - { code: InvalidOutput, path: 'd["a.b"]', message: same property name }
  - { code: InvalidOutput, path: e.a_b, message: same key }
  - { code: InvalidOutput, path: 'f["keys.jks"]', message: is binary }
