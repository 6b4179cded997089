apiVersion: v1
kind: ConfigMap
metadata: { name: store }
binaryData:
  keys.jks: /u3+7QAB
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { encoded: '${base64(_keys)}' }
  sources: [{ into: _keys, configMap: { name: store, key: keys.jks } }]
  outputs: [{ kind: ConfigMap, files: [{ name: keys.jks, from: _keys }], env: {} }]
---
kind: Expected
objects:
  ConfigMap default/app: { data: { ENCODED: /u3+7QAB }, base64: { keys.jks: /u3+7QAB } }
