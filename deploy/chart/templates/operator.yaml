{{- $seen := list }}
{{- range $shard := .Values.shards | default (list dict) }}
{{- $name := $.Release.Name }}
{{- $selector := include "laminate.labels" $ | fromYaml }}
{{- with $shard.name }}
{{- if has . $seen }}{{ fail (printf "Two shards are named %q. Give each its own name." .) }}{{ end }}
{{- $seen = append $seen . }}
{{- $name = print $name "-" . }}
{{- $_ := set $selector "laminate.dev/shard" . }}
{{- end }}
{{- $metadata := include "laminate.metadata" (dict "root" $ "name" $name "namespace" $.Release.Namespace) }}
---
apiVersion: apps/v1
kind: Deployment
{{ $metadata }}
spec:
  replicas: {{ $.Values.replicas }}
  selector:
    matchLabels: {{- toYaml $selector | nindent 6 }}
  template:
    metadata:
      labels: {{- merge (dict) $selector $.Values.podLabels | toYaml | nindent 8 }}
      {{- with $.Values.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ quote $.Release.Name }}
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      {{- range $field := list "imagePullSecrets" "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
      {{- with get $.Values $field }}
      {{ $field }}: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- end }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- toYaml $selector | nindent 14 }}
      containers:
        - name: operator
          image: {{ print $.Values.image.repository ":" ($.Values.image.tag | default $.Chart.AppVersion) | quote }}
          imagePullPolicy: {{ $.Values.image.pullPolicy }}
          args:
            - operator
            - --leader-elect
            {{- with $.Values.clusterName }}
            - {{ print "--cluster-name=" . | quote }}
            {{- end }}
            {{- with $.Values.watchNamespaces }}
            - {{ print "--watch-namespaces=" (join "," .) | quote }}
            {{- end }}
            {{- with $shard.layerSelector }}
            - {{ print "--layer-selector=" . | quote }}
            {{- end }}
            {{- range $.Values.extraArgs }}
            - {{ quote . }}
            {{- end }}
          {{- with (($.Values.resources).limits).memory }}
          env:
            - { name: NODE_OPTIONS, value: --max-old-space-size={{ include "laminate.heap" . }} }
          {{- end }}
          resources: {{- toYaml $.Values.resources | nindent 12 }}
          ports:
            - { name: metrics, containerPort: 8080 }
            - { name: health, containerPort: 8081 }
          livenessProbe:
            httpGet: { path: /healthz, port: health }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: health }
            timeoutSeconds: 5
            periodSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          terminationMessagePolicy: FallbackToLogsOnError
---
apiVersion: policy/v1
kind: PodDisruptionBudget
{{ $metadata }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {{- toYaml $selector | nindent 6 }}
{{- end }}
