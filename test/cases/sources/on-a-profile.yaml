apiVersion: v1
kind: Secret
metadata: { name: relay, namespace: platform }
stringData:
  password: made-up
---
apiVersion: v1
kind: ConfigMap
metadata: { name: facts, namespace: platform }
data:
  region: eu
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: parent }
spec:
  values: { region: none, host: 'smtp.${region}' }
  sources:
    [{ configMap: { name: facts }, namespace: platform }, { into: smtp, secret: { name: relay }, namespace: platform }]
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  inherits: parent
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { host: '${profile.host}', password: '${profile.smtp.password}' }
  outputs: [{ kind: ConfigMap, select: Plain }, { kind: Secret, select: Secret }]
---
kind: Expected
objects:
  ConfigMap default/app: { data: { HOST: smtp.eu } }
  Secret default/app: { data: { PASSWORD: made-up } }
