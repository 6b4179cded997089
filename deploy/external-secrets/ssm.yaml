# Parameters from AWS Systems Manager, each setting one declared key.
apiVersion: external-secrets.io/v1
kind: SecretStore
metadata: { name: ssm, namespace: billing }
spec:
  provider:
    aws:
      service: ParameterStore
      region: eu-west-1
      auth:
        jwt: { serviceAccountRef: { name: billing } }
---
apiVersion: external-secrets.io/v1
kind: ExternalSecret
metadata: { name: from-ssm, namespace: billing }
spec:
  refreshInterval: 5m
  secretStoreRef: { name: ssm }
  data:
    - { secretKey: GATEWAY_API_KEY, remoteRef: { key: /billing/gateway/api-key } }
    - { secretKey: GATEWAY_RETRIES, remoteRef: { key: /billing/gateway/retries } }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: payments, namespace: billing }
spec:
  defaults:
    gateway: { apiKey: { $required: secret }, retries: 3, url: https://pay.example.com }
  sources:
    - { secret: { name: from-ssm }, format: env }
  outputs:
    - { kind: Secret, files: [{ name: config.json }], restart: true }
