apiVersion: v1
kind: Namespace
metadata:
  name: laminate-system
  labels:
    pod-security.kubernetes.io/enforce: restricted
    pod-security.kubernetes.io/warn: restricted
