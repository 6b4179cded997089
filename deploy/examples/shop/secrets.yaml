# Made-up passwords. In real use these Secrets come from a secret manager, not from Git.
apiVersion: v1
kind: Secret
metadata: { name: postgres, namespace: shop-dev }
stringData: { password: example/dev }
---
apiVersion: v1
kind: Secret
metadata: { name: postgres, namespace: shop-staging }
stringData: { password: example/staging }
---
apiVersion: v1
kind: Secret
metadata: { name: postgres, namespace: shop-prod-eu }
stringData: { password: example/prod-eu }
---
apiVersion: v1
kind: Secret
metadata: { name: postgres, namespace: shop-prod-us }
stringData: { password: example/prod-us }
