# One dashboard for each environment. This layer uses <% %>, so Grafana's own ${...} needs no escaping.
apiVersion: v1
kind: Namespace
metadata:
  name: grafana
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: grafana-staging }
spec:
  namespaces: { names: [grafana] }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: grafana-prod }
spec:
  namespaces: { names: [grafana] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: latency, namespace: grafana }
spec:
  syntax: { open: '<%', close: '%>' }
  defaults:
    uid: latency-<% ctx.environment %>
    title: Latency (<% ctx.environment %>)
    panels:
      - id: 1
        title: Slow requests of ${service}
        datasource: { uid: '${datasource}' }
        targets: [{ expr: 'latency_seconds{env="<% ctx.environment %>", service="${service}"}' }]
        fieldConfig: { defaults: { unit: s, max: 5 } }
  environments:
    grafana-prod:
      # Change one panel without repeating the list.
      panels: { $mergeBy: id, items: [{ id: 1, fieldConfig: { defaults: { max: 1 } } }] }
  # Both profiles select one namespace. Naming both renders both.
  targets: { environments: [grafana-staging, grafana-prod] }
  outputs:
    - kind: ConfigMap
      name: latency-<% ctx.environment %>
      labels: { grafana_dashboard: '1' }
      files: [{ name: <% uid %>.json }]
