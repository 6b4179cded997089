apiVersion: v1
kind: Namespace
metadata: { name: first-home }
---
apiVersion: v1
kind: Namespace
metadata: { name: first-prod, labels: { tier: gold } }
---
apiVersion: v1
kind: Secret
metadata: { name: db, namespace: first-home }
stringData: { password: "made up/p@ss'word" }
data: { keystore: /u3+7QAAAAI= }
---
apiVersion: v1
kind: ConfigMap
metadata: { name: tuning, namespace: first-home }
data: { tuning.properties: "db.maxAge=90\n" }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: first-dev }
spec:
  namespaces: { names: [first-home] }
  values: { domain: dev.example.com }
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: first-prod }
spec:
  namespaces: { selector: { matchLabels: { tier: gold } } }
  allowLayersFrom: { names: [first-home] }
  values: { region: eu, domain: '${region}.example.com' }
  labels: { region: '${region}' }
  promotion: { after: [first-dev], approval: Manual }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: base, namespace: first-home }
spec:
  defaults:
    log: { level: debug, org.example.Cart: warn }
    hosts: [a, b]
    _servers: [{ name: one, port: 1 }]
  environments:
    first-prod: { log: { level: warn } }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app, namespace: first-home }
spec:
  extends: [{ name: base }]
  defaults:
    edition: 1
    hosts: { $append: [c] }
    _servers: { $mergeBy: name, items: [{ name: one, port: 2 }, { name: two, port: 3 }] }
    db: { maxAge: 30, id: 9007199254740993, ratio: 0.25, url: 'pg://${urlEncode(_db.password)}@${profile.domain}' }
    words: { 'no': 'no', zip: '004', version: '1.10', quote: "it's é", literal: '$${HOME}' }
    _computed:
      cases: '${[camel("a-b"), pascal("a-b"), kebab("aB"), snake("aB"), constantCase("clientApp")]}'
      text: '${indent(toYaml(_servers), 2)} ${toJson(log)} ${sha256("a")} ${base64("a")} ${join(hosts, "+")}'
      nothing: '${null}'
      large: 1.0e+21
    _conf: "server ${profile.domain};\nnamespace ${ctx.namespace};\n"
  sources:
    - { into: _db, secret: { name: db }, from: Layer }
    - { configMap: { name: tuning, key: tuning.properties }, from: Layer }
  targets: {}
  outputs:
    - kind: ConfigMap
      select: Plain
      restart: true
      labels: { app: shop }
      annotations: { note: '${ctx.environment}' }
      files:
        - { name: a.json }
        - { name: a.yaml }
        - { name: a.toml }
        - { name: a.properties }
        - { name: a.env }
        - { name: a.ini, from: db, keyCase: snake }
        - { name: computed.json, from: _computed }
        - { name: computed.yaml, from: _computed }
        - { name: a.conf, from: _conf, format: text }
    - { kind: Secret, env: { prefix: APP_ }, files: [{ name: keystore, from: _db.keystore }] }
    - { kind: ConfigMap, name: dotnet, env: { from: _servers, separator: __, keyCase: preserve, lists: Index } }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: web, namespace: first-home }
spec:
  selector: { matchLabels: { app: web } }
  template:
    metadata: { labels: { app: web } }
    spec:
      containers: [{ name: web, image: web }]
      volumes: [{ name: config, configMap: { name: app } }]
