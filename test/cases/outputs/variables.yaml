apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { db: { maxAge: 1 }, tags: [a, 2], Hosts: [{ Name: a }] }
  outputs:
    - { kind: ConfigMap }
    - { kind: ConfigMap, name: part, env: { from: db, prefix: PG_ } }
    - { kind: ConfigMap, name: dotnet, env: { separator: __, keyCase: preserve, lists: Index } }
---
kind: Expected
objects:
  ConfigMap default/app: { data: { DB_MAX_AGE: '1', TAGS: 'a,2', HOSTS: '[{"Name":"a"}]' } }
  ConfigMap default/part: { data: { PG_MAX_AGE: '1' } }
  ConfigMap default/dotnet: { data: { db__maxAge: '1', tags__0: a, tags__1: '2', Hosts__0__Name: a } }
