# The application team's part: the configuration once, then only what differs.
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: shop, namespace: shop-config }
spec:
  defaults:
    _api: api.${profile.domain}
    port: 8080
    log: { level: debug }
    urls:
      cart: https://${_api}/v1/carts
      health: http://localhost:${port + 1}/health
    db:
      url: postgres://shop:${urlEncode(_pg.password)}@pg/shop
      pool: 5
  environments:
    staging:
      log: { level: info }
    prod:
      log: { level: warn }
      db: { pool: 50 }
    prod-eu:
      db: { pool: 20 }
  sources:
    - { into: _pg, secret: { name: postgres } }
  schema:
    type: object
    properties:
      port: { type: integer, maximum: 65535 }
  rules:
    - { rule: db.pool <= 100, message: the database allows 100 connections }
  targets: { environments: [dev, staging, prod] }
  outputs:
    - { kind: ConfigMap, select: Plain, files: [{ name: config.json }], restart: true }
    - { kind: Secret, select: Secret, env: { prefix: SHOP_ }, restart: true }
