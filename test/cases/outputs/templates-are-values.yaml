apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { port: 80, _nginx: 'listen ${port};', _other: 'port ${port}' }
  environments: { dev: { _nginx: 'listen ${port} default;' } }
  outputs:
    [{ kind: ConfigMap, files: [{ name: nginx.conf, from: _nginx, format: text }, { name: other.conf, from: _other }] }]
---
kind: Expected
objects:
  ConfigMap default/app: { data: { nginx.conf: listen 80 default;, other.conf: port 80 } }
