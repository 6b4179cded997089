import { inspect } from 'node:util';
import { expect, test, vi } from 'vitest';
import { CONFIG_MAP } from '../../../src/kube/index.ts';
import { json, scripted, skipPauses, type Reply } from './mock-server.ts';

const metadata = { namespace: 'n', name: 'a' };
const ok = json({ metadata });
const cut: Reply = (response) => response.destroy();

test("requests share a connection, and go under the server URL's path", async () => {
  const { client, requests } = await scripted([ok, ok], { prefix: '/k8s/clusters/c-1/' });
  await client.get(CONFIG_MAP, metadata);
  await client.create(CONFIG_MAP, { metadata });
  expect(requests.map(({ url }) => url)).toEqual([
    '/k8s/clusters/c-1/api/v1/namespaces/n/configmaps/a',
    '/k8s/clusters/c-1/api/v1/namespaces/n/configmaps?fieldManager=laminate',
  ]);
  expect(requests[1]!.socket).toBe(requests[0]!.socket);
});

test.each(['', '.', '..', 'a/b'])('the name %j never reaches the server', async (name) => {
  const { client, requests } = await scripted([]);
  expect(await client.get(CONFIG_MAP, { namespace: 'n', name })).toBeUndefined();
  await expect(client.delete(CONFIG_MAP, { namespace: 'n', name })).rejects.toThrow('not a valid Kubernetes name');
  await expect(client.list(CONFIG_MAP, { namespace: name })).rejects.toThrow('not a valid Kubernetes name');
  expect(requests).toEqual([]);
});

test('a 429 is waited out, and the guard runs before each attempt', async () => {
  const pauses = skipPauses();
  const beforeWrite = vi.fn();
  const { client } = await scripted([json({}, 429, { 'Retry-After': 7 }), ok], { beforeWrite });
  await client.create(CONFIG_MAP, { metadata });
  expect(beforeWrite).toHaveBeenCalledTimes(2);
  expect(pauses.map((ms) => Math.floor(ms / 1000))).toEqual([7]);
});

test('a long Retry-After is handed to the caller', async () => {
  const { client } = await scripted([json({}, 429, { 'Retry-After': 120 })]);
  await expect(client.get(CONFIG_MAP, metadata)).rejects.toMatchObject({ status: 429, retryAfterSeconds: 120 });
});

test('a guard that throws stops a retry, but no read', async () => {
  const beforeWrite = vi.fn(() => {
    if (requests.length > 0) throw new Error('lease lost');
  });
  const { client, requests } = await scripted([json({}, 429), ok], { beforeWrite });
  await expect(client.update(CONFIG_MAP, { metadata })).rejects.toThrow('lease lost');
  await client.get(CONFIG_MAP, metadata);
  expect(requests.map(({ method }) => method)).toEqual(['PUT', 'GET']);
});

test('after a 5xx a read is repeated, up to a limit, and a write is not', async () => {
  const { client, requests } = await scripted(Array(9).fill(json({}, 503)));
  await expect(client.create(CONFIG_MAP, { metadata })).rejects.toThrow('503 Service Unavailable');
  await expect(client.get(CONFIG_MAP, metadata)).rejects.toThrow('503');
  expect(requests.map(({ method }) => method)).toEqual(['POST', 'GET', 'GET', 'GET']);
});

test('a write is repeated when a reused connection was closed, but not a new one', async () => {
  const { client } = await scripted([cut, ok, cut, ok]);
  await expect(client.update(CONFIG_MAP, { metadata })).rejects.toMatchObject({ code: 'ECONNRESET' });
  await client.update(CONFIG_MAP, { metadata });
  expect(await client.update(CONFIG_MAP, { metadata })).toEqual({ metadata });
});

test('the deadline covers the body, and a signal ends the wait', async () => {
  const { client, requests } = await scripted([(response) => response.write('{')]);
  await expect(client.with({ timeoutMs: 300 }).get(CONFIG_MAP, metadata)).rejects.toMatchObject({ code: 'ETIMEDOUT' });
  const abort = new AbortController();
  const pending = client.get(CONFIG_MAP, metadata, { signal: abort.signal });
  await expect.poll(() => requests.length, { timeout: 10_000 }).toBe(2);
  abort.abort(new Error('shutting down'));
  await expect(pending).rejects.toThrow('shutting down');
});

test.each<[string, Reply]>([
  ['a broken body', (response) => response.end('{"data": hunter2')],
  ['JSON that is not a list', json({ note: 'hunter2' })],
  ['a list with a null in it', json({ items: [null], metadata: { resourceVersion: '1' } })],
  ['an odd Status', json({ message: 'hunter2', details: { causes: [null] } }, 400)],
  ["a proxy's page", (response) => response.writeHead(404).end('<p>hunter2</p>')],
  ['an odd reason', json({ reason: 'bad hunter2' }, 400)],
])('%s is an error that does not quote it', async (_, reply) => {
  const { client } = await scripted([reply]);
  const error = await client.list(CONFIG_MAP).catch((thrown) => thrown);
  expect(error.message).toContain('GET /api/v1/configmaps');
  expect(inspect(error)).not.toContain('hunter2');
});
