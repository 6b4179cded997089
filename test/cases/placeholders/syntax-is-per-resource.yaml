apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dev }
spec:
  namespaces: { names: [default] }
  syntax: { open: '((', close: '))' }
  values: { zone: a, host: '((zone)).${literal}' }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: base }
spec:
  defaults: { _hidden: base, fromBase: '${_hidden}' }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  extends: [{ name: base }]
  syntax: { open: '<%', close: '%>', privatePrefix: tmp- }
  defaults: { _hidden: app, _shown: 1, tmp-a: 2, text: '<% tmp-a %> ${theirs} <<% escaped %> <% profile.host %>' }
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { _shown: 1, fromBase: app, text: '2 ${theirs} <% escaped %> a.${literal}' }
