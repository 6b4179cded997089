apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { bare: 'aZ0_./:@,+=-', dollar: $HOME, quote: "it's" }
  outputs: [{ kind: ConfigMap, files: [{ name: .env }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    data:
      .env: |
        BARE=aZ0_./:@,+=-
        DOLLAR='$HOME'
        QUOTE='it'\''s'
