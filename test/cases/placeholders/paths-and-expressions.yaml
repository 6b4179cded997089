apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    _a: { b: [{ c: deep }], x.y: odd }
    _port: 8080
    _debug: false
    _name: myShop
    all:
      [
        '${_a.b[0].c}',
        '${_a["x.y"]}',
        '${ _port + 1 }',
        '${_debug ? 1 : 3}',
        '${kebab(_name)}',
        '${_port * 0.5}',
        '${_a.b.map(item, item.c)}',
      ]
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json: { all: [deep, odd, 8081, 3, my-shop, 4040, [deep]] }
