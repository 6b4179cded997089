// Whatever a server or a proxy sends gives well-formed objects or one of our errors.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ApiError, CONFIG_MAP, ConnectionError, isNotFound } from '../../../src/kube/index.ts';
import { LineSplitter } from '../../../src/kube/line-splitter.ts';
import { readEvent, readPage } from '../../../src/kube/replies.ts';

const runs = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 2000) };

const junk = fc.oneof(fc.constantFrom(null, '', 0, -1, [], [null], {}), fc.jsonValue({ maxDepth: 1 }));
const mostly = (usual: fc.Arbitrary<unknown>) =>
  fc.oneof({ arbitrary: usual, weight: 6 }, junk, fc.constant(undefined));
const shaped = (fields: Record<string, fc.Arbitrary<unknown>>) => mostly(fc.record(fields));
const word = (...words: unknown[]) => mostly(fc.constantFrom(...words));

const object = shaped({
  metadata: shaped({ name: word('a', 'é😀'), namespace: word('n'), resourceVersion: word('7') }),
  data: word({ password: 'hunter2' }),
});
const status = shaped({
  code: word(404, 410, 429),
  reason: word('NotFound', 'Expired'),
  message: word('hunter2'),
  details: shaped({
    retryAfterSeconds: word(1),
    causes: mostly(fc.array(shaped({ field: word('data'), reason: word('Bad') }), { maxLength: 2 })),
  }),
});
const event = fc.oneof(
  { arbitrary: shaped({ type: word('ADDED', 'MODIFIED', 'DELETED', 'BOOKMARK'), object }), weight: 4 },
  shaped({ type: word('ERROR'), object: status }),
);
const page = shaped({
  items: mostly(fc.array(object, { maxLength: 3 })),
  metadata: shaped({ resourceVersion: word('7'), continue: word('more') }),
});

/** The values as lines of JSON, sometimes with a few bytes overwritten. */
const damaged = (values: fc.Arbitrary<unknown[]>) =>
  fc.tuple(values, fc.array(fc.tuple(fc.nat(900), fc.nat(255)), { maxLength: 2 })).map(([lines, damage]) => {
    const bytes = Buffer.from(lines.map((line) => JSON.stringify(line) ?? '').join('\n'));
    for (const [at, byte] of damage) bytes[at] = byte;
    return bytes;
  });

function expectOurs(error: any) {
  expect(error.message).not.toContain('hunter2');
  if (error instanceof ConnectionError) return expect(error.code).toBe('EBADMSG');
  expect(error).toBeInstanceOf(ApiError);
  expect(error.status + (error.retryAfterSeconds ?? 0)).toBeGreaterThanOrEqual(0);
  expect(isNotFound(error)).toBe(error.status === 404 && error.reason === 'NotFound');
}

const text = expect.stringMatching(/^[^]+$/);

test('a watch stream, however it is cut', { timeout: 0 }, () => {
  const outcomes = new Set<string>();
  const read = (bytes: Buffer, cuts: number[]) => {
    const seen: unknown[] = [];
    const onLine = (line: string) => {
      const { type, object } = readEvent('WATCH', line);
      outcomes.add(type);
      seen.push({ type, ...object.metadata });
    };
    const splitter = new LineSplitter();
    const edges = [0, ...cuts.sort((a, b) => a - b)];
    try {
      edges.forEach((edge, i) => splitter.push(bytes.subarray(edge, edges[i + 1]), onLine));
      splitter.end(onLine);
      return { seen };
    } catch (error: any) {
      expectOurs(error);
      outcomes.add(error.name);
      return { seen, error: error.message };
    }
  };
  const property = fc.property(damaged(fc.array(event, { maxLength: 4 })), fc.array(fc.nat(500)), (bytes, cuts) => {
    const whole = read(bytes, []);
    expect(read(bytes, cuts)).toEqual(whole);
    for (const one of whole.seen as any[]) {
      expect(one).toMatchObject({ resourceVersion: text, ...(one.type !== 'BOOKMARK' && { name: text }) });
    }
  });
  fc.assert(property, runs);
  expect([...outcomes].sort()).toEqual(['ADDED', 'ApiError', 'BOOKMARK', 'ConnectionError', 'DELETED', 'MODIFIED']);
});

test('a page of a list', { timeout: 0 }, () => {
  let items = 0;
  const property = fc.property(damaged(fc.tuple(page)), (bytes) => {
    let found;
    try {
      found = readPage('GET', bytes.toString(), CONFIG_MAP);
    } catch (error) {
      return void expectOurs(error);
    }
    expect(found.resourceVersion).toEqual(text);
    for (const item of found.items) expect(item).toMatchObject({ kind: 'ConfigMap', metadata: { name: text } });
    items += found.items.length;
  });
  fc.assert(property, runs);
  expect(items).toBeGreaterThan(0);
});
