apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: base }
spec:
  defaults: { host: { $required: string }, url: '${host}/${path}' }
  rules: [{ rule: 'false' }]
---
kind: Expected
objects: {}
