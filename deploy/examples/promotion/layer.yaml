apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: pay, namespace: pay-config }
spec:
  defaults: { timeoutSeconds: 10, retries: 1 }
  environments:
    pay-prod: { retries: 3 }
  targets: {}
  outputs:
    - { kind: ConfigMap, restart: true }
