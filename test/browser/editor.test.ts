import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { diffLines } from '../../src/engine/diff.ts';
import { scratch, shopCopy } from '../support/editor.ts';
import { generatePercyApp } from '../support/percy.ts';
import { laminate } from '../support/program.ts';
import { browserTest as test, openEditor, violations } from './browser.ts';

function importedPercyApp(keys: number) {
  const { folder } = scratch();
  generatePercyApp(folder, { services: 1, keys });
  return scratch({ 'layer.yaml': laminate(['import', 'percy', folder]).stdout });
}

test('on an imported Percy app, a wrong production value is found, traced and fixed in one line', async () => {
  const { folder, read, write } = importedPercyApp(60);
  const right = read();
  const [host, name] = /(?<=(\w+Host): "?)\w+\.prod\.example\.com/.exec(right)!;
  write('layer.yaml', right.replace(host, 'oops.example.com'));
  const wrong = read();
  const { page, panel, field, save } = await openEditor(folder);

  await page.getByRole('searchbox').fill('https://oops');
  await page.getByRole('gridcell', { name: /oops/ }).first().click();
  await panel
    .locator('.input', { hasText: name })
    .getByRole('button', { name: /environments\.prod$/ })
    .click();
  await expect.poll(() => field('Value').inputValue()).toBe('oops.example.com');
  await field('Value').fill(host);
  await expect.poll(() => panel.locator('.effects b').first().innerText()).toMatch(/^prod\b/);
  await save();
  expect(read()).toBe(right);
  expect(diffLines(wrong, read())).toHaveLength(2);
});

test('the matrix marks its cells, filters and folds', async () => {
  const { page, cell, field } = await openEditor(shopCopy().folder);
  const label = async (key: string, column: string) => (await cell(key, column)).getAttribute('aria-label');
  const keys = () => page.locator('.line:not(.group)[data-key]').evaluateAll((all) => all.map((e) => e.dataset.key));
  expect(await label('db.pool', 'prod-eu')).toBe('20, set here');
  expect(await label('db.pool', 'prod-us')).toBe('50, inherited');
  expect(await label('db.url', 'dev')).toBe('<secret>, inherited, computed, secret');

  await page.getByText(/^Columns/).click();
  for (const column of ['Defaults', 'dev', 'prod', 'staging']) await field(column).uncheck();
  await field('Only rows that differ').check();
  await expect.poll(keys).toEqual(['_api', 'db.pool', 'urls.cart']);
  await page.getByRole('rowheader', { name: 'db' }).click();
  await expect.poll(keys).toEqual(['_api', 'urls.cart']);
});

test('by keyboard: edit, complete a placeholder, save and undo', async () => {
  const { folder, read } = shopCopy();
  const original = read();
  const { page, button, field } = await openEditor(folder);
  await page.getByRole('treegrid').focus();
  for (const key of ['ArrowRight', 'Enter']) await page.keyboard.press(key);
  await field('Value').and(page.locator(':focus')).waitFor();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.type('www.${dom');
  await page.getByRole('option', { name: 'profile.domain' }).waitFor();
  await page.keyboard.press('Enter');
  await button('Save').and(page.locator(':enabled')).waitFor();
  await page.keyboard.press('Enter');
  await expect.poll(read).toBe(original.replace('api.${', 'www.${'));
  await page.getByText('Saved.').waitFor();
  await page.keyboard.press('ControlOrMeta+z');
  await expect.poll(read).toBe(original);
});

test('controls fit the type and the schema, and text stays text', async () => {
  const layer = `apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults:
    # Shown at <b>the top</b>
    banner: <img src=x>
    hosts:
      - a # first
      - b
    id: 1
    mode: fast
    safe: true
  schema: { properties: { mode: { enum: [fast, slow] } } }
`;
  const { folder, read } = scratch({ 'layer.yaml': layer });
  const { page, panel, cell, field, button, save } = await openEditor(folder);
  const open = async (key: string) => (await cell(key, 'Defaults')).click();
  await open('banner');
  await panel.getByText('Shown at <b>the top</b>').waitFor();
  expect(await page.locator('img').count()).toBe(0);
  await field('Value').fill('no');
  await save();
  await open('hosts');
  await button('Remove item 2').click();
  await button('Add item').click();
  await field('Item 2').fill('1.10');
  await save();
  await open('id');
  await field('Value').fill('12x');
  await panel.getByText('is not a number').waitFor();
  await field('Value').fill('9007199254740993');
  await save();
  await open('mode');
  await field('Allowed values').selectOption({ label: 'slow' });
  await save();
  await open('safe');
  await field('Value').selectOption('false');
  await save();
  const changes = {
    '<img src=x>': '"no"',
    '- b': '- "1.10"',
    'id: 1': 'id: 9007199254740993',
    ': fast': ': slow',
    true: 'false',
  };
  expect(read()).toBe(Object.entries(changes).reduce((text, [old, next]) => text.replace(old, next), layer));
});

test('from an empty folder: an environment, a layer and a key', async () => {
  const { folder } = scratch();
  const { page, field, button, save } = await openEditor(folder);
  await button('New environment').click();
  await field('Name').fill('dev');
  await field('Namespace where it lives (optional)').fill('default');
  await save();
  await button('New layer').click();
  await field('Name').fill('app');
  await save();
  await page.getByText('Columns (2 of 2)').waitFor();
  await button('Add key').click();
  await field('Key, such as db.pool').fill('log.level');
  await field('Value').fill('info');
  await save();
  await page.getByRole('rowheader', { name: 'level' }).click();
  await field('Name').fill('depth');
  await save();
  const rendered = laminate(['render', '-f', folder, '--file', 'config.json']).stdout;
  expect(JSON.parse(rendered)).toEqual({ log: { depth: 'info' } });

  for (const title of ['log.level', 'log.level', 'layer app']) {
    await page.locator(`button[title$="${title}"]`, { hasText: 'Undo' }).waitFor();
    await Promise.all([page.waitForResponse(/api\/overview/), button('Undo').click()]);
  }
  expect(existsSync(join(folder, 'app.yaml'))).toBe(false);
});

test('a change on disk is reloaded, its problem leads to its cell, and every view passes axe', async () => {
  const { folder, read, write } = shopCopy();
  const { page, panel, button, field, save } = await openEditor(folder);
  write('layer.yaml', read().replace('pool: 20', 'pool: 200'));
  await page.getByText('The files changed on disk').waitFor();
  const views = { Files: '"pool": 5', Compare: '4 differences', Inheritance: 'prod-us', 'Problems 1': 'RuleViolation' };
  for (const [view, text] of Object.entries(views)) {
    await button(new RegExp(`^${view.replace(' ', ' ?')}$`)).click();
    await page.locator('.view').getByText(text).waitFor();
    expect(await violations(page)).toEqual([]);
  }
  await button('Open in prod-eu').click();
  await page.getByRole('gridcell', { name: '200, set here, wrong' }).waitFor();
  await field('Value').fill('300');
  await button('Save with errors').waitFor();
  expect(await violations(page)).toEqual([]);
  await button('Go back to inherited').click();
  await panel.getByText('Solves 1 problem.').waitFor();
  await save();
  expect(read()).not.toContain('prod-eu');
});

test('3,000 keys by 21 environments: only what is in view is drawn', async () => {
  const { page } = await openEditor(importedPercyApp(3000).folder);
  await page.getByText('Columns (22 of 22)').waitFor();
  await page.getByRole('treegrid').press('Control+End');
  await page.locator('[data-key="group298.key0"]').waitFor();
  expect(Number(await page.getByRole('treegrid').getAttribute('aria-rowcount'))).toBeGreaterThan(3000);
  expect(await page.getByRole('row').count()).toBeLessThan(60);
});
