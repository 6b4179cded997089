# A template is a string value, so it takes placeholders. nginx's own $variables pass through.
apiVersion: v1
kind: Namespace
metadata:
  name: nginx-dev
---
apiVersion: v1
kind: Namespace
metadata:
  name: nginx-prod
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: nginx-dev }
spec:
  namespaces: { names: [nginx-dev] }
  allowLayersFrom: { names: [nginx-dev] }
  values: { domain: dev.example.com }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: nginx-prod }
spec:
  namespaces: { names: [nginx-prod] }
  allowLayersFrom: { names: [nginx-dev] }
  values: { domain: example.com }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: nginx, namespace: nginx-dev }
spec:
  defaults:
    connections: 256
    backends: ['app-0:8080']
    _conf: |
      events { worker_connections ${connections}; }
      http {
        upstream app {
      ${indent(join(backends.map(b, 'server ' + b + ';'), '\n'), 4)}
        }
        server {
          server_name www.${profile.domain};
          location / {
            proxy_set_header Host $host;
            proxy_pass http://app;
          }
        }
      }
  environments:
    nginx-prod:
      connections: 4096
      backends: { $append: ['app-1:8080'] }
  targets: { environments: [nginx-dev, nginx-prod] }
  outputs:
    - { kind: ConfigMap, files: [{ name: nginx.conf, from: _conf }], restart: true }
