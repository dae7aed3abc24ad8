/** Works the editor of the Solve view. */
import type { Page } from 'puppeteer-core';
import { expect } from 'vitest';
import { textOf } from './browser.ts';
import { drawn } from './canvas.ts';

const MODIFIER = process.platform === 'darwin' ? 'Meta' : 'Control';

async function shortcut(page: Page, key: 'a' | 'Enter'): Promise<void> {
  await page.keyboard.down(MODIFIER);
  await page.keyboard.press(key);
  await page.keyboard.up(MODIFIER);
}

export function editorText(page: Page): Promise<string> {
  return page.$$eval('.cm-line', (lines) => lines.map((line) => line.textContent).join('\n'));
}

export async function enter(page: Page, text: string): Promise<void> {
  await page.click('.cm-content');
  await shortcut(page, 'a');
  await page.$eval(
    '.cm-content',
    (content, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', text);
      content.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
    },
    text,
  );
}

/** Waits for the text in the editor to be solved and drawn, and gives the status line. */
export async function solved(page: Page): Promise<string> {
  const status = await textOf(page, '.status, [role=alert]', /^(Not c|C)onverged(?!.*edits)|^\w[\w. ]*: (?!step|iter)/);
  expect(status).toMatch(/^Converged/);
  await drawn(page);
  return status;
}

export async function solveText(page: Page, problem: object): Promise<void> {
  await enter(page, JSON.stringify(problem));
  await shortcut(page, 'Enter');
  await solved(page);
}
