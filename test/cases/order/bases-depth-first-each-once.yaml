# In a diamond, the shared base applies once, before both of the layers that extend it.
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: root }
spec:
  defaults: { trail: [root], winner: root }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: left }
spec:
  extends: [{ name: root }]
  defaults: { trail: { $append: [left] }, winner: left }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: right }
spec:
  extends: [{ name: root }]
  defaults: { trail: { $append: [right] } }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  extends: [{ name: left }, { name: right }]
  defaults: { trail: { $append: [app] } }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { trail: [root, left, right, app], winner: left }
