import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { Workspace } from '../../../src/engine/index.ts';
import { ManifestSet } from '../../../src/engine/manifests.ts';
import { parseJson } from '../../../src/formats/json.ts';
import * as importer from '../../../src/import/index.ts';

export function folderWith(files: Record<string, string | Buffer> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'laminate-import-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const content = (name: string, text: string): any => (name.endsWith('.json') ? parseJson(text) : text);

/** By path below the folder. JSON files are parsed. */
export function filesBelow(folder: string) {
  const names = readdirSync(folder, { recursive: true }).map(String);
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, content(name, readFileSync(join(folder, name), 'utf8'))]));
}

function outcome(plan: (options: any, report: importer.Report) => importer.Plan | undefined, flags: object) {
  const options = { namespace: 'config', ...flags };
  const { findings, result } = importer.runImport(options, (report) => plan(options, report));
  const say = (severity: string) =>
    findings
      .filter((finding) => finding.severity === severity)
      .map(({ file, line, code, message }) =>
        [file?.split('/').at(-1), line, code, ` ${message}`].filter(Boolean).join(':'),
      )
      .join('\n');
  const text = result?.manifests ?? '';
  const set = new ManifestSet([{ name: 'imported', text }]);
  const workspace = new Workspace(set.manifests);
  const objects = () => {
    expect(say('Error')).toBe('');
    expect([...set.problems, ...workspace.validate()]).toEqual([]);
    return workspace.render().renderings.flatMap((rendering) => rendering.objects);
  };
  return {
    text,
    errors: say('Error'),
    warnings: say('Warning'),
    commands: result?.plan.commands,
    objects,
    /** The spec of a layer or, failing that, of a profile. */
    spec: (name: string): any => (set.manifests.findLast(({ metadata }) => metadata.name === name) as any)?.spec,
    /** By `namespace/key`. JSON files are parsed. */
    rendered: () =>
      Object.fromEntries(
        objects().flatMap(({ namespace, data }) =>
          [...data].map(([key, value]) => [`${namespace}/${key}`, content(key, String(value))]),
        ),
      ),
  };
}

export const percy = (folder: string, flags = {}) => outcome((...rest) => importer.planPercy(folder, ...rest), flags);
export const exconf = (folder: string, flags = {}) => outcome((...rest) => importer.planExconf(folder, ...rest), flags);
export const files = (args: string[], flags = {}) => outcome((...rest) => importer.planFiles(args, ...rest), flags);
export const configMaps = (objects: any[], namespaces: Record<string, string>, flags = {}) =>
  outcome((...rest) => importer.planConfigMaps(objects, new Map(Object.entries(namespaces)), ...rest), flags);
