import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { startEditor } from '../support/editor.ts';

const executablePath =
  process.env.CHROMIUM ||
  ['chromium', 'chromium-browser']
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);

const MISSING = 'Chromium is not on PATH, and CHROMIUM does not name it';
if (!executablePath && process.env.CI) throw new Error(MISSING);
if (!executablePath) console.warn(`${MISSING}, so the browser tests are skipped.`);
export const browserTest = test.skipIf(!executablePath);

let browser: Browser | undefined;
afterAll(() => browser?.close());

/** The test fails if the page logs an error, or asks for anything from elsewhere. */
export async function openEditor(folder: string) {
  const url = await startEditor(folder);
  browser ??= await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  const page = await browser.newPage({ viewport: { width: 1500, height: 860 } });
  page.setDefaultTimeout(20_000);
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => line.type() === 'error' && !/status of 4/.test(line.text()) && faults.push(line.text()));
  page.on('request', (request) => request.url().startsWith(new URL(url).origin) || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  await page.getByRole('heading', { level: 1 }).waitFor();

  const button = (name: string | RegExp) => page.getByRole('button', { name, exact: true });
  return {
    page,
    button,
    field: (label: string) => page.getByLabel(label, { exact: true }),
    panel: page.locator('.panel'),
    cell: async (key: string, column: string) => {
      const heading = page.getByRole('columnheader', { name: new RegExp(`^${column}( |$)`) });
      const index = await heading.evaluate((element) => [...element.parentNode!.children].indexOf(element));
      return page.locator(`[data-key="${key}"] > div`).nth(index);
    },
    save: async () => {
      await Promise.all([page.waitForResponse(/api\/save/), button(/^Save/).click()]);
    },
  };
}

/** What axe finds, in light and in dark. */
export async function violations(page: Page) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
  const found: string[] = [];
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    const options = colorScheme === 'dark' ? { runOnly: ['color-contrast'] } : {};
    const results: axe.AxeResults = await page.evaluate(`axe.run(${JSON.stringify(options)})`);
    found.push(...results.violations.map(({ id, nodes }) => `${colorScheme} ${id}: ${nodes[0]!.html}`));
  }
  return found;
}
