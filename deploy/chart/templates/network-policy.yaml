{{- if .Values.networkPolicy.enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
{{ include "laminate.metadata" (dict "root" . "name" .Release.Name "namespace" .Release.Namespace) }}
spec:
  podSelector:
    matchLabels: {{- include "laminate.labels" . | nindent 6 }}
  policyTypes: [Ingress, Egress]
  # No rule is needed for probes, which come from the pod's own node. The API server is reached by its IP address.
  ingress:
    - ports: [{ port: metrics }]
      {{- with .Values.networkPolicy.metricsFrom }}
      from: {{- toYaml . | nindent 8 }}
      {{- end }}
  egress:
    - ports:
        {{- range .Values.networkPolicy.apiServerPorts }}
        - port: {{ . }}
        {{- end }}
      {{- with .Values.networkPolicy.apiServerTo }}
      to: {{- toYaml . | nindent 8 }}
      {{- end }}
{{- end }}
