import { interpolateViridis } from 'd3-scale-chromatic';
import type { Page } from 'puppeteer-core';
import { beforeAll, expect, test } from 'vitest';
import { readNpy } from '../../src/io/index.ts';
import { press, textOf, type App } from './browser.ts';
import { colourAt, distance, drawn, probe, SOLID_GREY, SOLUTION } from './canvas.ts';
import { solved, solveText } from './editor.ts';

export function noWebGpuSteps(app: () => App): void {
  let page: Page;
  beforeAll(async () => {
    page = await app().open('', () => void Reflect.deleteProperty(Navigator.prototype, 'gpu'));
    return () => page.close();
  });

  test('says so, and solves the first example on WebAssembly', async () => {
    expect(await textOf(page, '.backend-note')).toMatch(/no WebGPU.*on the CPU, as WebAssembly\.$/);
    await solved(page);
    expect(await textOf(page, '.facts')).toContain('WebAssembly');
    expect(await textOf(page, '.viewer .hint')).toContain('need WebGPU');
    expect(await page.$('[aria-label="Back end"]')).toBeNull();
  });

  test('draws a section along any axis, with its solids, and downloads the solution', async () => {
    const boundary = { default: { neumann: 0 }, y: { dirichlet: 'y' } };
    await solveText(page, { grid: { cells: [8, 10, 4] }, solid: 'x > 0.75', boundary });
    const colourOfRow = (row: number) => interpolateViridis(row / 9);
    expect(distance(await colourAt(page, SOLUTION, 0.3, 0.25), colourOfRow(2))).toBeLessThan(6);
    expect(distance(await colourAt(page, SOLUTION, 0.9, 0.25), SOLID_GREY)).toBeLessThan(3);
    expect(await probe(page, 0.3, 0.85)).toBe('u = 0.85 at x = 0.3125, y = 0.85, z = 0.625');

    await press(page, 'x');
    await drawn(page);
    expect(distance(await colourAt(page, SOLUTION, 0.9, 0.75), colourOfRow(7))).toBeLessThan(6);
    expect(await probe(page, 0.9, 0.75)).toBe('u = 0.75 at x = 0.5625, y = 0.75, z = 0.875');
    expect(readNpy(await app().download(page, 'Download .npy', '.npy')).data[8 * 3]).toBeCloseTo(0.35, 6);
  });

  test('is told which browsers run the flow', async () => {
    await press(page, 'Flow');
    expect(await textOf(page, '.flow-view [role=alert]')).toMatch(/no WebGPU.*wind tunnel.*Chrome.*Safari.*Firefox/);
  });
}
