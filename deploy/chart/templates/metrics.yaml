{{- $service := dict "root" . "name" (print .Release.Name "-metrics") "namespace" .Release.Namespace }}
apiVersion: v1
kind: Service
{{ include "laminate.metadata" $service }}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {{- include "laminate.labels" . | nindent 4 }}
  ports:
    - { name: metrics, port: 8080, targetPort: metrics }
{{- if .Values.serviceMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
{{ include "laminate.metadata" (merge (dict "labels" .Values.serviceMonitor.labels) $service) }}
spec:
  selector:
    matchLabels: {{- include "laminate.labels" . | nindent 6 }}
  podTargetLabels: [laminate.dev/shard]
  endpoints:
    - { port: metrics, interval: {{ .Values.serviceMonitor.interval }} }
{{- end }}
