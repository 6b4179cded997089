import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { CONFIG_MAP, Informer } from '../../../src/kube/index.ts';
import { LineSplitter } from '../../../src/kube/line-splitter.ts';
import { json, scripted, skipPauses, type Reply } from './mock-server.ts';

test('lines survive any cutting of the stream', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', '€', '😀', '\n', '\r', '\u2028', '"') });
  const property = fc.property(fc.array(text), fc.array(fc.nat(400)), fc.boolean(), (texts, cuts, finalNewline) => {
    const lines = texts.map((value) => JSON.stringify(value));
    const bytes = Buffer.from(lines.join('\n') + (finalNewline ? '\n' : ''));
    const edges = [0, ...cuts.sort((a, b) => a - b)];
    const splitter = new LineSplitter();
    const found: string[] = [];
    edges.forEach((edge, i) => splitter.push(bytes.subarray(edge, edges[i + 1]), (line) => found.push(line)));
    splitter.end((line) => found.push(line));
    expect(found).toEqual(lines);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

/** `a1` is the object `a` at version 1. */
const object = (id: string) => ({ metadata: { namespace: 'n', name: id[0], resourceVersion: id.slice(1) } });
const list = (ids: string[], resourceVersion: string, next?: string) =>
  json({ items: ids.map(object), metadata: { resourceVersion, continue: next } });
const event = (type: string, id: string) => JSON.stringify({ type, object: object(id) });
const stream =
  (...lines: string[]): Reply =>
  (response) =>
    response.end(lines.map((line) => `${line}\n`).join(''));

/** Runs an informer through the replies, up to the request after the last. */
async function play(replies: Reply[], failOnce?: string) {
  const { client, requests } = await scripted(replies);
  const changes: string[] = [];
  const errors: string[] = [];
  const informer = new Informer<any, string>(client, CONFIG_MAP, {
    transform: ({ metadata }) => (metadata.resourceVersion === '0' ? undefined : metadata.resourceVersion),
    onError: (error) => errors.push(error.message),
    onChange: (key, now, before) => {
      const change = `${key.slice(2)}:${before ?? ''}>${now ?? ''}`;
      if (change !== failOnce) return changes.push(change);
      failOnce = undefined;
      throw new Error('handler failed');
    },
  });
  onTestFinished(() => informer.stop());
  informer.start();
  await expect.poll(() => requests.length, { timeout: 30_000 }).toBe(replies.length + 1);
  const queries = requests.map(({ url }) => new URLSearchParams(url!.split('?')[1]));
  const asked = queries.map((query) => (query.has('watch') ? `watch@${query.get('resourceVersion')}` : 'list'));
  return { informer, errors, changes: changes.join(' '), asked: asked.join(' ') };
}

test('events and bookmarks move the version on, and a clean close needs no list', async () => {
  const events = [event('MODIFIED', 'a3'), event('MODIFIED', 'b0'), event('DELETED', 'a4'), event('BOOKMARK', 'x9')];
  expect(await play([list(['a1'], '2', 'more'), list(['b2'], '2'), stream(...events)])).toMatchObject({
    changes: 'a:>1 b:>2 a:1>3 b:2> a:3>',
    asked: 'list list watch@2 watch@9',
    errors: [],
  });
});

test.each<[string, Reply]>([
  ['a 410 status', json({ reason: 'Expired' }, 410)],
  ['a 410 event', stream(JSON.stringify({ type: 'ERROR', object: { code: 410, reason: 'Expired' } }))],
  ['a broken line', stream('{"type": "MODI', event('MODIFIED', 'a7'))],
  ['an event with no object', stream('{"type": "ADDED"}')],
  ['an event with no version', stream(event('MODIFIED', 'a'))],
  ['an error with no Status', stream('{"type": "ERROR", "object": null}')],
  ['a line that never ends', (response) => response.write(Buffer.alloc(65 * 2 ** 20, 'a'))],
])('%s is reported, and a list finds what was missed', async (_, reply) => {
  const { changes, asked, errors } = await play([list(['a1', 'b1', 'c1'], '2'), reply, list(['a1', 'c5'], '8')]);
  expect([changes, asked, errors.length]).toEqual(['a:>1 b:>1 c:>1 c:1>5 b:1>', 'list watch@2 list watch@8', 1]);
});

test('a list that fails half way deletes nothing', async () => {
  const { informer } = await play([list(['a1', 'b1'], '2'), json({}, 410), list(['a3'], '4', 'more'), json({}, 403)]);
  expect(Object.fromEntries(informer.store)).toEqual({ 'n/a': '3', 'n/b': '1' });
  expect(informer).toMatchObject({ synced: true, lastError: { status: 403 } });
});

test('a failed first list is not an empty one', async () => {
  const { informer } = await play([json({}, 404)]);
  expect(informer).toMatchObject({ synced: false, lastError: { status: 404 } });
});

test('a change whose handler throws comes again', async () => {
  const watched = await play([list(['a1'], '2'), stream(event('DELETED', 'a3')), list([], '3')], 'a:1>');
  expect(watched).toMatchObject({ changes: 'a:>1 a:1>', errors: ['handler failed'] });
  const listed = await play([list(['a1', 'b1'], '2'), list(['a1', 'b1'], '2')], 'a:>1');
  expect(listed).toMatchObject({ changes: 'b:>1 a:>1', errors: ['handler failed'] });
});

test('a server that keeps closing the watch is not hammered', async () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  const pauses = skipPauses();
  await play([list([], '1'), stream(), stream(), stream()]);
  expect(pauses).toEqual([50, 100, 200].map((least) => expect.toSatisfy((ms) => ms >= least)));
});
