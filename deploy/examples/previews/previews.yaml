# One profile serves every preview. To add one, create a namespace with the label.
apiVersion: v1
kind: Namespace
metadata:
  name: preview-config
---
apiVersion: v1
kind: Namespace
metadata:
  name: preview-101
  labels: { example.com/preview: '101' }
  annotations: { example.com/branch: Fix/Login }
---
apiVersion: v1
kind: Namespace
metadata:
  name: preview-102
  labels: { example.com/preview: '102' }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: preview }
spec:
  # The selector grants access, so use a label that only the pipeline can set.
  namespaces: { selector: { matchExpressions: [{ key: example.com/preview, operator: Exists }] } }
  allowLayersFrom: { names: [preview-config] }
  values:
    domain: pr-${ctx.labels["example.com/preview"]}.example.com
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: web, namespace: preview-config }
spec:
  defaults:
    url: https://${profile.domain}
    database: ${snake(ctx.namespace)}
    branch: ${kebab(ctx.annotations[?"example.com/branch"].orValue("main"))}
  targets: { environments: [preview] }
  outputs: [{ kind: ConfigMap }]
