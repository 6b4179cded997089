# A platform team shares a base layer, and sets policy on the profile, where no layer can switch it off.
apiVersion: v1
kind: Namespace
metadata:
  name: platform
---
apiVersion: v1
kind: Namespace
metadata:
  name: payments
  labels: { example.com/tier: regulated }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: regulated }
spec:
  namespaces: { selector: { matchLabels: { example.com/tier: regulated } } }
  labels: { cost-center: '2015' }
  rules:
    - { rule: tls.enabled, message: regulated services use TLS }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: service, namespace: platform }
spec:
  # It has no outputs, so it is a base.
  shareWith: { selector: { matchLabels: { example.com/tier: regulated } } }
  defaults:
    team: { $required: string }
    tls: { enabled: false }
    tracing: { service: '${team}.${ctx.layer}', sample: 1 }
  environments:
    regulated: { tls: { enabled: true }, tracing: { sample: 0.01 } }
  schema:
    properties:
      tracing: { properties: { sample: { minimum: 0, maximum: 1 } } }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: checkout, namespace: payments }
spec:
  extends: [{ name: service, namespace: platform }]
  # A default here cannot undo the base's section for the environment.
  defaults: { team: payments, currency: EUR, tracing: { sample: 0.5 } }
  outputs: [{ kind: ConfigMap }]
