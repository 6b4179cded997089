apiVersion: v1
kind: ConfigMap
metadata: { name: data }
data:
  a.json: '{"id": 9007199254740993}'
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { max: 9223372036854775807, less: '${max - 1}', text: 'n${max}', plain: 356136738 }
  sources: [{ into: source, configMap: { name: data, key: a.json } }]
  outputs: [{ kind: ConfigMap, files: [{ name: a.yaml, from: source }], env: {} }]
---
kind: Expected
objects:
  ConfigMap default/app:
    data:
      {
        MAX: '9223372036854775807',
        LESS: '9223372036854775806',
        TEXT: n9223372036854775807,
        PLAIN: '356136738',
        SOURCE_ID: '9007199254740993',
        a.yaml: "id: 9007199254740993\n",
      }
