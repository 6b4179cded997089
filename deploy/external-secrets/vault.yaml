# A database login from Vault, built into a URL.
apiVersion: external-secrets.io/v1
kind: SecretStore
metadata: { name: vault, namespace: billing }
spec:
  provider:
    vault:
      server: https://vault.example.com
      path: secret
      version: v2
      auth:
        kubernetes: { mountPath: kubernetes, role: billing, serviceAccountRef: { name: billing } }
---
apiVersion: external-secrets.io/v1
kind: ExternalSecret
metadata: { name: from-vault, namespace: billing }
spec:
  refreshInterval: 5m
  secretStoreRef: { name: vault }
  dataFrom:
    - extract: { key: billing/postgres }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: invoices, namespace: billing }
spec:
  defaults:
    databaseUrl: postgres://${_pg.username}:${urlEncode(_pg.password)}@pg/invoices
  sources:
    - { into: _pg, secret: { name: from-vault } }
  outputs:
    - { kind: Secret, env: {}, restart: true }
