import fc from 'fast-check';
import { expect, test } from 'vitest';
import { explain, toManifest, Workspace } from '../../../src/engine/index.ts';
import { stringifyJson } from '../../../src/formats/json.ts';
import { PLANTED, RUNS, secretLayers, SEED, tracesIn } from '../../support/random-layers.ts';

test("a secret shows nowhere but in a Secret's data", { timeout: 0 }, () => {
  const seen = new Set<string>();
  const property = fc.property(secretLayers, (layer) => {
    const workspace = new Workspace([PLANTED, layer]);
    const hydration = workspace.hydrate(workspace.jobs()[0]);
    const shown = hydration.objects.map((object) => {
      seen.add(object.kind);
      if (tracesIn([...object.data.values()].join()).length > 0) seen.add('delivered');
      const manifest = toManifest(object, layer, undefined, true);
      // The keys of a parsed secret file may name variables.
      return object.kind === 'Secret' && layer.spec.defaults.out.includes('_f') ? manifest.metadata : manifest;
    });
    for (const { code } of hydration.problems) seen.add(code);
    expect(tracesIn(stringifyJson([shown, hydration.problems, explain(hydration)]))).toEqual([]);
  });
  fc.assert(property, { seed: SEED, numRuns: RUNS * 2 });
  const ways =
    'delivered ConfigMap SecretLeak InvalidSource InvalidExpression SchemaViolation RuleViolation UndeclaredKey TypeMismatch InvalidOutput';
  expect([...seen]).toEqual(expect.arrayContaining(ways.split(' ')));
});
