apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: v1
kind: Secret
metadata: { name: db }
stringData:
  password: made-up
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    {
      s: { $required: string },
      i: { $required: number },
      b: { $required: boolean },
      l: { $required: list },
      m: { $required: map },
      password: { $required: secret },
      used: { $optional: string },
      unused: { $optional: string },
      seen: '${has(self.unused)}',
    }
  environments: { dev: { s: a, i: 1, b: false, l: [1], m: { any: 1 }, used: here } }
  sources: [{ secret: { name: db } }]
  outputs: [{ kind: Secret, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  Secret default/app:
    values:
      out.json: { s: a, i: 1, b: false, l: [1], m: { any: 1 }, password: made-up, used: here, seen: false }
