# {"a": "é"} after a byte-order mark, and B=1 and C=2 as UTF-16 with CRLF.
apiVersion: v1
kind: ConfigMap
metadata: { name: files }
binaryData:
  bom.json: 77u/eyJhIjogIsOpIn0=
  wide.env: //5CAD0AMQANAAoAQwA9ADIADQAKAA==
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: '', b: 0, c: 0 }
  sources: [{ configMap: { name: files, key: bom.json } }, { configMap: { name: files, key: wide.env } }]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { a: é, b: 1, c: 2 }
