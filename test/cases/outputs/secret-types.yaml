apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { _a: made-up, _auths: { auths: {} } }
  outputs:
    - { kind: Secret, name: opaque, files: [{ name: a, from: _a }] }
    - {
        kind: Secret,
        name: tls,
        type: kubernetes.io/tls,
        files: [{ name: tls.crt, from: _a }, { name: tls.key, from: _a }],
      }
    - { kind: Secret, name: basic, type: basic-auth, files: [{ name: password, from: _a }] }
    - { kind: Secret, name: ssh, type: kubernetes.io/ssh-auth, files: [{ name: ssh-privatekey, from: _a }] }
    - {
        kind: Secret,
        name: pull,
        type: kubernetes.io/dockerconfigjson,
        files: [{ name: .dockerconfigjson, from: _auths, format: json }],
      }
---
kind: Expected
objects:
  Secret default/opaque: { type: Opaque, data: { a: made-up } }
  Secret default/tls: { type: kubernetes.io/tls, data: { tls.crt: made-up, tls.key: made-up } }
  Secret default/basic: { type: kubernetes.io/basic-auth, data: { password: made-up } }
  Secret default/ssh: { type: kubernetes.io/ssh-auth, data: { ssh-privatekey: made-up } }
  Secret default/pull: { type: kubernetes.io/dockerconfigjson, values: { .dockerconfigjson: { auths: {} } } }
