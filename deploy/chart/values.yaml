# No image is published: docs/install.md says how to build one.
image:
  repository: laminate
  # Default: the chart's appVersion. May end in @sha256:DIGEST.
  tag: ''
  pullPolicy: IfNotPresent
imagePullSecrets: []

# For each shard. One works and the others stand by.
replicas: 2

# This cluster's name, for profiles that list `clusters`.
clusterName: ''

# Work only in these namespaces, which must exist, with no right to Secrets in any other. Empty means all.
watchNamespaces: []

# One Deployment for each {name, layerSelector}. Every layer must match exactly one selector.
shards: []

# More flags for `laminate operator`, such as --log-level=debug.
extraArgs: []

# Node's heap gets three quarters of the memory limit, which must be in Mi or Gi.
resources:
  requests: { cpu: 100m, memory: 192Mi }
  limits: { memory: 512Mi }

crds:
  # They are upgraded with the release and outlive it. Turn this off in a cluster's second release.
  install: true

userRoles:
  # Let the built-in admin and edit roles manage layers, and view read them.
  enabled: true

# These two need the Prometheus Operator. `labels` are those that your Prometheus selects by.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}
alerts:
  enabled: false
  labels: {}

# Allows only scrapes in, and the API server's ports out. An empty list of peers means anyone.
networkPolicy:
  enabled: false
  metricsFrom: []
  apiServerTo: []
  apiServerPorts: [443, 6443]

podLabels: {}
podAnnotations: {}
nodeSelector: { kubernetes.io/os: linux }
tolerations: []
affinity: {}
priorityClassName: ''
