apiVersion: v1
kind: ServiceAccount
metadata: { name: laminate, namespace: laminate-system }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata: { name: laminate }
rules:
  - { apiGroups: [laminate.dev], resources: [environmentprofiles], verbs: [list, watch] }
  - { apiGroups: [laminate.dev], resources: [environmentprofiles/status], verbs: [patch] }
  - { apiGroups: [''], resources: [namespaces], verbs: [get, list, watch] }
  - apiGroups: [apiextensions.k8s.io]
    resources: [customresourcedefinitions]
    resourceNames: [configlayers.laminate.dev]
    verbs: [get, list, watch]
  # The chart's watchNamespaces grants the rest in chosen namespaces only.
  - { apiGroups: [laminate.dev], resources: [configlayers], verbs: [get, list, watch] }
  - { apiGroups: [laminate.dev], resources: [configlayers/status], verbs: [patch] }
  - { apiGroups: [''], resources: [configmaps, secrets], verbs: [get, list, watch, create, update, patch, delete] }
  - { apiGroups: [''], resources: [events], verbs: [create] }
  - { apiGroups: [apps], resources: [deployments, statefulsets, daemonsets], verbs: [list, watch, patch] }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata: { name: laminate }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: laminate }
subjects: [{ kind: ServiceAccount, name: laminate, namespace: laminate-system }]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: { name: laminate, namespace: laminate-system }
rules:
  - { apiGroups: [coordination.k8s.io], resources: [leases], verbs: [get, create, update] }
  - { apiGroups: [apps], resources: [controllerrevisions], verbs: [get, list, watch, create, patch, delete] }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: { name: laminate, namespace: laminate-system }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: laminate }
subjects: [{ kind: ServiceAccount, name: laminate, namespace: laminate-system }]
