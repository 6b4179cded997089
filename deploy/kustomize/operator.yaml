apiVersion: apps/v1
kind: Deployment
metadata: { name: laminate, namespace: laminate-system }
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: laminate, app.kubernetes.io/instance: laminate }
  template:
    metadata:
      labels: { app.kubernetes.io/name: laminate, app.kubernetes.io/instance: laminate }
    spec:
      serviceAccountName: laminate
      # Otherwise a Service here could set a LAMINATE_* variable, which the operator would read as a flag.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      nodeSelector: { kubernetes.io/os: linux }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: laminate, app.kubernetes.io/instance: laminate }
      containers:
        - name: operator
          image: laminate:0.1.0
          imagePullPolicy: IfNotPresent
          args: [operator, --leader-elect]
          env:
            # In MiB. Keep it at three quarters of the memory limit.
            - { name: NODE_OPTIONS, value: --max-old-space-size=384 }
          resources:
            requests: { cpu: 100m, memory: 192Mi }
            limits: { memory: 512Mi }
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
metadata: { name: laminate, namespace: laminate-system }
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: laminate, app.kubernetes.io/instance: laminate }
---
apiVersion: v1
kind: Service
metadata: { name: laminate-metrics, namespace: laminate-system }
spec:
  # Headless, because each replica must be scraped by itself, ready or not.
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: laminate, app.kubernetes.io/instance: laminate }
  ports:
    - { name: metrics, port: 8080, targetPort: metrics }
