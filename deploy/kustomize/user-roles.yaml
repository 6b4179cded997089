# These extend the built-in roles. None of them writes profiles, because a profile grants access to namespaces.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: laminate-edit
  labels:
    rbac.authorization.k8s.io/aggregate-to-admin: 'true'
    rbac.authorization.k8s.io/aggregate-to-edit: 'true'
rules:
  - { apiGroups: [laminate.dev], resources: [configlayers], verbs: [create, update, patch, delete, deletecollection] }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: laminate-view
  labels:
    rbac.authorization.k8s.io/aggregate-to-view: 'true'
rules:
  - { apiGroups: [laminate.dev], resources: [configlayers, environmentprofiles], verbs: [get, list, watch] }
