import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useCluster } from '../support/cluster.ts';
import { laminate, ROOT } from '../support/program.ts';

const cluster = useCluster();
const readme = readFileSync(`${ROOT}/README.md`, 'utf8');

test('the README’s commands give the ConfigMaps and Secrets that it shows', async () => {
  const folder = `${cluster.plane.dir}/config`;
  mkdirSync(folder);
  [...readme.matchAll(/```yaml\n(.*?)```/gs)].forEach(([, text], index) =>
    writeFileSync(`${folder}/${index}.yaml`, text),
  );
  const commands = (name) =>
    [...readme.matchAll(new RegExp(`^${name} (.*)$`, 'gm'))].map(([, line]) =>
      line.split(' ').map((word) => (word === 'config' ? folder : word)),
    );

  // As under `make dev`, where the two examples must not take each other's profiles.
  await cluster.plane.kubectl(['apply', '-k', `${ROOT}/deploy/examples`]);
  for (const args of commands('kubectl')) await cluster.plane.kubectl(args);
  const rows = [...readme.matchAll(/^\| `(dev|prod)` +\|(.*)\|(.*)\|$/gm)];
  expect(rows).toHaveLength(2);
  const shown = (cell) =>
    Object.fromEntries([...cell.matchAll(/`(\w+)=(.*?)`/g)].map(([, key, value]) => [key, value]));
  for (const [, namespace, configMap, secret] of rows) {
    expect(await cluster.data('ConfigMap', `${namespace}/shop`)).toEqual(shown(configMap));
    expect(await cluster.data('Secret', `${namespace}/shop`)).toEqual(shown(secret));
  }

  await cluster.settle();
  expect((await cluster.reports('shop-config/shop')).targets).toEqual({ total: 4, ready: 4 });

  const [validate, render, explain] = commands('laminate').map((args) => laminate(args));
  expect([validate.status, render.status, explain.status]).toEqual([0, 0, 0]);
  expect(render.stdout).toMatch(/DB_POOL: .50./);
  expect(explain.stdout).toMatch(/50.*environments\.production.*5/s);
});
