/** The example pages as a visitor gets them, on small grids. */
import { decode } from 'fast-png';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { launch, type Browser, type Page } from 'puppeteer-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { findBrowser } from '../../harness/browser/find.ts';
import { browserFlags } from '../../harness/browser/flags.ts';
import { installBrowser } from '../../harness/browser/install.ts';
import { bundle, readText, root } from '../support/guide.ts';

/** Without these, a software adapter cannot present to a canvas, and the device is lost. */
const PRESENTING = ['--enable-features=Vulkan', '--use-vulkan=swiftshader'];

let browser: Browser;

beforeAll(async () => {
  const { path, env } = findBrowser() ?? (await installBrowser(console.error));
  const args = [...browserFlags('software'), ...PRESENTING, 'about:blank'];
  browser = await launch({
    executablePath: path,
    env: { ...process.env, ...env },
    args,
    ignoreDefaultArgs: true,
    pipe: true,
    timeout: 0,
  });
});
afterAll(() => browser?.close());

/** The test fails if the page throws, or if WebGPU warns of anything. */
async function open(example: string, cells: number): Promise<Page> {
  const script = await bundle(`export * from './examples/${example}/page.ts';`);
  const server = createServer(({ url }, response) => {
    const isScript = url === '/page.js';
    response.setHeader('Content-Type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? script : readText(`examples/${example}/index.html`));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const page = await browser.newPage();
  const complaints: string[] = [];
  page.on('pageerror', (error) => complaints.push(String(error)));
  page.on('console', (message) => /warn|error/.test(message.type()) && complaints.push(message.text()));
  onTestFinished(async () => {
    await page.close();
    server.close();
    expect(complaints).toEqual([]);
  });
  await page.setViewport({ width: 520, height: 680 });
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/?cells=${cells}`, { timeout: 0 });
  return page;
}

/** The page's figures after it has written so many more, and the shares of its canvas that are red and blue. */
async function watch(page: Page, readings: number, name: string) {
  const text = await page.$eval(
    'output',
    async (output, readings) => {
      for (let count = 0; count < readings && /^(Divergence|$)/.test(output.value); count++) {
        await new Promise((done) => new MutationObserver(done).observe(output, { childList: true }));
      }
      return output.value;
    },
    readings,
  );
  expect(text).toMatch(/^Divergence/);
  const png = await (await page.$('canvas'))!.screenshot();
  mkdirSync(join(root, 'out'), { recursive: true });
  writeFileSync(join(root, 'out', `example-${name}.png`), png);
  const { data, channels } = decode(png);
  const excess = Array.from(
    { length: data.length / channels },
    (_, at) => data[channels * at] - data[channels * at + 2],
  );
  return {
    figures: text.match(/\d\.\de[-+]\d+/g)!.map(Number),
    red: excess.filter((value) => value > 50).length / excess.length,
    blue: excess.filter((value) => value < -100).length / excess.length,
  };
}

test('the flow page draws its dye, and shows that Jacobi leaves far more divergence', async () => {
  const page = await open('flow', 32);
  const multigrid = await watch(page, 3, 'multigrid');
  await page.select('select:has([value=jacobi])', 'jacobi');
  const jacobi = await watch(page, 3, 'jacobi');
  expect(multigrid.blue).toBeGreaterThan(0.01);
  expect(jacobi.figures[0]).toBeGreaterThan(10 * multigrid.figures[0]);

  await page.select('select:has([value=cavity])', 'cavity');
  expect((await watch(page, 3, 'cavity')).blue).toBeGreaterThan(0.01);
});

test('the three.js page shares a device and a texture, and draws its smoke', async () => {
  const { figures, red } = await watch(await open('three', 48), 4, 'three');
  expect(figures[1]).toBeLessThan(0.8 * figures[0]);
  expect(red).toBeGreaterThan(0.002);
});
