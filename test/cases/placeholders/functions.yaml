apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    cases:
      [
        '${lower("Ab")}',
        '${upper("Ab")}',
        '${camel("a-bc")}',
        '${pascal("a-bc")}',
        '${kebab("aBc")}',
        '${snake("aBc")}',
        '${constantCase("aBc")}',
      ]
    text:
      [
        '${replace("a.b.c", ".", "$&")}',
        '${split("a,b", ",")}',
        '${join([1, "b"], "-")}',
        '${trim(" a ")}',
        '${indent("a\nb", 2)}',
      ]
    codes: ['${base64("é")}', '${base64Decode("w6k=")}', '${urlEncode("a b/@")}', '${sha256("abc")}']
    data: ['${toJson({"b": 1, "a": [true]})}', '${fromJson("[1, null]")}', '${toYaml({"a": "no"})}']
    standard: ['${size("abc")}', '${"abc".matches("^a")}', '${int("7")}', '${[1, 2].exists(i, i > 1)}']
  outputs: [{ kind: ConfigMap, files: [{ name: out.json }] }]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      out.json:
        {
          cases: [ab, AB, aBc, ABc, a-bc, a_bc, A_BC],
          text: [a$&b$&c, [a, b], 1-b, a, "  a\n  b"],
          codes: [w6k=, é, a%20b%2F%40, ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad],
          data: ['{"a":[true],"b":1}', [1, null], 'a: "no"'],
          standard: [3, true, 7, true],
        }
