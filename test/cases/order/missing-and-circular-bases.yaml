apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: base }
spec:
  extends: [{ name: other }]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: other }
spec:
  extends: [{ name: base }]
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  extends: [{ name: bsae }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
problems:
  - { code: LayerNotFound, path: 'extends[0]', message: 'Did you mean "base"?' }
  - { code: InheritanceCycle, message: 'default/base -> default/other -> default/base' }
  - { code: InheritanceCycle, message: 'default/other -> default/base -> default/other' }
