apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    price: 0.07
    share: 0.075
    word: café
    sound: { valueOf: 1 }
    odd: { toString: 1 }
    blob: "not base64\nYQ=="
    retired: 1
    tls: { cert: a }
  schema:
    properties:
      price: { multipleOf: 0.01 }
      share: { multipleOf: 0.01 }
      word: { pattern: '^[a-z\u00e0-\u00ff]+$' }
      sound: { const: { valueOf: 1 } }
      odd: { enum: [{ a: 1 }, 2] }
      blob: { format: byte }
      retired: false
      # A list under the key `items` is no tuple here, so the draft stays 2020-12.
      tls: { default: { items: [] }, dependentRequired: { cert: [key] } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: SchemaViolation, path: share, message: multiple of 0.01 }
  - { code: SchemaViolation, path: odd, message: 'one of [{"a":1},2]' }
  - { code: SchemaViolation, path: blob, message: byte }
  - { code: SchemaViolation, path: retired, message: is not allowed }
  - { code: SchemaViolation, path: tls.key }
