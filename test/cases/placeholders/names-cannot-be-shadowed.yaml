apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
  values: { region: eu, domain: '${region}.example.com' }
  labels: { region: '${region}' }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    {
      region: own,
      profile: { region: mine },
      ctx: { layer: mine },
      self: 1,
      read:
        [
          '${profile.region}',
          '${profile.domain}',
          '${self.profile.region}',
          '${ctx.layer}',
          '${self.self}',
          '${has(self.no.such)}',
        ],
    }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json, from: read }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: [eu, eu.example.com, mine, app, 1, false]
    labels: { region: eu }
