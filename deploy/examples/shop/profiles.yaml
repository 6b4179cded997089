# The platform team's part: where each environment lives, and who may write there.
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [shop-dev] }
  allowLayersFrom: { names: [shop-config] }
  allowSecrets: [postgres]
  values: { domain: dev.example.com }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: staging }
spec:
  namespaces: { names: [shop-staging] }
  allowLayersFrom: { names: [shop-config] }
  allowSecrets: [postgres]
  values: { domain: staging.example.com }
---
# It selects no namespace: it is what the two regions share.
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod }
spec:
  values: { domain: '${region}.example.com' }
  rules:
    - { when: has(self.log), rule: "log.level != 'debug'", message: no debug logs in production }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod-eu }
spec:
  inherits: prod
  namespaces: { names: [shop-prod-eu] }
  allowLayersFrom: { names: [shop-config] }
  allowSecrets: [postgres]
  values: { region: eu }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: prod-us }
spec:
  inherits: prod
  namespaces: { names: [shop-prod-us] }
  allowLayersFrom: { names: [shop-config] }
  allowSecrets: [postgres]
  values: { region: us }
