apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { l: ['yes', '004', '1e3', '0o7', '1:30', '~', '2026-01-01', '012345678901'] }
  outputs: [{ kind: ConfigMap, files: [{ name: a.yaml, from: l }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    data:
      {
        a.yaml: "- \"yes\"\n- \"004\"\n- \"1e3\"\n- \"0o7\"\n- \"1:30\"\n- \"~\"\n- \"2026-01-01\"\n- \"012345678901\"\n",
      }
