apiVersion: v1
kind: Namespace
metadata:
  name: pr-1
  labels: { preview: '1' }
  annotations: { branch: fix }
---
apiVersion: v1
kind: Namespace
metadata:
  name: pr-2
  labels: { preview: '2' }
  annotations: { branch: feature }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: preview }
spec:
  namespaces: { selector: { matchExpressions: [{ key: preview, operator: Exists }] } }
  allowLayersFrom: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: '${ctx.environment} ${ctx.namespace} ${ctx.layer} ${ctx.labels.preview} ${ctx.annotations.branch}' }
  targets: {}
  outputs: [{ kind: ConfigMap }]
---
kind: Expected
objects:
  ConfigMap pr-1/app: { data: { A: preview pr-1 app 1 fix } }
  ConfigMap pr-2/app: { data: { A: preview pr-2 app 2 feature } }
