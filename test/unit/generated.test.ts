// Fails when a generated file is stale. `make generate` rewrites them.
import { readFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { customResourceDefinition, editorSchema, KINDS } from '../../src/api/crds.ts';
import { ROOT } from '../support/program.ts';

async function expectFile(name, text) {
  const filepath = `${ROOT}/${name}`;
  await expect(await format(text, { ...(await resolveConfig(filepath)), filepath })).toMatchFileSnapshot(filepath);
}

function* fields(schema, path) {
  yield [path, schema];
  for (const [name, child] of Object.entries(schema.properties ?? {})) yield* fields(child, `${path}.${name}`);
  const inner = schema.items ?? schema.additionalProperties;
  if (inner) yield* fields(inner, `${path}[]`);
}

describe.each(KINDS)('$resource.kind', (kind) => {
  const definition: any = customResourceDefinition(kind);

  test('its CRD is current', async () => {
    const text = stringify(definition, { lineWidth: 0, aliasDuplicateObjects: false });
    for (const folder of ['crds', 'deploy/chart/files'])
      await expectFile(
        `${folder}/${kind.resource.plural}.yaml`,
        `# Generated from src/api by \`make generate\`.\n${text}`,
      );
  });

  test('its JSON Schema is current', async () => {
    await expectFile(`crds/schemas/${kind.resource.kind.toLowerCase()}.json`, JSON.stringify(editorSchema(kind)));
  });

  test('every field is structural and described, and no spec field has a default', () => {
    const { spec, status } = definition.spec.versions[0].schema.openAPIV3Schema.properties;
    for (const [path, schema] of [...fields(spec, 'spec'), ...fields(status, 'status')]) {
      expect(schema, path).toMatchObject({ type: expect.any(String), description: expect.any(String) });
      const forbidden = [
        'anyOf',
        'const',
        'patternProperties',
        '$ref',
        ...(path.startsWith('spec') ? ['default'] : []),
      ];
      expect(
        Object.keys(schema).filter((key) => forbidden.includes(key)),
        path,
      ).toEqual([]);
    }
  });
});

test("the patch for Argo CD's ConfigMap is current", async () => {
  const script = readFileSync(`${ROOT}/deploy/argocd/health.lua`, 'utf8');
  const data = Object.fromEntries(
    KINDS.map(({ resource }) => [`resource.customizations.health.laminate.dev_${resource.kind}`, script]),
  );
  const patch = stringify(
    { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'argocd-cm' }, data },
    { lineWidth: 0 },
  );
  await expectFile(
    'deploy/argocd/argocd-cm.yaml',
    `# A patch, generated from health.lua by \`make generate\`.\n${patch}`,
  );
});
