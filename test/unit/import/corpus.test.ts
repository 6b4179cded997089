// Third-party cases with the original programs' own output. They are not part of this repository.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../support/program.ts';
import { exconf, filesBelow, percy } from './helpers.ts';

const CORPUS = join(ROOT, '../shared/corpus');
const casesOf = (tool: string) => (existsSync(CORPUS) ? readdirSync(join(CORPUS, tool)) : ['(absent)']);

const FAILURES: Record<string, RegExp> = {
  'v1.0-extra-nested-lookup': /^app.yaml:\d+:UnresolvedReference: .*only top-level scalars/,
  'v1.0-inherits-cycle': /^app.config.yaml:\d+:InheritanceCycle: .*dev -> /,
  'v1.0-new-key': /^app.config.yaml:\d+:UndeclaredKey: qat sets envNewProperty/m,
  'v1.0-no-default': /^no.default.yaml:InvalidSource: .*no top-level "default" map/,
  'v1.0-unknown-variable': /^invalid.variables.yaml:\d+:UnresolvedReference: In prod, the variable invalid_variable/m,
  'v1.0-variable-cycle': /^app.config.yaml:\d+:ReferenceCycle: .*newProperty2 -> /,
  'v1.1-extra-top-level-lookup': /^app.yaml:3:UnresolvedReference: .*no top-level key is/,
  'v1.1-no-environments-file': /^app:SourceNotFound: There is no environments.yaml/,
  'v1.1-no-environments-map': /^missing.environments.node.yaml:InvalidSource: .*no top-level "environments" map/,
  'v1.1-self-reference': /^self-reference.yaml:\d+:ReferenceCycle: The variable middlewareurl refers to itself/,
  'v1.1-type-mismatch': /^inconsistent.type.property.yaml:\d+:TypeMismatch: qat gives server.host a string/m,
  'v1.1-unknown-variable':
    /^undefined.variable.yaml:\d+:UnresolvedReference: In local, the variable undefined_variable/m,
  'extra-bad-file-name': /^___rev___.txt:InvalidOutput: The value of rev holds a space/,
  'extra-cycle': /^vars.yaml:1:ReferenceCycle: .*variable a/,
  'extra-missing-variable': /^out.txt:1:UnresolvedReference: .*refers to absent/,
};

describe.skipIf(!existsSync(CORPUS))('the conformance corpus', () => {
  test.each(casesOf('percy'))('Percy %s', (name) => {
    const [app, expected] = [join(CORPUS, 'percy', name, 'input/app'), join(CORPUS, 'percy', name, 'expected')];
    const result = percy(app, { dialect: name.slice(1, 4) });
    if (existsSync(expected)) {
      expect(result.rendered()).toEqual(filesBelow(expected));
      expect(percy(app).rendered()).toEqual(filesBelow(expected));
    } else if (name === 'v1.0-extra-zero-variable') {
      // Percy takes 0 for undefined, which is a defect.
      expect(Object.values(result.rendered()['dev/app.json']).join()).toContain('0');
    } else {
      expect(result.errors).toMatch(FAILURES[name]!);
      // That one is a valid 1.0 app.
      if (name !== 'v1.1-extra-top-level-lookup') expect(percy(app).errors).toMatch(FAILURES[name]!);
    }
  });

  test.each(casesOf('exconf'))('exconf %s', (name) => {
    const folder = join(CORPUS, 'exconf', name);
    const { environment, extraVars, ignoreMissing } = JSON.parse(readFileSync(join(folder, 'args.json'), 'utf8'));
    const result = exconf(join(folder, 'input'), { extraVariables: new Map(Object.entries(extraVars)), ignoreMissing });
    if (!existsSync(join(folder, 'expected'))) return expect(result.errors).toMatch(FAILURES[name]!);
    const expected = Object.entries(filesBelow(join(folder, 'expected')));
    expect(result.rendered()).toEqual(
      Object.fromEntries(expected.map(([path, value]) => [`${environment}/${path.replace('files/', '')}`, value])),
    );
  });
});
