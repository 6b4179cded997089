apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    {
      a: { $prepend: [1] },
      b: { $insert: 1 },
      c: { $if: true },
      d: { $include: x },
      e: { $delete: false },
      f: { $append: 1 },
      g: { $replace: 1, other: 2 },
      h: { $required: text },
      i: { $mergeBy: id, items: [{ name: x }] },
      j: [{ $delete: true }],
      k: [{ $replace: { $delete: true } }],
    }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: InvalidDirective, path: a, message: reserved }
  - { code: InvalidDirective, path: b, message: reserved }
  - { code: InvalidDirective, path: c, message: reserved }
  - { code: InvalidDirective, path: d, message: reserved }
  - { code: InvalidDirective, path: e, message: '{$delete: true}' }
  - { code: InvalidDirective, path: f, message: not a list }
  - { code: InvalidDirective, path: g, message: '"other"' }
  - { code: InvalidDirective, path: h, message: 'string, number, boolean, list, map, secret' }
  - { code: InvalidDirective, path: 'i[0]', message: '"id"' }
  - { code: InvalidDirective, path: 'j[0]', message: '$mergeBy' }
  - { code: InvalidDirective, path: 'k[0]', message: alone }
