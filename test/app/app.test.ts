/** The views share one build and one browser, so their steps are gathered here. */
import { readdirSync } from 'node:fs';
import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { startApp, textOf, type App } from './browser.ts';
import { flowSteps } from './flow-steps.ts';
import { noWebGpuSteps } from './no-webgpu-steps.ts';
import { scalingSteps } from './scaling-steps.ts';
import { solveSteps } from './solve-steps.ts';

let app: App;

beforeAll(async () => {
  app = await startApp();
  return app.close;
});

afterEach(() => expect(app.faults.splice(0)).toEqual([]));

describe('Solve', () => solveSteps(() => app));
describe('Flow', () => flowSteps(() => app));
describe('Scaling', () => scalingSteps(() => app));
describe('A browser with no WebGPU', () => noWebGpuSteps(() => app));

test('the gallery lists every example', async () => {
  const page = await app.open('#solve?problem=');
  await page.waitForSelector('[aria-label=Example]');
  const listed = await page.$$eval('[aria-label=Example] option:enabled', (options) =>
    options.map(({ value }) => `${value}.json`),
  );
  const files = readdirSync(new URL('../../examples/', import.meta.url));
  expect(listed.sort()).toEqual(files.filter((name) => name.endsWith('.json') && name !== 'tsconfig.json').sort());
  await page.close();
});

test('a browser with neither WebGPU nor WebAssembly is told which ones have it', async () => {
  const page = await app.open('', () => {
    Reflect.deleteProperty(Navigator.prototype, 'gpu');
    Reflect.deleteProperty(globalThis, 'WebAssembly');
  });
  expect(await textOf(page, '[role=alert]')).toMatch(/no WebGPU.*neither works.*Chrome.*Safari.*Firefox/);
  await page.close();
});
