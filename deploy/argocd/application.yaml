# The shop example. Put your own repository in repoURL.
apiVersion: argoproj.io/v1alpha1
kind: Application
metadata: { name: shop-config, namespace: argocd }
spec:
  project: default
  source:
    repoURL: https://git.example.com/you/laminate.git
    targetRevision: main
    path: deploy/examples/shop
  destination: { server: https://kubernetes.default.svc, namespace: shop-config }
  syncPolicy:
    automated: { prune: true, selfHeal: true }
