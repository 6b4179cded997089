apiVersion: v1
kind: ConfigMap
metadata: { name: files }
data:
  a.json: '{"a": {"$delete": true, "b": "${x}"}}'
  a.json5: "{a: 0x10, /* note */ b: 'c',}"
  a.yaml: 'a: [1, no]'
  a.toml: "[a]\nb = 1"
  a.ini: "[a]\nb = 1 ; note"
  a.env: "# note\nexport A=1\nB=\"$A ${A}\""
  a.properties: 'a.b = 1'
  a.pem: "text\n"
  bare: 'a: 1'
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  sources:
    - { into: json, configMap: { name: files, key: a.json } }
    - { into: json5, configMap: { name: files, key: a.json5 } }
    - { into: yaml, configMap: { name: files, key: a.yaml } }
    - { into: toml, configMap: { name: files, key: a.toml } }
    - { into: ini, configMap: { name: files, key: a.ini } }
    - { into: env, configMap: { name: files, key: a.env } }
    - { into: properties, configMap: { name: files, key: a.properties } }
    - { into: text, configMap: { name: files, key: a.pem } }
    - { into: chosen, configMap: { name: files, key: bare }, format: yaml }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json:
        {
          json: { a: { $delete: true, b: '${x}' } },
          json5: { a: 16, b: c },
          yaml: { a: [1, 'no'] },
          toml: { a: { b: 1 } },
          ini: { a: { b: '1' } },
          env: { A: '1', B: '$A ${A}' },
          properties: { a.b: '1' },
          text: "text\n",
          chosen: { a: 1 },
        }
