apiVersion: v1
kind: Secret
metadata: { name: db }
stringData:
  password: made-up
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { m: '${{_s.password: 1}}' }
  sources: [{ into: _s, secret: { name: db } }]
  outputs:
    - {
        kind: Secret,
        name: '${_s.password}',
        labels: { a: '${_s.password}' },
        annotations: { a: '${_s.password}' },
        files: [{ name: '${_s.password}.json' }],
        env: {},
      }
---
kind: Expected
problems:
  - { code: SecretLeak, path: name }
  - { code: SecretLeak, path: labels.a }
  - { code: SecretLeak, path: annotations.a }
  - { code: SecretLeak, path: 'files[0].name' }
  - { code: SecretLeak, path: 'm["<secret key>"]' }
