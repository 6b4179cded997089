apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: base }
spec:
  schema: { required: [host] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  extends: [{ name: base }]
  defaults: { _private: 1, port: 1, mail: a@example.com, levle: info, mode: a }
  environments: { dev: { port: 70000, mail: nobody, mode: c } }
  schema:
    additionalProperties: false
    $defs: { port: { type: integer, maximum: 65535 } }
    properties: { port: { $ref: '#/$defs/port' }, mail: { format: email }, level: {}, mode: { enum: [a, b] } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: SchemaViolation, path: host, message: ConfigLayer default/base schema requires it }
  - { code: SchemaViolation, path: port, message: '65535', origin: ConfigLayer default/app environments.dev }
  - { code: SchemaViolation, path: mail, message: email }
  - { code: SchemaViolation, path: levle, message: 'Did you mean "level"?' }
  - { code: SchemaViolation, path: mode, message: 'one of ["a","b"]' }
