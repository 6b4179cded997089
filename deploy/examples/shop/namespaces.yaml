apiVersion: v1
kind: Namespace
metadata: { name: shop-config }
---
apiVersion: v1
kind: Namespace
metadata: { name: shop-dev }
---
apiVersion: v1
kind: Namespace
metadata: { name: shop-staging }
---
apiVersion: v1
kind: Namespace
metadata: { name: shop-prod-eu }
---
apiVersion: v1
kind: Namespace
metadata: { name: shop-prod-us }
