apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    {
      a: 1,
      escaped: '$${a}',
      again: 'x${escaped}',
      dollars: '$a $$ 5$ $(a)',
      '${a}': key,
      brace: '${"}" + string({"k": 1}.k)}',
    }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { a: 1, escaped: '${a}', again: 'x${a}', dollars: '$a $$ 5$ $(a)', '${a}': key, brace: '}1' }
