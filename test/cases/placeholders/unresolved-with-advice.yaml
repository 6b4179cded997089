apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    {
      db: { host: pg, a.b: 1 },
      port: 1,
      l: [1],
      a: '${db.hots}',
      b: '${port-1}',
      c: '${db.a.b}',
      d: '${l[3]}',
      e: '${upper(db.hots)}',
      follower: '${a}',
    }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: UnresolvedReference, path: a, message: 'Did you mean "host"?' }
  - { code: UnresolvedReference, path: b, message: Subtraction needs spaces }
  - { code: UnresolvedReference, path: c, message: 'db["a.b"]' }
  - { code: UnresolvedReference, path: d, message: no item 3 }
  - { code: UnresolvedReference, path: e, message: 'Did you mean "host"?' }
