apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [team-a] }
  allowLayersFrom: { names: [default] }
  allowSecrets: [shop-*]
---
apiVersion: v1
kind: Secret
metadata: { name: shop-db, namespace: team-a }
stringData:
  a: made-up
---
apiVersion: v1
kind: Secret
metadata: { name: admin, namespace: team-a }
stringData:
  a: made-up
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  sources:
    [
      { into: a, secret: { name: shop-db } },
      { into: b, secret: { name: admin } },
      { into: c, secret: { name: absent } },
    ]
  targets: {}
  outputs: [{ kind: Secret, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: SourceNotFound, path: 'sources[1]', message: 'is not in the target namespace, or may not be read' }
  - { code: SourceNotFound, path: 'sources[2]', message: 'is not in the target namespace, or may not be read' }
