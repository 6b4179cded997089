import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { reading } from '../../../src/cli/edit.ts';
import { serve } from '../../../src/editor/server.ts';
import { Session } from '../../../src/editor/session.ts';
import { shopCopy } from '../../support/editor.ts';
import { laminate } from '../../support/program.ts';

async function start() {
  const { folder } = shopCopy();
  const { url, server } = await serve(new Session(folder, reading), { script: '', style: '' }, 0);
  onTestFinished(() => void server.close());
  const { port, search, origin } = new URL(url);
  const send = (path: string, headers = {}, body?: string) =>
    new Promise<any>((resolve, reject) =>
      request({ host: '127.0.0.1', port, path, headers, method: body ? 'POST' : 'GET', agent: false }, async (reply) =>
        resolve({ status: reply.statusCode, headers: reply.headers, body: await text(reply) }),
      )
        .on('error', reject)
        .end(body),
    );
  return { folder, server, port, search, origin, send };
}

test('it listens on loopback, and sends a strict content security policy', async () => {
  const { server, send, search } = await start();
  expect(server.address()).toMatchObject({ address: '127.0.0.1' });
  const { status, headers } = await send(`/${search}`);
  expect(status).toBe(200);
  expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(headers['content-security-policy']).not.toContain('unsafe');
});

test('every request needs the token, our host and our origin', async () => {
  const { send, search, origin } = await start();
  for (const [path, body] of [['/'], ['/page.js'], ['/api/overview', '{}']] as [string, string?][]) {
    expect((await send(path + search, { origin }, body)).status).toBe(200);
    const refused = await Promise.all([
      send(path, {}, body),
      send(`${path}?token=${'0'.repeat(48)}`, {}, body),
      send(path + search, { host: 'localhost.example.test' }, body),
      send(path + search, { origin: 'http://example.test' }, body),
      send(path + search, { origin: 'null' }, body),
    ]);
    expect(refused.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403]);
  }
});

test('files are not served, and a bad request gets a message', async () => {
  const { send, search } = await start();
  for (const path of ['/secrets.yaml', '/api/undo']) expect((await send(path + search)).status).toBe(404);
  expect(await send(`/api/save${search}`, {}, '{')).toMatchObject({ status: 400 });
  expect(await send(`/api/save${search}`, {}, '{"kind": 1}')).toMatchObject({
    status: 400,
    body: expect.stringContaining('kind'),
  });
  expect(await send(`/api/save${search}`, {}, ' '.repeat(5 << 20))).toMatchObject({ status: 413 });
});

test('the command says what is wrong with its folder or port', async () => {
  const { folder, port } = await start();
  const run = (...args: string[]) => laminate(['edit', '--no-open', ...args]);
  const fails = (status: number, words: string) => ({ status, stderr: expect.stringContaining(words) });
  expect(run(`${folder}/none`)).toMatchObject(fails(2, 'no such folder'));
  expect(run(`${folder}/layer.yaml`)).toMatchObject(fails(2, 'is a file'));
  expect(run(folder, '--port', 'http')).toMatchObject(fails(2, '--port takes a number'));
  expect(run(folder, '--port', port)).toMatchObject(fails(1, 'it is in use'));
});
