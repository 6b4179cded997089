import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadManifests } from '../../../src/cli/files.ts';
import { stringifyJson } from '../../../src/formats/json.ts';
import { readManifestYaml } from '../../../src/formats/yaml-read.ts';
import { ROOT } from '../../support/program.ts';
import { project, readTree, STANDARD } from './support.ts';

const EXAMPLES = join(ROOT, 'deploy/examples');

async function load(folder) {
  const { manifests, problems } = await loadManifests([folder]);
  return {
    manifests: manifests.map((manifest) => stringifyJson(manifest)).sort(),
    problems: problems.map(({ message }) => message),
  };
}

const objectsIn = (text) => readManifestYaml(text).map(({ value }) => value);
const utf16 = (text) => Buffer.from(text, 'utf16le');

const VARIANTS: Record<string, (name: string, text: string) => [string, string | Buffer]> = {
  'a byte-order mark': (name, text) => [name, `\uFEFF${text}`],
  'UTF-16 with CRLF': (name, text) => [name, utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
  'big-endian UTF-16 with no mark': (name, text) => [name, utf16(text).swap16()],
  'CR line ends': (name, text) => [name, text.replaceAll('\n', '\r')],
  'empty documents': (name, text) => [name, `---\n# nothing\n---\n${text}\n---\n...\n`],
  'files joined with their marks': (name, text) => [name, `\uFEFF# first\n---\n\uFEFF${text}`],
  'odd folder and file names': (name, text) => [`my config (é) [1]/#2/${name.replace('.yaml', '.YML')}`, text],
  'a List': (name, text) => [`${name}.json`, stringifyJson({ apiVersion: 'v1', kind: 'List', items: objectsIn(text) })],
  'a stream of JSON objects': (name, text) => [`${name}.json`, objectsIn(text).map(stringifyJson).join('\n')],
};

describe.each(
  readdirSync(EXAMPLES, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name),
)('the example %s', (example) => {
  const files = Object.entries(readTree(join(EXAMPLES, example))).filter(([name]) => name.endsWith('.yaml'));
  test.each(Object.entries(VARIANTS))('reads the same with %s', async (_, resave) => {
    const clean = await load(join(EXAMPLES, example));
    expect(clean.manifests).not.toEqual([]);
    expect(await load(project(Object.fromEntries(files.map(([name, text]) => resave(name, text)))).root)).toEqual(
      clean,
    );
  });
});

test('passes over what is not a manifest of ours', async () => {
  const { root } = project({
    ...STANDARD,
    'kustomization.yaml': 'kind: Kustomization\npatches: [{target: {kind: ConfigLayer}}]',
    'chart/Chart.yaml': 'name: a',
    'chart/values.yaml': 'a: !odd 1\na: 2',
    'chart/templates/a.yaml': 'kind: ConfigMap\n{{ end }}',
    'deployment.yaml': 'apiVersion: apps/v1\nkind: Deployment\nmetadata: {annotations: {laminate.dev/x: 1}}',
    'encrypted.yaml': 'apiVersion: v1\nkind: Secret\nmetadata: {name: a}\ndata: {a: "ENC[x]"}\nsops: {}',
    'legacy.yaml': Buffer.from('a: é', 'latin1'),
    'copy.yaml': STANDARD['app.yaml'],
    '.git/a.yaml': 'kind: ConfigLayer\n\t',
    'out/.laminate-files': '',
    'out/a.yaml': 'kind: ConfigLayer\n\t',
  });
  symlinkSync('.', join(root, 'loop'));
  symlinkSync('nowhere', join(root, 'dangling.yaml'));
  expect(await load(root)).toEqual(await load(project(STANDARD).root));
});

test('standard input gives what the files give', () => {
  const { run } = project(STANDARD);
  const piped = run('render -f - --reveal', { input: utf16(`\uFEFF${Object.values(STANDARD).join('')}`) });
  expect(piped.stdout).toContain('db.prod');
  expect(piped).toEqual(run('render -f . --reveal'));
});
