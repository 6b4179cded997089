import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { painterFor, Progress } from '../../../src/cli/terminal.ts';
import { laminate, program, ROOT } from '../../support/program.ts';
import { APP, layer, project, STANDARD } from './support.ts';

const read = (name) => readFileSync(join(ROOT, name), 'utf8');

function bash(script, cwd = ROOT) {
  const prelude = `laminate() { "$NODE" "$PROGRAM" "$@"; }\n`;
  const env = { ...process.env, NODE: process.execPath, PROGRAM: program(), KUBECONFIG: join(cwd, 'no-kubeconfig') };
  return spawnSync('bash', ['-c', prelude + script], { cwd, env, encoding: 'utf8' });
}

test('--version and --help', () => {
  expect(laminate(['--version']).stdout).toBe(`${JSON.parse(read('package.json')).version}\n`);
  for (const command of ['render', 'validate', 'explain', 'diff']) {
    expect(laminate([command, '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Examples:\n  laminate ${command}`),
    });
  }
});

test.each([[[]], [['rendr']], [['explain']], [['diff', 'one']]])('%j is wrong usage', (args) => {
  const { status, stdout, stderr } = laminate(args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/Usage:|error:/);
});

test('a missing kubeconfig is one line, not a stack trace', () => {
  expect(laminate(['render', '--kubeconfig', 'absent'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: .*absent.*\n$/),
  });
});

test('ends quietly when its reader does', () => {
  const { root } = project({
    'a.yaml': layer(`  defaults: {a: ${'x'.repeat(900_000)}}\n  outputs: [{kind: ConfigMap}]`),
  });
  expect(bash('set -o pipefail; laminate render -f . | head -c 10', root)).toMatchObject({
    status: 0,
    stdout: 'apiVersion',
    stderr: '',
  });
});

test('colours only a terminal, and never with NO_COLOR', () => {
  const paint = (isTTY, env) => painterFor({ isTTY, write() {} }, env)('red', 'x');
  expect([paint(true, {}), paint(false, {}), paint(true, { NO_COLOR: '1' })]).toEqual(['\x1b[31mx\x1b[0m', 'x', 'x']);
});

test.each([
  [true, ['\rWorking 2 of 3', '\r\x1b[K']],
  [false, []],
])('progress shows after a second, on a terminal (%s) only', (isTTY, expected) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const written: string[] = [];
  const progress = new Progress('Working', { isTTY, write: (text) => written.push(text) });
  progress.update(1, 3);
  vi.advanceTimersByTime(1000);
  progress.update(2, 3);
  progress.end();
  expect(written).toEqual(expected);
});

test('bash completes commands, flags and choices', () => {
  const complete = (words) =>
    `COMP_WORDS=(laminate ${words}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _laminate; echo "\${COMPREPLY[*]}"`;
  const script = [
    'source <(laminate completion bash)',
    ...['val', 'render --out-', 'validate -o ""', 'render -f ""'].map(complete),
  ];
  expect(bash(script.join('\n')).stdout).toBe('validate\n--out-dir\ntext json github\n\n');
});

test('a plain offline run loads neither the Kubernetes client nor the heavy libraries', () => {
  const { root, run, read: files } = project(STANDARD);
  expect(run('validate -f .', { env: { NODE_V8_COVERAGE: join(root, 'coverage') } }).status).toBe(0);
  const [report] = Object.values(files('coverage'));
  const loaded = JSON.parse(report)
    .result.map(({ url }) => url)
    .filter((url) => url.includes(dirname(program())));
  expect(loaded.map((url) => basename(url)).sort()).toEqual(['laminate.js', 'program.cjs']);
});

test('runs when Node rejects the saved bytecode, as another version does', () => {
  const { run } = project(STANDARD);
  expect(run('render -f .', { env: { NODE_OPTIONS: '--max-old-space-size=300' } })).toMatchObject({
    status: 0,
    stdout: run('render -f .').stdout,
  });
});

test('the pre-commit hook fails a broken project', () => {
  const [{ entry, args }] = parse(read('.pre-commit-hooks.yaml'));
  const status = (files) => bash([entry, ...args].join(' '), project(files).root).status;
  expect([status(STANDARD), status({ ...STANDARD, 'app.yaml': APP.replace('{pool', '{pol') })]).toEqual([0, 1]);
});

test('the sessions in docs/cli.md are what the program prints', () => {
  const sessions = [...read('docs/cli.md').matchAll(/^```console\n([^]*?)^```/gm)].flatMap(([, block]) =>
    block.split(/^\$ /m).slice(1),
  );
  expect(sessions.length).toBeGreaterThan(3);
  for (const session of sessions) {
    const [command, ...output] = session.split('\n');
    const { stdout } = bash(`{ ${command}; } 2>&1`, join(ROOT, 'deploy/examples/shop'));
    expect(stdout.trim()).toBe(output.join('\n').trim());
  }
});

test('the workflow in docs/ci.md reports a change, and fails on a mistake', () => {
  const { steps } = parse(/^```yaml\n([^]*?)^```/m.exec(read('docs/ci.md'))![1]).jobs.config;
  const script = [
    'set -e; GITHUB_STEP_SUMMARY=summary.md',
    ...steps.flatMap(({ run }) => (run?.includes('laminate ') ? run : [])),
  ].join('\n');
  const tree = (folder, app) =>
    Object.entries({ ...STANDARD, 'app.yaml': app }).map(([name, text]) => [`${folder}/config/${name}`, text]);
  const {
    root,
    write,
    read: files,
  } = project(Object.fromEntries([...tree('.', APP.replace('50', '60')), ...tree('base', APP)]));
  expect(bash(script, root).status).toBe(0);
  expect(files('.')['summary.md']).toContain('+ pool: 60');
  expect(bash(`rm -r base/config summary.md\n${script}`, root).status, 'when it first adds Laminate').toBe(0);
  expect(files('.')['summary.md']).toContain('+ (added)');
  write({ 'config/app.yaml': APP.replace('{pool', '{pol') });
  expect(bash(script, root)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('::error file=config/app.yaml,line=10'),
  });
});
