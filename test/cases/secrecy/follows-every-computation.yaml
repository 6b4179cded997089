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
  defaults:
    _m: { made-up: found }
    plain: shown
    m: { plain: shown, copy: '${_s.password}' }
    text: 'a${_s.password}'
    call: '${size(_s.password)}'
    test: '${_s.password == "x"}'
    branch: '${_s.password == "x" ? "a" : "b"}'
    index: '${_m[_s.password]}'
    list: [plain, '${_s.password}']
    item: '${list[0]}'
    absent: '${has(self.nothing.here)}'
  sources: [{ into: _s, secret: { name: db } }]
  outputs: [{ kind: ConfigMap, select: Plain }, { kind: Secret, select: Secret }]
---
kind: Expected
objects:
  ConfigMap default/app: { data: { PLAIN: shown, M_PLAIN: shown, ABSENT: 'false' } }
  Secret default/app:
    {
      data:
        {
          M_COPY: made-up,
          TEXT: amade-up,
          CALL: '7',
          TEST: 'false',
          BRANCH: b,
          INDEX: found,
          LIST: 'plain,made-up',
          ITEM: plain,
        },
    }
