// Percy 1.1.1 itself says what generated apps mean.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { dump } from 'js-yaml';
import { beforeAll, expect, test } from 'vitest';
import { generatePercyApp, percyProgram, runPercy, seeded } from '../../support/percy.ts';
import { files, filesBelow, folderWith, percy } from './helpers.ts';

beforeAll(() => void percyProgram());

const KEYS = ['a', 'b', 'c', 'd.e', 'f-g', '_h', 'on', '7', 'self', 'profile', 'ctx', '$ref', '$if', 'two words', 'é'];
const VARIABLES = ['host', 'api-path', '_zone', 'null', 'my var', 'self'];
const TEXTS = [
  'x',
  'yes',
  '010',
  '1.0',
  ': #',
  'a\nb',
  '${HOME}',
  '$${',
  '<%',
  '{{',
  '"',
  "'",
  '\\',
  ' ',
  '/',
  'ü😀',
  '}',
];

/** An app that uses the whole language, and that now and then breaks one of its rules. It avoids Percy's defects. */
function randomApp(seed: number) {
  const { below, pick, chance } = seeded(seed);
  const [open, close] = pick([
    ['_{', '}_'],
    ['((', '))'],
    ['@[', ']'],
  ]) as [string, string];
  const environments = ['dev', 'qa', 'prod', 'tpl-a'].slice(0, 2 + below(3));
  const some = <T>(make: () => T, most: number) => Array.from({ length: below(most + 1) }, make);
  const use = (names: string[]) => open + (chance(0.002) ? 'nothing' : pick([...names, 'env'])) + close;
  const string = (names: string[], texts = [...TEXTS, '$']) =>
    [0, ...some(() => 0, 2)].map(() => (chance(0.5) ? use(names) : pick(texts))).join('');
  const variable = (name: string) => {
    const index = VARIABLES.indexOf(name);
    if (index === 2) return pick([1 + below(9000), 0.5, -3]);
    return index === 3 ? true : `v${string(VARIABLES.slice(0, Math.max(index, 0)), ['x', '${HOME}', '/', 'ü'])}`;
  };
  const map = (depth: number): any => Object.fromEntries(some(() => [pick(KEYS), value(depth + 1)], 4));
  const value = (depth: number): any =>
    pick([
      () => string(VARIABLES),
      () => string(VARIABLES),
      () => pick([0, 1.5, -7, 1e21, true, false, null, '']),
      () => (depth > 2 ? [] : some(() => value(depth + 1), 3)),
      () => (depth > 2 ? {} : map(depth)),
      () => (depth > 2 ? {} : map(depth)),
    ])();
  const changes = (base: any): any =>
    Object.fromEntries(
      Object.keys(base)
        .filter(() => chance(0.4))
        .map((key) => [key, changed(base[key])]),
    );
  const changed = (old: any): any => {
    if (chance(0.005)) return pick([{ undeclared: 1 }, 5, 'text']);
    if (typeof old !== 'object')
      return typeof old === 'string' ? string(VARIABLES) : typeof old === 'number' ? below(99) : !old;
    return old && !Array.isArray(old) && chance(0.85) ? changes(old) : pick([null, [value(2)], map(1)]);
  };

  const app: Record<string, string> = {
    '.percyrc': JSON.stringify({ variablePrefix: open, variableSuffix: close, envIgnorePrefix: 'tpl-' }),
    'environments.yaml': dump({
      default: {},
      environments: Object.fromEntries(environments.map((name) => [name, null])),
    }),
    'shared.yml': dump({ include: 'deeper.yml', lib: { first: map(1) }, third: map(1) }),
    'deeper.yml': dump({ third: map(1) }),
  };
  for (const file of ['one.yaml', 'two.yaml']) {
    const defaults = map(0);
    const sections = environments.map((name, index) => {
      const inherits = chance(0.6)
        ? pick([...environments.slice(index + 1), 'tpl-b', chance(0.03) ? 'dev' : 'unlisted'])
        : undefined;
      const variables = Object.fromEntries(
        some(() => pick([...VARIABLES, 'extra', 'env']), 2).map((key) => [key, key === 'env' ? 'own' : variable(key)]),
      );
      return [name, { inherits, ...changes(defaults), variables, ...(chance(0.2) && { 'fixed.size': below(9) }) }];
    });
    const extended = { ...map(1), extends: pick(['lib.first', 'second', 'third']), ...map(1) };
    const variables = Object.fromEntries(VARIABLES.map((name) => [name, variable(name)]));
    const content = {
      include: pick(['shared.yml', [{ local: 'shared.yml' }]]),
      templates: { second: map(1), fourth: { p: 1 }, fifth: { p: string(VARIABLES) } },
      default: { ...defaults, variables, fixed: { size: 1 }, extended, items: [{ extends: ['fourth', 'fifth'] }] },
      environments: { ...Object.fromEntries(sections.filter(() => chance(0.9))), 'tpl-b': changes(defaults) },
    };
    app[file] = dump(content, { skipInvalid: true, noRefs: true });
  }
  return app;
}

const APPS = Number(process.env.PERCY_APPS ?? 120);

test(`${APPS} random apps render as Percy hydrates them, or fail as Percy does`, { timeout: APPS * 1000 }, () => {
  const seeds = Array.from({ length: APPS }, (_, seed) => seed);
  const root = folderWith(
    Object.fromEntries(
      seeds.flatMap((seed) => Object.entries(randomApp(seed)).map(([name, text]) => [`${seed}/${name}`, text])),
    ),
  );
  const out = folderWith();
  runPercy(root, out, 'root');

  const accepted = seeds.filter((seed) => {
    const result = percy(join(root, String(seed)));
    const written = filesBelow(join(out, String(seed)));
    // Percy writes nothing for a file that fails, and goes on with the others.
    const failed = ['one', 'two'].filter((name) => !(`dev/${name}.json` in written));
    expect(
      ['one', 'two'].filter((name) => result.errors.includes(`${name}.yaml`)),
      `seed ${seed}: ${result.errors}`,
    ).toEqual(failed);
    if (failed.length === 0) expect(result.rendered(), `seed ${seed}`).toEqual(written);
    return failed.length === 0;
  });
  expect(accepted.length).toBeGreaterThan(APPS / 2);
  expect(accepted.length).toBeLessThan(APPS);
});

test("Percy's 105 outputs come back from `import files` at no more than 1.5 times their source", () => {
  const [app, out] = [folderWith(), folderWith()];
  const { bytes } = generatePercyApp(app, { services: 5, environments: 21, keys: 300 });
  expect(runPercy(app, out).status).toBe(0);
  expect(percy(app).rendered()).toEqual(filesBelow(out));

  for (const environment of readdirSync(out)) rmSync(join(out, environment, 'environments.json'));
  const result = files([out]);
  expect(Object.keys(filesBelow(out))).toHaveLength(105);
  expect(result.rendered()).toEqual(filesBelow(out));
  expect(Buffer.byteLength(result.text) / bytes).toBeLessThanOrEqual(1.5);
});
