// Any text gives data or a FormatError. FUZZ_RUNS raises the count, and SEED changes the inputs.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeText, readFormat, writeFormat } from '../../../src/formats/index.ts';
import { FORMAT_NAMES } from '../../../src/formats/names.ts';
import { formatPath, parsePath } from '../../../src/formats/path.ts';
import { YamlPositions } from '../../../src/formats/yaml-positions.ts';
import { readManifestYaml } from '../../../src/formats/yaml-read.ts';
import { awkwardText, failure, mapOf, noise, runs } from './support.ts';

const pick = fc.constantFrom;
const NO_TIMEOUT = { timeout: 0 };

const READERS: Record<string, (text: string) => unknown> = {
  ...Object.fromEntries(FORMAT_NAMES.map((format) => [format, (text: string) => readFormat(format, text)])),
  manifest: readManifestYaml,
  path: parsePath,
};

const SAMPLES = [
  '// word\n{"a": [1, 2.5e3, 9007199254740993], /* b */ "word": {"c": "\\u00e9\\n", "d": null}}',
  "{word: 0x7fffffffffffffff, 'b': [+1, .5,], // c\n}",
  'a: &word {x: 1, "80": [y, !!str 2]}\nb:\n  <<: *word\n  c: |\n    word\n  ? d\n  : - "e\\/"\n---\nf: 1\n',
  'at = 1979-05-27 07:32:00Z # word\ns = """\nword"""\n[t."u"]\nv = {w = [1, 0x1F]}\n[[x]]\n',
  'top = word\n; note\n[word] # note\nhost: "a ; b"\nlist = a\n  b\n',
  `# word\nexport A=1 # note\nB = "word\\n$A"\nC='a'\\''b\nc'\n`,
  '! word\na.b = caf\\u00e9\nword: one \\\n   two\n',
  `word.b[0]["c.d"]['e']`,
];
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), awkwardText), { minLength: 1, maxLength: 3 });
const mutated = fc.tuple(pick(...SAMPLES), edits).map(([sample, changes]) =>
  changes.reduce((text, [place, removed, added]) => {
    const at = place % (text.length + 1);
    return text.slice(0, at) + added + text.slice(at + removed);
  }, sample),
);

/** At this length, a reader that backtracks or rescans would seem to hang. */
const long = fc
  .tuple(pick(...SAMPLES), fc.nat(), fc.integer({ min: 1, max: 4 }), fc.option(awkwardText), fc.boolean())
  .map(([sample, place, length, other, finished]) => {
    const at = place % sample.length;
    const unit = other || sample.slice(at, at + length);
    return sample.slice(0, at) + unit.repeat(200_000 / unit.length) + (finished ? sample.slice(at) : '');
  });

describe.each(Object.entries(READERS))('the %s reader', (_, read) => {
  const quotesNothing = (text: string) => !failure(() => read(text))?.message.includes('word');

  test('takes noise and damaged files, and its errors quote nothing', NO_TIMEOUT, () =>
    fc.assert(fc.property(fc.oneof(noise, mutated), quotesNothing), runs(2000)),
  );

  test('takes long runs of one piece', NO_TIMEOUT, () =>
    fc.assert(fc.property(long, quotesNothing), { ...runs(20, 1 / 200), endOnFailure: true }),
  );
});

test('a manifest that can be read can be searched for a line', NO_TIMEOUT, () => {
  const property = fc.property(mutated, (text) => {
    fc.pre(!failure(() => readManifestYaml(text)));
    expect(new YamlPositions(text).locate(0, ['b', 'x'])?.line ?? 1).toBeLessThanOrEqual(text.split('\n').length);
  });
  fc.assert(property, runs(200, 1 / 10));
});

test('any bytes give well-formed text or a FormatError', NO_TIMEOUT, () => {
  const bytes = fc.array(pick(0, 0, 0x61, 0x0a, 0xff, 0xfe, 0xef, 0xbb, 0xbf, 0xd8, 0xdc, 0xc3, 0xa9));
  fc.assert(
    fc.property(
      bytes,
      (list) => void failure(() => expect(decodeText(Uint8Array.from(list)).text.isWellFormed()).toBe(true)),
    ),
    runs(2000),
  );
});

describe('every spelling of a file gives the same values', () => {
  const name = pick('A', 'b_1', 'export', 'c.d', '__proto__');
  const blank = pick('', ' ', ' \t');
  const shell = awkwardText.filter((text) => !text.includes('\r'));
  const oneLine = awkwardText.filter((text) => !/[\r\n\u2028]/.test(text));
  const javaEscaped = (text: string) => writeFormat('properties', { k: text }).slice(2, -1);
  const spelt = (text: fc.Arbitrary<string>, spell: (text: string) => string) =>
    text.map((value) => [value, spell(value)]);
  const bare = spelt(pick('', '1', 'a b', 'a#b', 'a=b', 'http://a/b', '$A', "it's"), (text) => text);

  const GRAMMARS = {
    env: {
      lead: pick('', '  ', 'export ', '# a=1\n\n'),
      mark: pick('='),
      value: fc.oneof(
        bare,
        spelt(shell, (text) => `'${text.replaceAll("'", "'\\''")}'`),
        spelt(shell, (text) => `"${text.replace(/["\\$`]/g, '\\$&')}"`),
      ),
      trail: pick('', ' ', " # it's"),
    },
    ini: {
      lead: pick('', '  ', '; a=1\n\n', '# [b]\n'),
      mark: pick('='),
      value: fc.oneof(
        bare,
        spelt(
          oneLine.filter((text) => !text.includes('"')),
          (text) => `"${text}"`,
        ),
      ),
      trail: pick('', ' ', ' ; note'),
    },
    properties: {
      lead: pick('', '  ', '! a=1\\\n', '# b\n\n'),
      mark: pick('=', ':', '=\\\n  '),
      value: fc.oneof(bare, spelt(awkwardText, javaEscaped)),
      trail: pick(''),
    },
  };

  test.for(['env', 'ini', 'properties'] as const)('%s', NO_TIMEOUT, (format) => {
    const file = mapOf(name, fc.record({ ...GRAMMARS[format], before: blank, after: blank }));
    const property = fc.property(file, pick('\n', '\r\n'), (entries: Record<string, any>, lineEnd) => {
      const lines = Object.entries(entries).map(
        ([key, { lead, before, mark, after, value, trail }]) =>
          `${lead}${key}${before}${mark}${after}${value[1]}${trail}\n`,
      );
      expect(Object.entries(readFormat(format, lines.join('').replaceAll('\n', lineEnd))!)).toEqual(
        Object.entries(entries).map(([key, { value }]) => [key, value[0]]),
      );
    });
    fc.assert(property, runs(1000));
  });
});

test('a path survives printing, and whatever parses prints to the same path', NO_TIMEOUT, () => {
  const paths = fc.array(fc.oneof(awkwardText, fc.nat(999)), { maxLength: 4 });
  const property = fc.property(paths, fc.oneof(awkwardText, mutated), (path, text) => {
    for (const each of [path, parsePath(text) ?? []]) expect(parsePath(formatPath(each))).toEqual(each);
  });
  fc.assert(property, runs(2000));
});
