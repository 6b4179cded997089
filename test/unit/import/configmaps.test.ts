import { expect, test } from 'vitest';
import { configMaps } from './helpers.ts';

const PLACES = { dev: 'shop-dev', prod: 'shop-prod' };
const configMap = (namespace: string, name: string, data: object, metadata = {}, rest = {}) => ({
  kind: 'ConfigMap',
  metadata: { namespace, name, ...metadata },
  data,
  ...rest,
});
const both = (data: (environment: string) => object) =>
  Object.entries(PLACES).map(([name, namespace]) => configMap(namespace, 'shop', data(name)));

test('files are parsed, other keys keep their names, and a key may be missing somewhere', () => {
  const objects = both((name) => ({
    'app.yaml': `# why\nqueue: q-${name}\nb: 1\n`,
    'run.sh': '#!/bin/sh\nexec app\n',
    logLevel: 'info',
    ...(name === 'dev' && { 'seed.json': '[ 1 ]' }),
  }));
  const result = configMaps(objects, PLACES);
  expect(result.spec('shop').defaults).toEqual({
    app_yaml: { b: 1, queue: 'q-${ctx.environment}' },
    run_sh: '#!/bin/sh\nexec app\n',
    env: { logLevel: 'info', 'seed.json': { $optional: 'string' } },
  });
  expect(Object.fromEntries(result.objects()[0]!.data)).toEqual({
    ...objects[0]!.data,
    'app.yaml': 'b: 1\nqueue: q-dev\n',
  });
  expect(result.warnings).toContain('app.yaml of the ConfigMap shop keeps its values, but will have sorted keys');
  expect(result.commands).toEqual([
    'kubectl annotate --overwrite -n shop-dev configmap shop laminate.dev/adopt=config/shop',
    'kubectl annotate --overwrite -n shop-prod configmap shop laminate.dev/adopt=config/shop',
  ]);
  expect(
    configMaps(objects, PLACES, { keepText: true })
      .objects()
      .map(({ data }) => Object.fromEntries(data)),
  ).toEqual(objects.map(({ data }) => data));

  const adopted = result
    .objects()
    .map((object) => configMap(object.namespace, object.name, Object.fromEntries(object.data)));
  expect(configMaps(adopted.reverse(), PLACES).text).toBe(result.text);
});

test.each([
  ['a.yaml', 'tls: on\n'],
  ['a.yaml', 'a: 1\n---\na: 2\n'],
  ['a.json', '{"ratio": 1.0}'],
  ['a.json', '{broken'],
  ['a.toml', 'day = 2020-01-02\n'],
  ['a.env', 'PATH=$PATH:/opt\n'],
  ['a.ini', 'a = "x"\n'],
])('%s with %j stays text, as parsing could change it', (key, text) => {
  expect(
    configMaps(
      both(() => ({ [key]: text })),
      PLACES,
    )
      .objects()[0]!
      .data.get(key),
  ).toBe(text);
});

test('names that hold the environment are one layer, and shared labels are kept', () => {
  const labels = { team: 'shop', 'app.kubernetes.io/managed-by': 'Helm' };
  const objects = Object.entries(PLACES).map(([name, namespace]) =>
    configMap(namespace, `web-${name}`, { A: '1' }, { labels: { ...labels, name } }),
  );
  const result = configMaps(objects, PLACES);
  expect(result.spec('web').outputs).toEqual([
    { kind: 'ConfigMap', name: 'web-${ctx.environment}', labels: { team: 'shop' }, env: { keyCase: 'preserve' } },
  ]);
  expect(result.objects().map(({ name }) => name)).toEqual(['web-dev', 'web-prod']);
  expect(result.warnings).toContain('Helm manages the ConfigMap web-dev');
});

test('what adoption would harm is left out, with the reason', () => {
  const result = configMaps(
    [
      configMap('shop-dev', 'empty', {}),
      configMap('shop-dev', 'kube-root-ca.crt', { a: '1' }),
      configMap('shop-dev', 'a', {}, {}, { binaryData: { a: 'AA==' } }),
      configMap('shop-dev', 'b', {}, {}, { immutable: true }),
      configMap('shop-dev', 'c', {}, { ownerReferences: [{ apiVersion: 'apps/v1', kind: 'Deployment' }] }),
      configMap('shop-dev', 'd', {}, { annotations: { 'laminate.dev/layer': 'other/d' } }),
      configMap('shop-dev', 'e; rm', {}),
    ],
    PLACES,
  );
  expect(result.objects().map(({ name }) => name)).toEqual(['empty']);
  expect(result.commands).toHaveLength(1);
  expect(result.warnings).toMatch(
    /binaryData[^]*immutable[^]*a Deployment owns it[^]*other\/d writes it[^]*refuse its name/,
  );
});
