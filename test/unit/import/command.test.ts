import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { laminate, program, ROOT } from '../../support/program.ts';
import { filesBelow, folderWith } from './helpers.ts';

test.each(['Copied files', 'Spring', '.env files', 'Moving a password out'])(
  'the session under "%s" in docs/migration.md is what the program prints',
  (heading) => {
    const sections = readFileSync(join(ROOT, 'docs/migration.md'), 'utf8').split(/^## /m);
    const page = sections.find((section) => section.startsWith(`${heading}\n`))!;
    const cwd = folderWith(
      Object.fromEntries([...page.matchAll(/^```\w+ (\S+)\n([^]*?)^```/gm)].map(([, name, text]) => [name, text])),
    );
    const steps = /^```console\n([^]*?)^```/m.exec(page)![1]!.split(/^\$ /m).slice(1);
    expect(steps).not.toHaveLength(0);
    for (const [command, ...output] of steps.map((step) => step.split('\n'))) {
      const script = `laminate() { "$NODE" "$PROGRAM" "$@"; }; { ${command}; } 2>&1`;
      const env = { PATH: process.env.PATH, NODE: process.execPath, PROGRAM: program(), KUBECONFIG: join(cwd, 'none') };
      expect(spawnSync('sh', ['-c', script], { cwd, env, encoding: 'utf8' }).stdout).toBe(output.join('\n'));
    }
  },
);

test('an import pipes into render', () => {
  const cwd = folderWith({ 'app/environments.yaml': 'default: {at: "_{env}_"}\nenvironments: {dev: {}}' });
  const { stdout: input, status } = laminate(
    ['import', 'percy', 'app', '-n', 'team', '--namespace-pattern', 'shop-{env}'],
    { cwd },
  );
  expect([status, laminate(['render', '-f', '-', '--out-dir', 'out'], { cwd, input }).status]).toEqual([0, 0]);
  expect(filesBelow(join(cwd, 'out/dev/shop-dev'))).toEqual({
    'configmap-environments/environments.json': { at: 'dev' },
  });
});

test('a dump on standard input gives an environment for each namespace, and commands that are safe to paste', () => {
  const items = ['dev', 'prod', 'kube-system'].map((namespace) => ({
    apiVersion: 'v1',
    kind: 'ConfigMap',
    metadata: { name: 'a', namespace },
    data: { A: '1' },
  }));
  const { stdout, stderr } = laminate(['import', 'configmaps', '-f', '-', '--context', "it's $x"], {
    input: JSON.stringify({ kind: 'List', items }),
  });
  expect(stdout).toContain('targets: {environments: [dev, prod]}');
  expect(stderr).toContain(
    `\nkubectl '--context=it'\\''s $x' annotate --overwrite -n prod configmap a laminate.dev/adopt=default/a\n`,
  );
});

test.each([
  ['percy app', 1, 'app/environments.yaml:2: error UndeclaredKey: dev sets b'],
  ['exconf app', 1, 'There is no exconf.yaml'],
  ['files dev=absent.json', 1, 'absent.json: error SourceNotFound'],
  ['configmaps dev', 1, 'No cluster to connect to'],
  ['configmaps', 2, 'name the namespaces'],
  ['exconf app -x tag', 2, '-x takes name=value'],
  ['percy app --namespace-pattern shop', 2, 'needs {env}'],
  ['percy app -n Shop', 2, "not a namespace's name"],
])('import %s exits with %i and prints no manifests', (args, status, message) => {
  const cwd = folderWith({ 'app/environments.yaml': 'default: {a: 1}\nenvironments: {dev: {b: 1}}' });
  const result = laminate(['import', ...args.split(' ')], { cwd, env: { KUBERNETES_SERVICE_HOST: '' } });
  expect(result).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
});
