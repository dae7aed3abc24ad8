import type { Page } from 'puppeteer-core';
import { beforeAll, expect, test } from 'vitest';
import { PATIENCE_MS, press, textOf, type App } from './browser.ts';
import { colourAt, distance, pointAt, SOLID_GREY } from './canvas.ts';

const TUNNEL = '[aria-label=Flow] canvas';
const POWERS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

/** Reads a figure such as `Jacobi 3.1×10⁻⁴`. */
function numberIn(text: string): number {
  const plain = text.replace('×10', 'e').replace('⁻', '-');
  return parseFloat(
    [...plain]
      .map((sign) => (POWERS.includes(sign) ? POWERS.indexOf(sign) : sign))
      .join('')
      .split(' ')[1],
  );
}

export function flowSteps(app: () => App): void {
  let page: Page;
  const timeShown = async () => Number((await textOf(page, '.flow-view .hint', /t = /)).split('t = ')[1]);
  const solidAt = async (x: number, y: number) => distance(await colourAt(page, TUNNEL, x / 2, y), SOLID_GREY) < 3;
  const patiently = { timeout: PATIENCE_MS };

  beforeAll(async () => {
    page = await app().open('#flow');
    await page.waitForSelector(TUNNEL);
    await page.select('[aria-label=Cells]', '64 × 32');
    await page.waitForSelector(`${TUNNEL}[width="64"]`);
    return () => page.close();
  });

  test('leaves far more divergence with Jacobi than with multigrid, and times both', async () => {
    await expect.poll(timeShown, patiently).toBeGreaterThan(0.5);
    await press(page, 'Jacobi');
    const switched = await timeShown();
    await expect.poll(timeShown, patiently).toBeGreaterThan(switched + 0.5);
    const reading = (card: string, method: string) =>
      textOf(page, `[aria-label="${card}"] .reading`, new RegExp(`${method} \\d`));
    const left = async (method: string) => numberIn(await reading('Divergence left', method));
    expect(await left('Jacobi')).toBeGreaterThan(5 * (await left('Multigrid')));
    for (const method of ['Jacobi', 'Multigrid']) expect(await reading('Frame time', method)).toMatch(/ m?s$/);
  });

  test('moves the obstacle by mouse and by keyboard', async () => {
    expect(await solidAt(0.45, 0.48)).toBe(true);
    await pointAt(page, TUNNEL, 0.225, 0.48);
    await page.mouse.down();
    await pointAt(page, TUNNEL, 0.4, 0.7);
    await page.mouse.up();
    await expect.poll(() => solidAt(0.8, 0.7), patiently).toBe(true);
    expect(await solidAt(0.45, 0.48)).toBe(false);

    for (let step = 0; step < 6; step++) await page.keyboard.press('ArrowDown');
    await expect.poll(() => solidAt(0.8, 0.46), patiently).toBe(true);
  });

  test('restarts from t = 0', async () => {
    const before = await timeShown();
    await press(page, 'Pause');
    await press(page, 'Restart');
    await expect.poll(timeShown, patiently).toBeLessThan(before);
  });
}
