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
  defaults: { gone: 1, db: { host: pg, pool: 5 }, port: 80 }
  environments:
    {
      dev:
        {
          gone: { $delete: true },
          db: { $replace: { file: db.sqlite } },
          port: { $replace: http },
          extra: { $replace: 1 },
        },
    }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { db: { file: db.sqlite }, port: http, extra: 1 }
