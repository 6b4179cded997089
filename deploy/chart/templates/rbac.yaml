{{- $cluster := dict "root" . "name" .Release.Name }}
{{- $own := dict "root" . "name" .Release.Name "namespace" .Release.Namespace }}
apiVersion: v1
kind: ServiceAccount
{{ include "laminate.metadata" $own }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
{{ include "laminate.metadata" $cluster }}
rules:
  - { apiGroups: [laminate.dev], resources: [environmentprofiles], verbs: [list, watch] }
  - { apiGroups: [laminate.dev], resources: [environmentprofiles/status], verbs: [patch] }
  - { apiGroups: [''], resources: [namespaces], verbs: [get, list, watch] }
  - apiGroups: [apiextensions.k8s.io]
    resources: [customresourcedefinitions]
    resourceNames: [configlayers.laminate.dev]
    verbs: [get, list, watch]
  {{- if not .Values.watchNamespaces }}
  {{- include "laminate.watchedRules" . | nindent 2 }}
  {{- end }}
---
{{ include "laminate.binding" $cluster }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
{{ include "laminate.metadata" $own }}
rules:
  - { apiGroups: [coordination.k8s.io], resources: [leases], verbs: [get, create, update] }
  - { apiGroups: [apps], resources: [controllerrevisions], verbs: [get, list, watch, create, patch, delete] }
  {{- if .Values.watchNamespaces }}
  - { apiGroups: [''], resources: [secrets], resourceNames: [laminate-digest-key], verbs: [get] }
  # RBAC cannot limit a create to one name.
  - { apiGroups: [''], resources: [secrets], verbs: [create] }
  {{- end }}
---
{{ include "laminate.binding" $own }}
{{- range .Values.watchNamespaces }}
{{- $watched := dict "root" $ "name" (print $.Release.Name "-watched") "namespace" . }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
{{ include "laminate.metadata" $watched }}
rules: {{- include "laminate.watchedRules" $ | nindent 2 }}
---
{{ include "laminate.binding" $watched }}
{{- end }}
