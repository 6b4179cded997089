# An edit goes to dev at once, then to staging, then to two production waves.
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: pay-dev }
spec:
  namespaces: { names: [pay-dev] }
  allowLayersFrom: { names: [pay-config] }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: pay-staging }
spec:
  namespaces: { names: [pay-staging] }
  allowLayersFrom: { names: [pay-config] }
  promotion: { after: [pay-dev] }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: pay-prod }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: pay-canary }
spec:
  inherits: pay-prod
  namespaces: { names: [pay-canary] }
  allowLayersFrom: { names: [pay-config] }
  promotion: { after: [pay-staging], approval: Manual }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: pay-fleet }
spec:
  inherits: pay-prod
  namespaces: { names: [pay-fleet] }
  allowLayersFrom: { names: [pay-config] }
  # Short, so that you can watch it. In production, think of 30m.
  promotion: { after: [pay-canary], soak: 3s }
