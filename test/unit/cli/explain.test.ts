import { expect, test } from 'vitest';
import { layer, project, STANDARD } from './support.ts';

test('gives the origin, what was overridden and what fed each value', () => {
  const { stdout } = project(STANDARD).run('explain app -f . -e prod --set pool=7 -o json');
  const [{ values, ...target }] = JSON.parse(stdout).targets;
  expect(target).toEqual({ layer: 'default/app', environment: 'prod', namespace: 'app-prod' });
  expect(values).toMatchObject([
    { path: '_pg.password', value: '<secret>', private: true, secret: true },
    { path: 'host', value: 'db.prod', inputs: [{ placeholder: '${ctx.environment}', value: 'prod' }] },
    {
      path: 'pool',
      value: 7,
      setBy: { origin: '--set' },
      overrode: [
        { written: 50, origin: 'ConfigLayer default/app environments.prod', file: 'app.yaml', line: 10 },
        { written: 5, origin: 'ConfigLayer default/app defaults', file: 'app.yaml', line: 6 },
      ],
    },
    { path: 'url', value: '<secret>', inputs: [{ value: '<secret>' }, { reads: [{ path: 'host', line: 7 }] }] },
  ]);
});

test('shows a secret only with --reveal', () => {
  const { run } = project(STANDARD);
  expect(run('explain app -f .').stdout).toContain('url = "<secret>"');
  expect(run('explain app -f .').stdout).not.toContain('hunter2');
  expect(run('explain app url -f . -e dev --reveal').stdout).toContain('url = "pg://hunter2-dev@db.dev"');
});

test('explains a base, and a layer that has errors', () => {
  const { run } = project({
    'base.yaml': layer('  defaults: {a: 1, b: {$required: string}}', 'base'),
    'app.yaml': layer('  extends: [{name: base}]\n  outputs: [{kind: ConfigMap}]'),
  });
  expect(run('explain base a -f .')).toMatchObject({ status: 0, stdout: expect.stringContaining('a = 1') });
  expect(run('explain app a -f .')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('(base.yaml:5)'),
    stderr: expect.stringContaining('MissingValue'),
  });
});

test('suggests a near path', () => {
  expect(project(STANDARD).run('explain app pol -f .')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Did you mean "pool"?'),
  });
});
