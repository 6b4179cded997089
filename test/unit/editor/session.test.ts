import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reading } from '../../../src/cli/edit.ts';
import { MARK } from '../../../src/editor/protocol.ts';
import { answer } from '../../../src/editor/routes.ts';
import { Session } from '../../../src/editor/session.ts';
import { stringifyJson } from '../../../src/formats/json.ts';
import { scratch, shopCopy } from '../../support/editor.ts';

const sheet = 'shop-config/shop';
const pool = { kind: 'set', sheet, column: 'prod', path: ['db', 'pool'], value: 60 };

function open(files = shopCopy()) {
  const session = new Session(files.folder, reading);
  const ask = (route: string, body = {}): any => answer(session, route, body);
  const save = (edit: object) => ask('save', { ...edit, revision: ask('status').revision });
  return { ...files, ask, save, original: files.read() };
}

test('a preview names the environments that change, and writes nothing', () => {
  const { ask, read, original } = open();
  const { effects, problems } = ask('preview', { ...pool, value: 500 });
  expect(effects.map(({ column }) => column)).toEqual(['prod', 'prod-us']);
  expect(problems).toMatchObject([{ code: 'RuleViolation' }]);
  expect(read()).toBe(original);
});

test('an override and going back to inherited leave the file as it was', () => {
  const { save, read, original } = open();
  save({ ...pool, column: 'dev' });
  expect(read()).toContain('    dev:\n      db:\n        pool: 60\n');
  save({ ...pool, column: 'dev', kind: 'inherit' });
  expect(read()).toBe(original);
});

test('a rename follows the key into sections, placeholders and the schema', () => {
  const { ask, save, read, original } = open();
  save({ kind: 'rename', sheet, column: '', path: ['port'], name: 'listen' });
  save({ kind: 'rename', sheet, column: '', path: ['log', 'level'], name: 'depth' });
  expect(read()).toBe(original.replace(/\bport\b/g, 'listen').replaceAll('level', 'depth'));
  ask('undo');
  save({ kind: 'rename', sheet: 'profiles', column: 'dev', path: ['domain'], name: 'zone' });
  expect(read()).toContain('api.${profile.zone}');
  expect(ask('overview').problems).toEqual([]);
});

test('removing a key removes its overrides', () => {
  const { save, read } = open();
  save({ kind: 'remove', sheet, column: '', path: ['log'] });
  expect(read()).not.toMatch(/log|staging:/);
});

test('an undeclared key has a cell, so that it can be taken out', () => {
  const { ask, save, write, original } = open();
  write('layer.yaml', original.replace('pool: 20', 'pol: 20'));
  const [{ cell }] = ask('overview').problems;
  expect(cell).toEqual({ sheet, column: 'prod-eu', path: ['db', 'pol'] });
  const row = ask('matrix', { sheet }).rows.find(({ path }) => path[1] === 'pol');
  expect(row.cells.filter(([, marks]) => marks === (MARK.here | MARK.wrong))).toHaveLength(1);
  save({ kind: 'inherit', ...cell });
  expect(ask('overview').problems).toEqual([]);
});

test.each([
  ['UTF-8 with a mark and CRLF', (text: string) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16LE', (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16BE', (text: string) => Buffer.from(text, 'utf16le').swap16()],
])('%s stays so, with its permissions', (_, encode) => {
  const { save, write, folder, original } = open();
  const path = join(folder, 'layer.yaml');
  write('layer.yaml', encode(original));
  fs.chmodSync(path, 0o664);
  const names = fs.readdirSync(folder);
  save(pool);
  expect(fs.readFileSync(path)).toEqual(encode(original.replace('pool: 50', 'pool: 60')));
  expect(fs.statSync(path).mode & 0o777).toBe(0o664);
  expect(fs.readdirSync(folder)).toEqual(names);
});

test('neither saving nor undoing overwrites a change on disk', () => {
  const { ask, save, read, write, original } = open();
  const { revision } = ask('preview', pool);
  write('layer.yaml', `${original}# mine\n`);
  expect(() => ask('save', { ...pool, revision })).toThrow('changed on disk');
  save(pool);
  write('layer.yaml', `${original}# mine again\n`);
  expect(() => ask('undo')).toThrow('changed on disk');
  expect(read()).toBe(`${original}# mine again\n`);
});

test('links out of the folder are not followed, and links within it stay links', () => {
  const outside = shopCopy();
  const { folder } = scratch();
  fs.symlinkSync(outside.folder, join(folder, 'away'));
  fs.symlinkSync(join(outside.folder, 'layer.yaml'), join(folder, 'layer.yaml'));
  const { ask, save } = open({ ...outside, folder });
  const create = { kind: 'environment', parent: '', namespace: '', layersFrom: '' };
  expect(ask('overview').layers).toEqual([]);
  expect(() => save({ ...create, name: 'layer' })).toThrow('leads out of the folder');
  expect(() => save({ ...create, name: '../up' })).toThrow('lower-case letters');

  const inside = open();
  fs.symlinkSync('layer.yaml', join(inside.folder, 'a.yaml'));
  inside.save(pool);
  expect(fs.readlinkSync(join(inside.folder, 'a.yaml'))).toBe('layer.yaml');
  expect(inside.read()).toContain('pool: 60');
});

test('no answer holds a secret value', () => {
  const { ask, write, read } = open();
  write('secrets.yaml', read('secrets.yaml').replaceAll('example/', 'hunter2'));
  const cells = [['db', 'url'], ['_pg'], ['_pg', 'password']].map((path) => ({ sheet, column: 'dev', path }));
  const answers = stringifyJson([
    ask('overview'),
    ask('matrix', { sheet }),
    ask('files', { sheet, column: 'dev' }),
    ...cells.map((cell) => ask('story', cell)),
    ...['${_pg.password}', '${_pg}', '${int(_pg.password)}'].map((value) => ask('preview', { ...pool, value })),
    ask('preview', { ...pool, ...cells[0], value: 'plain' }),
  ]);
  expect(answers).toContain('<secret>');
  expect(answers).not.toContain('hunter2');
});

test('a line that also holds a Secret is not shown', () => {
  const layer = { apiVersion: 'laminate.dev/v1alpha1', kind: 'ConfigLayer', metadata: { name: 'a' } };
  const secret = { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'a' }, stringData: { a: 'hunter2' } };
  const { ask } = open(scratch({ 'layer.yaml': JSON.stringify({ kind: 'List', items: [layer, secret] }) }));
  expect(ask('preview', { ...pool, sheet: 'default/a', column: '' }).files).toEqual([
    { name: 'layer.yaml', lines: [] },
  ]);
});

test('a broken file is a problem with its line', () => {
  const { ask, write, original } = open();
  write('layer.yaml', original.replace('port: 8080', 'port: 8080: x'));
  expect(ask('overview').problems).toMatchObject([{ code: 'InvalidManifest', location: 'layer.yaml:8' }]);
});
