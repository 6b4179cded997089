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
  defaults: { _api: api.example.com, cart: 'https://${_api}/cart', user: 'https://${_api}/user' }
  environments: { dev: { _api: localhost } }
  schema: { properties: { cart: { const: 'https://localhost/cart' } } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { cart: 'https://localhost/cart', user: 'https://localhost/user' }
