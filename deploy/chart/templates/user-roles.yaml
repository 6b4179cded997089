{{- if .Values.userRoles.enabled }}
{{- $to := "rbac.authorization.k8s.io/aggregate-to-" }}
{{- $editors := dict (print $to "admin") "true" (print $to "edit") "true" }}
{{- $viewers := dict (print $to "view") "true" }}
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
{{ include "laminate.metadata" (dict "root" . "name" (print .Release.Name "-edit") "labels" $editors) }}
rules:
  - { apiGroups: [laminate.dev], resources: [configlayers], verbs: [create, update, patch, delete, deletecollection] }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
{{ include "laminate.metadata" (dict "root" . "name" (print .Release.Name "-view") "labels" $viewers) }}
rules:
  - { apiGroups: [laminate.dev], resources: [configlayers, environmentprofiles], verbs: [get, list, watch] }
{{- end }}
