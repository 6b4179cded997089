import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkCase, runFiles, yamlFilesIn } from '../../support/cases.ts';
import { WORKED_EXAMPLES } from '../../support/examples.ts';
import { laminate, ROOT } from '../../support/program.ts';

const filesOf = (name: string) => yamlFilesIn(join(ROOT, 'deploy/examples', name));

test.for(Object.keys(WORKED_EXAMPLES))('%s', (name) =>
  checkCase(runFiles(filesOf(name)), { objects: WORKED_EXAMPLES[name] }),
);

test("the platform's policy stops a team that turns TLS off", () => {
  const files = filesOf('platform').map((file) => ({
    ...file,
    text: file.text.replace('enabled: true', 'enabled: false'),
  }));
  checkCase(runFiles(files), { problems: [{ code: 'RuleViolation', path: 'tls.enabled' }] });
});

test('all the examples fit in one cluster', () => {
  const { status, stdout } = laminate(['validate', '-f', 'deploy/examples', '-o', 'json']);
  expect([status, JSON.parse(stdout).problems]).toEqual([0, []]);
});
