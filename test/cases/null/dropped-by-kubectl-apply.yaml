# What plain kubectl apply leaves: the key is gone from the spec, and its null is in the annotation.
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata:
  name: app
  annotations: { kubectl.kubernetes.io/last-applied-configuration: '{"spec": {"defaults": {"a": 1, "b": null}}}' }
spec: { defaults: { a: 1 }, outputs: [{ kind: ConfigMap }] }
---
kind: Expected
problems:
  - { code: BareNull, path: b }
