/** Reads what a canvas shows. */
import type { Page } from 'puppeteer-core';
import { textOf } from './browser.ts';

export type Colour = [red: number, green: number, blue: number, alpha: number];

export const SOLUTION = '.solve-view canvas';

/** Waits for the sharp picture of the view as it now is. */
export async function drawn(page: Page): Promise<void> {
  // A change reaches the canvas in an effect, after the next paint.
  await page.evaluate(async () => {
    for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame);
  });
  await page.waitForSelector(`${SOLUTION}[aria-busy=false]`);
}

/** `across` and `up` are fractions of the canvas, from its lower left corner. */
export function colourAt(page: Page, selector: string, across: number, up: number): Promise<Colour> {
  return page.$eval(
    selector,
    (element, across, up) => {
      const canvas = element as HTMLCanvasElement;
      const [x, y] = [Math.floor(across * canvas.width), Math.floor((1 - up) * canvas.height)];
      return [...canvas.getContext('2d')!.getImageData(x, y, 1, 1).data] as Colour;
    },
    across,
    up,
  );
}

/** The share of the picture that is opaque. */
export function coverage(page: Page): Promise<number> {
  return page.$eval(SOLUTION, (canvas) => {
    const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
    return (4 * data.filter((byte, index) => index % 4 === 3 && byte > 250).length) / data.length;
  });
}

export async function pointAt(page: Page, selector: string, across: number, up: number): Promise<void> {
  const { x, y, width, height } = (await (await page.$(selector))!.boundingBox())!;
  await page.mouse.move(x + across * width, y + (1 - up) * height);
}

/** What the page says of the cell at a place in the solution. */
export async function probe(page: Page, across: number, up: number): Promise<string> {
  await page.mouse.move(0, 0);
  await textOf(page, '.probe', /Point at/);
  await pointAt(page, SOLUTION, across, up);
  return textOf(page, '.probe', / at x/);
}

/** The largest difference in a channel from a colour such as `#440154`. */
export function distance(colour: Colour, hex: string): number {
  return Math.max(...hex.match(/\w\w/g)!.map((pair, channel) => Math.abs(parseInt(pair, 16) - colour[channel])));
}

export const SOLID_GREY = '#9ea3ad';
