import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeText, formatOfFileName, readFormat, type Format } from '../../../src/formats/index.ts';
import { canonicalJson, parseJson, stringifyJson } from '../../../src/formats/json.ts';
import { failure, runs, tree } from './support.ts';

const FORMATS: Format[] = ['json', 'json5', 'yaml', 'toml', 'ini', 'env', 'properties'];

const SAMPLES: [Format, string, unknown][] = [
  ['json', '// note\n{"id": 9223372036854775807, /* x */ "url": "a//b"}', { id: 2n ** 63n - 1n, url: 'a//b' }],
  [
    'json5',
    "{id: -9007199254740993, hex: 0x7fffffffffffffff, s: '12345678901234567890', // it's\n}",
    { id: -9007199254740993n, hex: 2n ** 63n - 1n, s: '12345678901234567890' },
  ],
  [
    'yaml',
    'a: no\nb: 0123\nc: 2001-01-01\n1.10: 1_000\nd: 9007199254740993\ne: ~\nf: |\n  x\n  y\n',
    { a: 'no', b: 123, c: '2001-01-01', '1.10': '1_000', d: 9007199254740993n, e: null, f: 'x\ny\n' },
  ],
  ['yaml', 'a: Note:\u00a0b\nc:\n- 10\u00a0km\n', { a: 'Note:\u00a0b', c: ['10\u00a0km'] }],
  ['yaml', 'a: &a {x: 1, y: 2}\nb:\n  x: 3\n  <<: *a\n', { a: { x: 1, y: 2 }, b: { x: 3, y: 2 } }],
  [
    'toml',
    'at = 1979-05-27 07:32:00.123456Z # 2001-01-01\non = [1979-05-27, 07:32:00]\ns = """\n"2001-01-01"\n"""\n[t]\nid = 9007199254740993\n',
    {
      at: '1979-05-27 07:32:00.123456Z',
      on: ['1979-05-27', '07:32:00'],
      s: '"2001-01-01"\n',
      t: { id: 9007199254740993n },
    },
  ],
  [
    'ini',
    'top = 1\n; note\n[db] # note\n  host: a=b\n  port = 5432 ; note\n  pass = "a ; b"\n[ui]\ncolor = #fff\nlist = a\n  b\n',
    { top: '1', db: { host: 'a=b', port: '5432', pass: 'a ; b' }, ui: { color: '#fff', list: 'a\nb' } },
  ],
  [
    'env',
    `# note\nexport A=1 # note\nB = "x\\n$A\\"" # note\nC='$A\n#'\nD=a#b\nE=\nF= # note\n`,
    { A: '1', B: 'x\n$A"', C: '$A\n#', D: 'a#b', E: '', F: '' },
  ],
  ['properties', '! note\na.b = caf\\u00e9\nc: one \\\n   two\nd\n\\\n\n', { 'a.b': 'café', c: 'one two', d: '' }],
];

describe.each(SAMPLES)('%s sample %#', (format, text, value) => {
  test('reads', () => expect(readFormat(format, text)).toStrictEqual(value));
  test('reads the same with a byte-order mark and CRLF', () =>
    expect(readFormat(format, `\uFEFF${text.replaceAll('\n', '\r\n')}`)).toEqual(value));
});

test.each(FORMATS)('an empty or comment-only %s file is an empty map', (format) => {
  expect(readFormat(format, '')).toEqual({});
  expect(readFormat(format, format.startsWith('json') ? '// note\n' : '# note\n\n')).toEqual({});
});

test.each([
  ['json', '{"__proto__": "x"}'],
  ['json5', '{__proto__: "x"}'],
  ['yaml', '__proto__: x'],
  ['toml', '__proto__ = "x"'],
  ['ini', '__proto__ = x'],
  ['env', '__proto__=x'],
  ['properties', '__proto__=x'],
] as const)('__proto__ is an ordinary key in %s', (format, text) => {
  expect(Object.entries(readFormat(format, text)!)).toEqual([['__proto__', 'x']]);
});

