apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { a: Not Valid }
  outputs:
    - {
        kind: ConfigMap,
        name: '${a}',
        labels: { laminate.dev/a: x, app.kubernetes.io/managed-by: x, b: '${a}', c d: x },
        annotations: { pinned.laminate.dev/a: x },
        files: [{ name: a/b.json }],
      }
    - { kind: ConfigMap, files: [{ name: a.json }, { name: a.json }] }
    - { kind: ConfigMap, files: [{ name: a.json, from: b }, { name: a.conf }] }
---
kind: Expected
problems:
  - { code: InvalidOutput, path: name, message: not a valid name }
  - { code: InvalidOutput, path: 'labels["laminate.dev/a"]', message: keeps for itself }
  - { code: InvalidOutput, path: 'labels["app.kubernetes.io/managed-by"]', message: keeps for itself }
  - { code: InvalidOutput, path: 'annotations["pinned.laminate.dev/a"]', message: keeps for itself }
  - { code: InvalidOutput, path: labels.b, message: label value }
  - { code: InvalidOutput, path: 'labels["c d"]', message: not a valid key }
  - { code: InvalidOutput, path: 'files[0].name', message: data key }
  - { code: InvalidOutput, path: 'files[1]', message: a second time }
  - { code: InvalidOutput, path: 'files[0]', message: b is not set }
  - { code: InvalidOutput, path: 'files[1]', message: 'set "format"' }
  - { code: InvalidOutput, path: 'outputs[2]', message: a second ConfigMap app }
