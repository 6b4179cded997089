# Stages crossed with regions: each environment inherits a stage and includes a region.
apiVersion: v1
kind: Namespace
metadata:
  name: maps-config
---
apiVersion: v1
kind: Namespace
metadata:
  name: maps-test-eu
---
apiVersion: v1
kind: Namespace
metadata:
  name: maps-live-eu
---
apiVersion: v1
kind: Namespace
metadata:
  name: maps-live-us
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: maps-test }
spec:
  values: { domain: 'test.${region}.example.com' }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: maps-live }
spec:
  values: { domain: '${region}.example.com' }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: maps-eu }
spec:
  values: { region: eu }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: maps-us }
spec:
  values: { region: us }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: maps-test-eu }
spec:
  inherits: maps-test
  includes: [maps-eu]
  namespaces: { names: [maps-test-eu] }
  allowLayersFrom: { names: [maps-config] }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: maps-live-eu }
spec:
  inherits: maps-live
  includes: [maps-eu]
  namespaces: { names: [maps-live-eu] }
  allowLayersFrom: { names: [maps-config] }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: maps-live-us }
spec:
  inherits: maps-live
  includes: [maps-us]
  namespaces: { names: [maps-live-us] }
  allowLayersFrom: { names: [maps-config] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: maps, namespace: maps-config }
spec:
  defaults: { url: 'https://maps.${profile.domain}', workers: 1, units: miles }
  # One section for a stage and one for a region, instead of one for each pair.
  environments:
    maps-live: { workers: 8 }
    maps-eu: { units: kilometres }
  targets: { environments: [maps-test, maps-live] }
  outputs: [{ kind: ConfigMap }]
