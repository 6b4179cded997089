# The operator, then the shop example. Put your own repository and image in.
apiVersion: source.toolkit.fluxcd.io/v1
kind: GitRepository
metadata: { name: laminate, namespace: flux-system }
spec:
  interval: 1m
  url: https://git.example.com/you/laminate.git
  ref: { branch: main }
---
apiVersion: kustomize.toolkit.fluxcd.io/v1
kind: Kustomization
metadata: { name: laminate, namespace: flux-system }
spec:
  interval: 1h
  sourceRef: { kind: GitRepository, name: laminate }
  path: ./deploy/kustomize
  images: [{ name: laminate, newName: registry.example.com/laminate }]
  # Pruning the CRDs would delete every layer.
  prune: false
  wait: true
  timeout: 5m
---
apiVersion: kustomize.toolkit.fluxcd.io/v1
kind: Kustomization
metadata: { name: shop-config, namespace: flux-system }
spec:
  interval: 10m
  dependsOn: [{ name: laminate }]
  sourceRef: { kind: GitRepository, name: laminate }
  path: ./deploy/examples/shop
  prune: true
  # Ready only once every layer and profile is.
  wait: true
  timeout: 2m
  postBuild:
    substitute: { cluster: fra-1 }
  # Keeps that substitution away from Laminate's own placeholders.
  patches:
    - target: { group: laminate.dev }
      patch: |
        kind: any
        metadata:
          name: any
          annotations: { kustomize.toolkit.fluxcd.io/substitute: disabled }
