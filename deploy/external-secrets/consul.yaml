# A YAML file from Consul's key-value store, merged over the defaults.
apiVersion: external-secrets.io/v1
kind: SecretStore
metadata: { name: consul, namespace: billing }
spec:
  provider:
    webhook:
      url: https://consul.example.com/v1/kv/billing/{{ .remoteRef.key }}?raw
      headers: { X-Consul-Token: '{{ .consul.token }}' }
      result: {}
      secrets:
        # This Secret has the key `token`, and must be labelled external-secrets.io/type=webhook.
        - { name: consul, secretRef: { name: consul-token } }
---
apiVersion: external-secrets.io/v1
kind: ExternalSecret
metadata: { name: from-consul, namespace: billing }
spec:
  refreshInterval: 1m
  secretStoreRef: { name: consul }
  data:
    - { secretKey: reminders.yaml, remoteRef: { key: reminders.yaml } }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: reminders, namespace: billing }
spec:
  defaults: { afterDays: 14, sender: billing@example.com }
  sources:
    - { secret: { name: from-consul, key: reminders.yaml } }
  outputs:
    - { kind: Secret, files: [{ name: config.json }], restart: true }
