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
    flags: { $open: { a: true } }
    raw: { $literal: { text: '${HOME} $${x}', $delete: true, $if: 1 } }
    doc: { $schema: draft, $ref: '#/a' }
  environments: { dev: { flags: { b: false } } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json:
        {
          flags: { a: true, b: false },
          raw: { text: '${HOME} $${x}', $delete: true, $if: 1 },
          doc: { $schema: draft, $ref: '#/a' },
        }
