apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    _v: { zero: 0, never: false, empty: '', list: [1], word: 'yes', digits: '004', json: '{"a": 1}', lines: "a\nb\n" }
    whole: '${_v}'
    each: ['${_v.zero}', '${_v.never}', '${_v.empty}', '${_v.list}', '${_v.digits}', '${_v.json}']
    text: '${_v.zero}/${_v.never}/${_v.empty}/${_v.lines}'
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json:
        {
          whole:
            {
              zero: 0,
              never: false,
              empty: '',
              list: [1],
              word: 'yes',
              digits: '004',
              json: '{"a": 1}',
              lines: "a\nb\n",
            },
          each: [0, false, '', [1], '004', '{"a": 1}'],
          text: "0/false//a\nb\n",
        }
