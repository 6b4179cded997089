apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [team-a] }
  allowLayersFrom: { names: [default] }
---
apiVersion: v1
kind: ConfigMap
metadata: { name: data }
data:
  where: beside the layer
---
apiVersion: v1
kind: ConfigMap
metadata: { name: data, namespace: team-a }
data:
  where: in the target
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  sources:
    [
      { into: a, configMap: { name: data, key: where } },
      { into: b, configMap: { name: data, key: where }, from: Layer },
    ]
  targets: {}
  outputs: [{ kind: ConfigMap }]
---
kind: Expected
objects:
  ConfigMap team-a/app: { data: { A: in the target, B: beside the layer } }
