import { interpolateInferno, interpolateViridis } from 'd3-scale-chromatic';
import { decode } from 'fast-png';
import type { Page } from 'puppeteer-core';
import { beforeAll, expect, test } from 'vitest';
import { readNpy, writeNpy } from '../../src/io/index.ts';
import { drop, press, textOf, type App } from './browser.ts';
import { colourAt, coverage, distance, drawn, pointAt, probe, SOLID_GREY, SOLUTION } from './canvas.ts';
import { editorText, enter, solveText, solved } from './editor.ts';

/** u = x + 2y, which the scheme reproduces. */
const ramp = { grid: { cells: [16, 8], max: [2, 1] }, boundary: { default: { dirichlet: 'x + 2*y' } } };

const OCTAHEDRON = [0, 1, 2, 3, 4, 5, 6, 7]
  .map((octant) => [0, 1, 2].map((axis) => [0, 0, 0].with(axis, (octant >> axis) & 1 ? -1 : 1)))
  .map(
    (corners) =>
      `facet normal 0 0 0\nouter loop\n${corners.map((corner) => `vertex ${corner.join(' ')}\n`).join('')}endloop\nendfacet\n`,
  )
  .join('');

/** The steps share one page, and so its compiled shaders. */
export function solveSteps(app: () => App): void {
  let page: Page;
  beforeAll(async () => {
    page = await app().open();
    return () => page.close();
  });

  test('opens on a 3D bubble, solves it unasked and plots the residual', async () => {
    const iterations = Number(/\d+/.exec(await solved(page)));
    expect(await editorText(page)).toContain('kappa');
    expect(await textOf(page, '.facts')).toContain('32 × 32 × 32');
    await page.waitForFunction((count) => document.querySelectorAll('.report circle').length === count, {}, iterations);
    expect(await coverage(page)).toBeGreaterThan(0.15);
    expect((await colourAt(page, SOLUTION, 0.01, 0.01))[3]).toBe(0);
  });

  test('passes over the software adapter for WebAssembly on every core, and says so', async () => {
    expect(await textOf(page, '.backend-note')).toMatch(/only a software adapter.*as WebAssembly\.$/);
    expect(await textOf(page, '.facts')).toContain('WebAssembly');
    const hasCores = await page.evaluate(() => navigator.hardwareConcurrency > 1);
    expect(await textOf(page, '.adapter')).toMatch(hasCores ? /\d threads/ : /1 thread/);
  });

  test('outlines the interface in a section, with a uniform pressure inside it', async () => {
    await press(page, 'Section');
    await press(page, 'Contours');
    await drawn(page);
    const [left, right] = [await colourAt(page, SOLUTION, 0.3, 0.5), await colourAt(page, SOLUTION, 0.6, 0.55)];
    for (const channel of [0, 1, 2]) expect(Math.abs(left[channel] - right[channel])).toBeLessThan(5);
    // The bubble reaches to x = 0.075, at 7/8 of the width.
    const rim = await Promise.all(
      Array.from({ length: 20 }, (_, at) => colourAt(page, SOLUTION, 0.865 + at / 1000, 0.5)),
    );
    expect(Math.min(...rim.map((colour) => distance(colour, '#ffffff')))).toBeLessThan(80);
  });

  test('draws an isosurface where the value is, and turns it by keyboard and by mouse', async () => {
    await solveText(page, { grid: { cells: [8, 8, 8] }, boundary: { default: { dirichlet: 'z' } } });
    await press(page, 'Isosurface');
    await drawn(page);
    expect(await probe(page, 0.5, 0.5)).toMatch(/z = 0\.(4375|5625)/);
    const slanted = await coverage(page);

    await page.focus('.orbiter');
    for (let turn = 0; turn < 6; turn++) await page.keyboard.press('ArrowLeft');
    await drawn(page);
    expect(await coverage(page)).toBeLessThan(0.4 * slanted);

    await page.keyboard.press('Home');
    await pointAt(page, SOLUTION, 0.5, 0.5);
    await page.mouse.down();
    await pointAt(page, SOLUTION, 0.63, 0.5);
    await page.mouse.up();
    await drawn(page);
    expect(await coverage(page)).toBeGreaterThan(1.1 * slanted);
  });

  test('makes a volume more opaque where its values are larger', async () => {
    await solveText(page, { grid: { cells: [8, 8, 8] }, boundary: { default: { dirichlet: 'x' } } });
    await press(page, 'Volume');
    await drawn(page);
    const [low, high] = [await colourAt(page, SOLUTION, 0.35, 0.5), await colourAt(page, SOLUTION, 0.65, 0.5)];
    expect(low[3]).toBeLessThan(high[3] - 50);
  });

  test('colours a field by its colour bar, and gives the value under the pointer', async () => {
    await solveText(page, ramp);
    const fractionAt = (x: number, y: number) => (x + 2 * y - 0.1875) / 3.625;
    for (const [x, y] of [
      [0.4, 0.2],
      [1.6, 0.3],
      [0.5, 0.8],
    ]) {
      expect(distance(await colourAt(page, SOLUTION, x / 2, y), interpolateViridis(fractionAt(x, y)))).toBeLessThan(6);
    }
    expect(await probe(page, 0.28, 0.7)).toBe('u = 1.9375 at x = 0.5625, y = 0.6875');

    await page.select('[aria-label=Colours]', 'Inferno');
    await drawn(page);
    expect(distance(await colourAt(page, SOLUTION, 0.5, 0.5), interpolateInferno(0.5))).toBeLessThan(6);
  });

  test('downloads the solution', async () => {
    const { shape, data } = readNpy(await app().download(page, 'Download .npy', '.npy'));
    expect(shape).toEqual([8, 16]);
    expect(data[4 + 16 * 5]).toBeCloseTo(1.9375, 6);
    expect(String(await app().download(page, 'Download .vti', '.vti'))).toContain('WholeExtent="0 16 0 8 0 0"');
    expect(decode(await app().download(page, 'Download .png', '.png')).width).toBeGreaterThan(400);
  });

  test('shows a range that float32 could not resolve', async () => {
    const offset = { ...ramp, boundary: { default: { dirichlet: '1e8 + x + 2*y' } }, solver: { tolerance: 1e-12 } };
    await solveText(page, offset);
    expect(distance(await colourAt(page, SOLUTION, 0.5, 0.5), interpolateInferno(0.5))).toBeLessThan(6);
  });

  test('marks a mistake at its place', async () => {
    await enter(page, '{ "grid": { "cells": [8, 8] }, "source": "1 + sinn(x)" }');
    expect(await textOf(page, '.cm-lintRange-error')).toBe('sinn');
    expect(await textOf(page, '[role=alert]')).toMatch(/^source: .*sin/);
  });

  test('refuses a grid that is too large, and keeps the edits', async () => {
    const text = '{ "grid": { "cells": [1200, 1200, 1200] } }';
    await enter(page, text);
    await press(page, 'Solve the problem');
    await textOf(page, '[role=alert]', /grid.cells/);
    expect(await editorText(page)).toBe(text);
  });

  test('cancels a long solve, and solves again', async () => {
    await enter(page, JSON.stringify({ ...ramp, source: 'sin(1000*t)', time: { end: 100, steps: 100_000 } }));
    await press(page, 'Solve the problem');
    await textOf(page, '.status', /step \d+/);
    await press(page, 'Cancel');
    expect(await textOf(page, '.status', /Cancelled/)).toBe('Cancelled');
    await solveText(page, ramp);
    expect(await probe(page, 0.28, 0.7)).toContain('u = 1.9375');
  });

  test('takes a dropped problem with its array, whose name stays text', async () => {
    const name = '<img src=x>.npy';
    const mask = new Float64Array(128).map((_, cell) => Number(cell % 16 >= 12 && cell >= 64));
    await drop(page, '.editor', {
      'notch.json': JSON.stringify({ ...ramp, solid: { file: `data/${name}` } }),
      [name]: Buffer.concat(writeNpy(mask, [8, 16])),
    });
    expect(await textOf(page, '.chip')).toContain(name);
    await solved(page);
    expect(await page.$('main img')).toBeNull();
    expect(distance(await colourAt(page, SOLUTION, 0.9, 0.8), SOLID_GREY)).toBeLessThan(3);
    expect(await probe(page, 0.9, 0.8)).toMatch(/^Solid/);
  });

  test('makes a problem around a dropped mesh', async () => {
    await drop(page, '.viewer', { 'gem.stl': `solid gem\n${OCTAHEDRON}endsolid gem\n` });
    await textOf(page, '.chip', /gem.stl/);
    await solved(page);
    await press(page, 'Section');
    await drawn(page);
    expect(distance(await colourAt(page, SOLUTION, 0.7, 0.5), SOLID_GREY)).toBeLessThan(3);
    expect(distance(await colourAt(page, SOLUTION, 0.7, 0.7), SOLID_GREY)).toBeGreaterThan(30);
  });

  test('outlines a refined patch, and shows its own cells', async () => {
    await solveText(page, { ...ramp, refine: [{ min: [1, 0.5], max: [1.5, 1] }] });
    const [picture, patch] = await Promise.all(
      [SOLUTION, '.patch'].map(async (part) => (await page.$(part))!.boundingBox()),
    );
    expect((patch!.x - picture!.x) / picture!.width).toBeCloseTo(0.5, 1);
    expect(patch!.width / picture!.width).toBeCloseTo(0.25, 1);

    await page.select('[aria-label=Grid]', 'Patch 1, level 1');
    await drawn(page);
    expect(await probe(page, 0.05, 0.05)).toMatch(/^u = 2.09\d+ at x = 1.031\d, y = 0.53125/);
  });

  test('carries the problem in a link, and holds a large one back', async () => {
    const text = `// é & <b>#%\n${JSON.stringify(ramp)}`;
    await enter(page, text);
    await press(page, 'Copy link');
    await textOf(page, '.notice', /The link is/);
    const link = await page.evaluate(() => location.href);

    await page.goto(`${app().url}#solve?${new URLSearchParams({ problem: '{"grid":{"cells":[300,300,300]}}' })}`);
    await textOf(page, '.notice', /press Solve/);
    expect(await textOf(page, '.status')).toBe('Not solved');

    await page.goto(link);
    await solved(page);
    expect(await editorText(page)).toBe(text);
  });

  test('is light or dark as the system is, unless the user chooses', async () => {
    const brightness = () => page.$eval('.card', (card) => Number(/\d+/.exec(getComputedStyle(card).backgroundColor)));
    await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: 'dark' }]);
    expect(await brightness()).toBeLessThan(50);
    await page.select('[aria-label=Theme]', 'Light');
    expect(await brightness()).toBeGreaterThan(200);
  });

  test('fits a phone', async () => {
    await page.setViewport({ width: 360, height: 740 });
    await drawn(page);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  });

  test('solves on WebGPU when asked, and keeps the edits', async () => {
    const text = await editorText(page);
    await page.select('[aria-label="Back end"]', 'WebGPU');
    expect(await textOf(page, '.backend-note', /through that adapter/)).not.toContain('WebAssembly');
    await press(page, 'Solve the problem');
    await textOf(page, '.facts', /WebGPU/);
    await drawn(page);
    expect(await editorText(page)).toBe(text);
    expect(distance(await colourAt(page, SOLUTION, 0.5, 0.5), interpolateInferno(0.5))).toBeLessThan(6);
  });

  test('reports a lost device, keeps the edits, and draws with a new one', async () => {
    const text = await editorText(page);
    await page
      .workers()
      .find((worker) => worker.url().startsWith('http'))!
      .evaluate(() => {
        const { createBuffer } = GPUDevice.prototype;
        GPUDevice.prototype.createBuffer = function (this: GPUDevice, descriptor) {
          this.destroy();
          return createBuffer.call(this, descriptor);
        };
      });
    await press(page, 'Solve the problem');
    await textOf(page, '[role=alert]', /device was lost/);
    expect(await editorText(page)).toBe(text);
    await page.select('[aria-label=Colours]', 'Viridis');
    await drawn(page);
    expect(distance(await colourAt(page, SOLUTION, 0.5, 0.5), interpolateViridis(0.5))).toBeLessThan(6);
  });
}
