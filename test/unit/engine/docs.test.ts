import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PROBLEM_CODES } from '../../../src/api/problem.ts';
import { FUNCTION_NAMES } from '../../../src/engine/cel/functions.ts';
import { LIMITS } from '../../../src/engine/index.ts';
import { MAX_ALIAS_GROWTH, MAX_DEPTH } from '../../../src/formats/bounds.ts';
import { readManifestYaml } from '../../../src/formats/yaml-read.ts';
import { runFiles } from '../../support/cases.ts';
import { evaluate, HERE, layer, profile, times } from '../../support/engine.ts';
import { ROOT } from '../../support/program.ts';

const read = (path: string) => readFileSync(`${ROOT}/${path}`, 'utf8');
const rowsOf = (page: string, heading: string) =>
  read(`docs/${page}.md`)
    .split(`# ${heading}\n`)[1]
    .split('\n#')[0]
    .split('\n')
    .filter((line) => line.startsWith('| `'))
    .map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.replaceAll('`', '').trim()),
    );

// An example is a plain `yaml` block. The blocks after it are its results, each titled with a data key, `data` or
// `problems`; one with no title holds the values.
const examples = ['language', 'sources-and-outputs', 'environments'].flatMap((page) =>
  read(`docs/${page}.md`)
    .split('```yaml\n')
    .slice(1)
    .map((text, index) => ({
      name: `${page} ${index + 1}`,
      source: text.slice(0, text.indexOf('```')),
      results: [...text.matchAll(/^```\w+ ?(.*)\n([^`]*)```/gm)],
    })),
);

test.for(examples)('$name', ({ name, source, results }) => {
  const isSpec = !source.startsWith('apiVersion');
  const text = isSpec
    ? JSON.stringify([profile('prod', HERE), layer(readManifestYaml(source)[0].value as object)])
    : source;
  const { objects, problems } = runFiles([{ name, text }]);
  const data = Object.fromEntries([...objects.values()].flatMap((object) => [...object.data]));
  const said = problems.map(({ code, message }) => `${code}: ${message}\n`).join('');
  expect(said).toBe(results.find(([, title]) => title === 'problems')?.[2] ?? '');
  expect(results.length).toBeGreaterThan(0);
  for (const [, title, shown] of results) {
    if (title === '') expect(JSON.parse(data['out.json'] as string)).toEqual(JSON.parse(shown));
    else if (title === 'data') expect(data).toEqual(JSON.parse(shown));
    else if (title !== 'problems') expect(data[title]).toBe(shown);
  }
});

test('every function is listed, with its true result', () => {
  const rows = rowsOf('language', 'Functions');
  expect(rows.map(([call]) => call.split('(')[0]).sort()).toEqual([...FUNCTION_NAMES].sort());
  for (const [call, result] of rows) expect(evaluate(call)).toEqual(JSON.parse(result));
});

test('every code is listed', () => {
  expect(rowsOf('problems', 'Codes').map(([code]) => code)).toEqual(PROBLEM_CODES);
});

test('every limit is listed, with its value', () => {
  const amount = (text: string) =>
    parseInt(text.replaceAll(',', '')) * (text.endsWith('MiB') ? 1 << 20 : text.endsWith('KiB') ? 1 << 10 : 1);
  const listed = rowsOf('problems', 'Limits').flatMap(([names, value]) =>
    names.split(', ').map((name) => [name.split(' ').at(-1), amount(value)]),
  );
  const lists = {};
  for (const kind of ['configlayer', 'environmentprofile']) {
    const { spec } = JSON.parse(read(`crds/schemas/${kind}.json`)).properties;
    JSON.stringify(spec, (name, field) => {
      if (field?.maxItems) lists[name] = field.maxItems;
      return field;
    });
  }
  expect(Object.fromEntries(listed)).toEqual({ ...LIMITS, ...lists });
  expect(read('docs/problems.md')).toContain(
    `nest ${MAX_DEPTH} levels deep, and YAML aliases may add ${MAX_ALIAS_GROWTH >> 20} MiB`,
  );
});

test("the CEL parser's bounds are as listed", () => {
  const list = (length: number) => `size([${times(length, () => 1).join()}])`;
  const nested = (depth: number) => `${'('.repeat(depth)}1${')'.repeat(depth)}`;
  expect(
    [list(1000), list(1001), nested(240), nested(251), `size(${times(33, () => 1).join()})`].map((text) =>
      evaluate(text),
    ),
  ).toEqual([1000, 'LimitExceeded', 1, 'LimitExceeded', 'LimitExceeded']);
});
