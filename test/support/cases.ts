// A case is one file under test/cases: manifests, then a last document of kind Expected.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { Workspace } from '../../src/engine/index.ts';
import { ManifestSet } from '../../src/engine/manifests.ts';
import { formatOfFileName, readFormat } from '../../src/formats/index.ts';
import { parsePath } from '../../src/formats/path.ts';
import { readManifestYaml } from '../../src/formats/yaml-read.ts';
import { ROOT } from './program.ts';

export interface Expected {
  /**
   * Every object, as `Kind namespace/name`. Each of its keys is under `data` (exact text), `values` (parsed by its
   * extension) or `base64`. `type`, `labels`, `annotations` and `restart` are compared where they are given.
   */
  objects?: Record<string, any>;
  /** Every problem, in any order. `message` is a piece of the message; other fields are compared whole. */
  problems?: { code: string; message?: string; [field: string]: unknown }[];
  /** Text that no problem may hold. */
  neverSaid?: string;
  /** As the flags --set and --cluster-name. */
  set?: Record<string, string>;
  cluster?: string;
  /** Why the case cannot run in a cluster. */
  offlineOnly?: string;
}

export const yamlFilesIn = (folder: string) =>
  readdirSync(folder, { recursive: true })
    .map(String)
    .filter((name) => name.endsWith('.yaml'))
    .sort()
    .map((name) => ({ name, path: join(folder, name), text: readFileSync(join(folder, name), 'utf8') }));

export const CASES = yamlFilesIn(join(ROOT, 'test/cases')).map((file) => {
  const { kind, ...expected } = readManifestYaml(file.text).at(-1)!.value as Expected & { kind: string };
  if (kind !== 'Expected') throw new Error(`${file.name} does not end in a document of kind Expected.`);
  return { ...file, expected };
});

export function runFiles(files: { name: string; text: string }[], { set = {}, cluster }: Expected = {}) {
  const loaded = new ManifestSet(files);
  const workspace = new Workspace(loaded.manifests, { cluster });
  const query = { overrides: Object.entries(set).map(([path, text]) => ({ path: parsePath(path)!, text })) };
  const { renderings } = workspace.render(query);
  const objects = new Map(
    renderings
      .flatMap((each) => each.objects)
      .map((object) => [`${object.kind} ${object.namespace}/${object.name}`, object]),
  );
  return {
    manifests: loaded.manifests,
    workspace,
    renderings,
    objects,
    problems: [...loaded.problems, ...workspace.validate(query)],
  };
}

export function checkCase({ objects, problems }: ReturnType<typeof runFiles>, expected: Expected) {
  const unexpected = [...problems];
  const missing = (expected.problems ?? []).filter(({ message = '', ...fields }) => {
    const wanted = Object.entries({ severity: 'Error', ...fields });
    const at = unexpected.findIndex(
      (problem) => problem.message.includes(message) && wanted.every(([field, value]) => problem[field] === value),
    );
    return at < 0 || unexpected.splice(at, 1).length === 0;
  });
  expect({
    missing,
    unexpected: unexpected.map(({ code, path, message }) => `${code} at ${path}: ${message}`),
  }).toEqual({ missing: [], unexpected: [] });
  if (expected.neverSaid) expect(JSON.stringify(problems)).not.toContain(expected.neverSaid);

  expect([...objects.keys()].sort()).toEqual(Object.keys(expected.objects ?? {}).sort());
  for (const [title, { data = {}, values = {}, base64 = {}, ...fields }] of Object.entries(expected.objects ?? {})) {
    const object = objects.get(title)!;
    const read = (key: string, content: string | Uint8Array) => {
      if (key in base64) return Buffer.from(content).toString('base64');
      return key in values ? readFormat(formatOfFileName(key) ?? 'json', content as string) : content;
    };
    expect(Object.fromEntries([...object.data].map(([key, content]) => [key, read(key, content)]))).toEqual({
      ...data,
      ...values,
      ...base64,
    });
    for (const [field, value] of Object.entries(fields)) expect(object[field], field).toEqual(value);
  }
}
