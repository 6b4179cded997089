import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { onTestFinished } from 'vitest';
import { laminate } from '../../support/program.ts';

export const profile = (name, spec = '') => `---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: {name: ${name}}
spec:
  namespaces: {names: [app-${name}]}
  allowLayersFrom: {names: [default]}
  allowSecrets: ["*"]
${spec}
`;

export const PROFILES = ['dev', 'staging', 'prod'].map((name) => profile(name)).join('');

/** Its spec starts on line 5. */
export const layer = (spec, name = 'app') => `apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: {name: ${name}}
spec:
${spec.replace(/^\n/, '')}
`;

export const APP = layer(`
  defaults:
    pool: 5
    host: db.\${ctx.environment}
    url: pg://\${_pg.password}@\${host}
  environments:
    prod: {pool: 50}
  sources: [{into: _pg, secret: {name: pg}}]
  targets: {}
  outputs:
    - {kind: ConfigMap, select: Plain, files: [{name: app.json}]}
    - {kind: Secret, select: Secret}`);

export const secrets = (password = 'hunter2') =>
  ['dev', 'staging', 'prod']
    .map(
      (name) =>
        `---\napiVersion: v1\nkind: Secret\nmetadata: {name: pg, namespace: app-${name}}\nstringData: {password: ${password}-${name}}\n`,
    )
    .join('');

export const STANDARD = { 'app.yaml': APP, 'profiles.yaml': PROFILES, 'secrets.yaml': secrets() };

/** A temporary folder with these files, and a way to run the CLI in it. */
export function project(files: Record<string, string | Buffer>) {
  const root = mkdtempSync(join(tmpdir(), 'laminate-cli-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (more: typeof files) => {
    for (const [name, content] of Object.entries(more)) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), content);
    }
  };
  write(files);
  const run = (args: string | string[], options = {}) =>
    laminate(typeof args === 'string' ? args.split(' ') : args, { cwd: root, ...options });
  return { root, write, run, read: (folder) => readTree(join(root, folder)) };
}

export function readTree(folder: string): Record<string, string> {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path, 'utf8')]));
}

export const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text as string]));
