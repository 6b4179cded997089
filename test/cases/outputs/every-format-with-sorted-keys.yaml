apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { port: 1, db: { user: a b, host: pg } }
  outputs:
    [
      {
        kind: ConfigMap,
        files:
          [
            { name: a.json },
            { name: a.yaml },
            { name: a.toml },
            { name: a.properties },
            { name: a.ini },
            { name: a.env },
            { name: a.txt, from: db.user },
            { name: a.conf, format: yaml, from: db },
          ],
      },
    ]
---
kind: Expected
objects:
  ConfigMap default/app:
    data:
      a.json: "{\n  \"db\": {\n    \"host\": \"pg\",\n    \"user\": \"a b\"\n  },\n  \"port\": 1\n}\n"
      a.yaml: "db:\n  host: pg\n  user: a b\nport: 1\n"
      a.toml: "port = 1\n\n[db]\nhost = \"pg\"\nuser = \"a b\"\n"
      a.properties: "db.host=pg\ndb.user=a b\nport=1\n"
      a.ini: "port = 1\n\n[db]\nhost = pg\nuser = a b\n"
      a.env: "DB_HOST=pg\nDB_USER='a b'\nPORT=1\n"
      a.txt: a b
      a.conf: "host: pg\nuser: a b\n"
