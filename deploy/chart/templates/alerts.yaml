{{- if .Values.alerts.enabled }}
{{- $ours := printf "namespace=%q, job=\"%s-metrics\"" .Release.Namespace .Release.Name }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
{{ include "laminate.metadata" (dict "root" . "name" .Release.Name "namespace" .Release.Namespace "labels" .Values.alerts.labels) }}
spec:
  groups:
    - name: laminate
      rules:
        {{- range .Values.shards | default (list dict) }}
        - alert: LaminateHasNoLeader
          expr: absent(laminate_leader{ {{- $ours }}{{ with .name }}, laminate_dev_shard={{ quote . }}{{ end -}} } == 1)
          for: 5m
          labels: { severity: critical }
          annotations:
            summary: No replica is working, so edits and rotated Secrets are not delivered. Read the pods' logs.
        {{- end }}
        - alert: LaminateLayersFailing
          expr: laminate_failing_layers{ {{- $ours -}} } > 0
          for: 15m
          labels: { severity: warning }
          annotations:
            summary: Some layers have errors, and their outputs are not current. Run kubectl get configlayers -A.
        - alert: LaminateWatchSilent
          expr: laminate_watch_age_seconds{ {{- $ours -}} } > 300
          for: 5m
          labels: { severity: warning }
          annotations:
            summary: The operator hears nothing from the API server about one resource, and may be missing changes.
        - alert: LaminateReconcileErrors
          expr: rate(laminate_reconciles_total{ {{- $ours }}, result="error"}[5m]) > 0
          for: 15m
          labels: { severity: warning }
          annotations:
            summary: Requests to the API server keep failing. Read the leader's log.
        - alert: LaminateRepeatedDrift
          expr: increase(laminate_drift_repairs_total{ {{- $ours -}} }[10m]) > 5
          for: 30m
          labels: { severity: warning }
          annotations:
            summary: Something else keeps changing an output. Look for a Conflict in the layers' statuses.
{{- end }}
