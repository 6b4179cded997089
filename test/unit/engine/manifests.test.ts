import { expect, test } from 'vitest';
import { ManifestSet } from '../../../src/engine/manifests.ts';

const HEAD = 'apiVersion: laminate.dev/v1alpha1\nmetadata: {name: a}\n';
const ofLayer = (spec: string) => `${HEAD}kind: ConfigLayer\nspec: ${spec}`;

test.for([
  ['kind: ConfigLayer\nmetadata: {name: a}', 'is missing. Write laminate.dev/v1alpha1.'],
  [`${HEAD}kind: Configlayer`, 'is not a kind that Laminate has. Did you mean "ConfigLayer"?'],
  [`${HEAD}kind: EnvironmentProfile\nspec: {namespaces: [dev]}`, 'Write {names: [...]} or {selector: {...}}.'],
  ['{apiVersion: v1, kind: Secret, metadata: {name: a}, stringdata: {}}', 'under stringData, and base64 under data.'],
  ['{apiVersion: v1, kind: ConfigMap, metadata: {name: a}, stringData: {}}', 'and base64 under binaryData.'],
  [`${HEAD}kind: EnvironmentProfile\nspec: {promotion: {soak: 600}}`, 'such as 90s, 10m or 1h30m.'],
  [ofLayer('{extends: [base]}'), 'must be a map. Its fields are name, namespace.'],
  [ofLayer('{outputs: {kind: Secret}}'), 'must be a list. Put it in [ ], or start each item with "- ".'],
  [ofLayer('{strict: "false"}'), 'Write it without quotes.'],
  [ofLayer('\n  environments:\n  prod: {}'), 'If the lines below belong to it, indent them.'],
])('%j gets its fix', ([text, ending]) => {
  const { problems } = new ManifestSet([{ name: 'a.yaml', text }]);
  expect(problems.map(({ message }) => message.slice(-ending.length))).toContain(ending);
});
