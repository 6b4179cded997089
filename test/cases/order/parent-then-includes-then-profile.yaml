apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod }
spec:
  values: { a: prod, b: prod, c: prod }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: europe }
spec:
  values: { b: europe, c: europe }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod-eu }
spec:
  inherits: prod
  includes: [europe, prod]
  namespaces: { names: [default] }
  values: { c: prod-eu }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: base }
spec:
  defaults: { trail: [] }
  environments:
    {
      prod: { trail: { $append: [base/prod] } },
      europe: { trail: { $append: [base/europe] } },
      prod-eu: { trail: { $append: [base/prod-eu] } },
    }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  extends: [{ name: base }]
  defaults: { facts: '${profile}' }
  environments:
    {
      prod: { trail: { $append: [app/prod] } },
      europe: { trail: { $append: [app/europe] } },
      prod-eu: { trail: { $append: [app/prod-eu] } },
    }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json:
        {
          facts: { a: prod, b: europe, c: prod-eu },
          trail: [base/prod, app/prod, base/europe, app/europe, base/prod-eu, app/prod-eu],
        }
