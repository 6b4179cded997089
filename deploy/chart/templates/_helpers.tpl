{{- define "laminate.labels" -}}
app.kubernetes.io/name: laminate
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{/* Takes the root context, a name, and optionally a namespace and more labels. */}}
{{- define "laminate.metadata" -}}
metadata:
  name: {{ .name | quote }}
  {{- with .namespace }}
  namespace: {{ quote . }}
  {{- end }}
  labels: {{- merge (include "laminate.labels" .root | fromYaml) (.labels | default dict) | toYaml | nindent 4 }}
{{- end }}

{{/* Three quarters of a memory limit, in MiB. The rest is for Node itself and its buffers. */}}
{{- define "laminate.heap" -}}
{{- mulf (regexFind "^[0-9.]+" .) (ternary 1024 1 (hasSuffix "Gi" .)) 0.75 | int }}
{{- end }}

{{/* Binds the service account to the role of this name: a Role if there is a namespace, else a ClusterRole. */}}
{{- define "laminate.binding" -}}
{{- $kind := ternary "ClusterRole" "Role" (empty .namespace) -}}
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
{{ include "laminate.metadata" . }}
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: {{ $kind }}, name: {{ quote .name }} }
subjects:
  - { kind: ServiceAccount, name: {{ quote .root.Release.Name }}, namespace: {{ quote .root.Release.Namespace }} }
{{- end }}

{{/* What the operator needs in each namespace that it watches. */}}
{{- define "laminate.watchedRules" -}}
- { apiGroups: [laminate.dev], resources: [configlayers], verbs: [get, list, watch] }
- { apiGroups: [laminate.dev], resources: [configlayers/status], verbs: [patch] }
- { apiGroups: [''], resources: [configmaps, secrets], verbs: [get, list, watch, create, update, patch, delete] }
- { apiGroups: [''], resources: [events], verbs: [create] }
- { apiGroups: [apps], resources: [deployments, statefulsets, daemonsets], verbs: [list, watch, patch] }
{{- end }}