test.each([
  ['json', '{\n"hunter2": hunter2}', 'not valid JSON'],
  ['json5', '{\nhunter2: hunter2}', 'not valid JSON5'],
  ['yaml', 'a: 1\nb: *hunter2', 'alias'],
  ['yaml', 'a: 1\nb: !hunter2 x', 'tag'],
  ['yaml', 'hunter2: 1\nhunter2: 2', 'duplicate key'],
  ['yaml', 'a:\n\thunter2: 2', 'tab'],
  ['yaml', 'a:\n  hunter2:\u00a08080', 'no-break space'],
  ['yaml', 'a:\n-\u00a0hunter2', 'no-break space'],
  ['yaml', 'a:\n\u00a0\u00a0hunter2: 1', 'no-break space'],
  ['toml', 'a = 1\nb\u00a0= "hunter2"', 'no-break space'],
  ['toml', 'a = 1\nb = hunter2', 'not valid TOML'],
  ['toml', 'hunter2 = 1\nhunter2 = 2', 'twice'],
  ['ini', '[a]\nhunter2', 'key = value'],
  ['ini', 'hunter2=1\nhunter2=2', 'twice'],
  ['env', 'A=1\nhunter2', 'NAME=value'],
  ['env', 'A=1\nB="hunter2', 'never closed'],
  ['properties', 'a=1\nb=hunter2\\user', 'four hex digits'],
] as const)('a %s mistake gives its line and cause, but not its text: %j', (format, text, cause) => {
  const error = failure(() => readFormat(format, text))!;
  expect(error.message).toContain(cause);
  expect(error.message).not.toContain('hunter2');
  expect(error.place.line).toBe(2);
});

test.each([
  ['yaml', 'a: 1\n---\nb: 2', 'several'],
  ['yaml', 'a: .inf', 'infinite'],
  ['toml', 'a = nan', 'not a number'],
  ['json', '[1e999]', 'infinite'],
] as const)('%s refuses %j', (format, text, cause) => {
  expect(failure(() => readFormat(format, text))?.message).toContain(cause);
});

describe('limits', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  test.each(['json', 'json5', 'yaml', 'toml'] as const)('%s nests 100 levels and no more', (format) => {
    const text = (depth) => (format === 'toml' ? `a = ${nested(depth - 1)}` : nested(depth));
    expect(failure(() => readFormat(format, text(100)))).toBeUndefined();
    for (const depth of [101, 50_000])
      expect(failure(() => readFormat(format, text(depth)))?.place.overLimit).toBe(true);
  });

  test('aliases cannot multiply without end, or hold themselves', () => {
    const levels = Array.from({ length: 30 }, (_, level) => `a${level + 1}: &a${level + 1} [*a${level}, *a${level}]`);
    const longText = `a: &a ${'x'.repeat(100_000)}\nb: [${'*a, '.repeat(1000)}]`;
    for (const text of [['a0: &a0 [x]', ...levels].join('\n'), longText, '&a [*a]', '&a {<<: *a}']) {
      expect(failure(() => readFormat('yaml', text))?.place.overLimit).toBe(true);
    }
  });

  test.each([
    ['yaml', ': '],
    ['toml', '='],
    ['ini', '='],
    ['env', '='],
    ['properties', '='],
  ] as const)('%s takes 50,000 keys', (format, mark) => {
    const text = Array.from({ length: 50_000 }, (_, index) => `key${index}${mark}"some value"\n`).join('');
    expect(Object.keys(readFormat(format, text)!)).toHaveLength(50_000);
  });
});

describe('encodings', () => {
  const text = 'name: café 😀\r\n';
  const forms = {
    'utf-8': (content) => Buffer.from(content),
    'utf-16le': (content) => Buffer.from(content, 'utf16le'),
    'utf-16be': (content) => Buffer.from(content, 'utf16le').swap16(),
  };
  test.each(Object.entries(forms))('%s, with and without a mark', (encoding, encode) => {
    expect(decodeText(encode(text))).toEqual({ text, encoding, bom: false });
    expect(decodeText(encode(`\uFEFF${text}`))).toEqual({ text, encoding, bom: true });
  });

  test('a legacy code page is named, with its line', () => {
    const error = failure(() => decodeText(Buffer.from('a: 1\nb: café\n', 'latin1')))!;
    expect(error.message).toContain('code page');
    expect(error.place).toEqual({ line: 2, column: 7 });
  });
});

test('a file name gives its format', () => {
  const names = [
    'a.JSON',
    'a.yml',
    '.env',
    'dir/.env.local',
    'x.env',
    '.env.json',
    'a.txt',
    'nginx.conf',
    'env',
    'a.constructor',
  ];
  expect(names.map(formatOfFileName)).toEqual([
    'json',
    'yaml',
    'env',
    'env',
    'env',
    'json',
    'text',
    undefined,
    undefined,
    undefined,
  ]);
});

test('compact JSON is exact, and canonical JSON sorted', () => {
  const value = { b: 2n ** 63n - 1n, 10: [undefined], 9: 'x', gone: undefined };
  expect(stringifyJson(value)).toBe('{"9":"x","10":[null],"b":9223372036854775807}');
  expect(canonicalJson(value)).toBe('{"10":[null],"9":"x","b":9223372036854775807}');
  fc.assert(
    fc.property(tree({ nulls: true }), (each) => void expect(parseJson(stringifyJson(each))).toEqual(each)),
    runs(300),
  );
});
