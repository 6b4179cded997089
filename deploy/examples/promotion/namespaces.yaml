apiVersion: v1
kind: Namespace
metadata: { name: pay-config }
---
apiVersion: v1
kind: Namespace
metadata: { name: pay-dev }
---
apiVersion: v1
kind: Namespace
metadata: { name: pay-staging }
---
apiVersion: v1
kind: Namespace
metadata: { name: pay-canary }
---
apiVersion: v1
kind: Namespace
metadata: { name: pay-fleet }
