import type { Page } from 'puppeteer-core';
import { beforeAll, expect, test } from 'vitest';
import { readStudy } from '../../src/study/read.ts';
import type { Study } from '../../src/study/types.ts';
import { drop, press, textOf, type App } from './browser.ts';

export function scalingSteps(app: () => App): void {
  let page: Page;
  let study: Study;

  async function dotHeights(plot: string, count: number): Promise<number[]> {
    const dots = `svg[aria-label="${plot}"] circle`;
    await page.waitForFunction((dots, count) => document.querySelectorAll(dots).length === count, {}, dots, count);
    return page.$$eval(dots, (circles) => circles.map((circle) => Number(circle.getAttribute('cy'))));
  }

  beforeAll(async () => {
    page = await app().open('#scaling');
    return () => page.close();
  });

  test('runs a study, plots it and saves it', async () => {
    for (const medium of ['flat', 'lognormal', 'bubbles', 'baffles', 'porous']) await press(page, medium);
    await page.select('[aria-label="Largest grid"]', '24³');
    await press(page, 'Run study');
    await textOf(page, '.activity', /Runs measured: 2/);
    await dotHeights('Solve time', 2);
    expect(await page.$$('svg[aria-label="Time by level"] rect')).not.toHaveLength(0);

    study = readStudy('study', await app().download(page, 'Download .json', '.json'));
    expect(await textOf(page, '.adapter')).toContain(study.adapter);
    expect(study.backend).toBe('wasm');
    expect(await textOf(page, '.key .study')).toMatch(/WebAssembly.*on the CPU/);
    expect(study.runs.map(({ medium, size, converged }) => [medium, size, converged])).toEqual([
      ['uniform', 16, true],
      ['uniform', 24, true],
    ]);
    const csv = String(await app().download(page, 'Download .csv', '.csv'));
    expect(csv.split('\n')[2]).toContain(`"${study.adapter}","${study.date}","uniform",24,13824,true`);
  });

  test('overlays a saved study, whose names stay text', async () => {
    const adapter = '<img src=x> & co';
    const runs = study.runs.map((run) => ({ ...run, iterations: 2 * run.iterations }));
    await drop(page, '.plots', { 'other.json': JSON.stringify({ ...study, adapter, runs }) });
    const [own, , other] = await dotHeights('Iterations', 4);
    expect(other).toBeLessThan(own - 20);
    expect(await textOf(page, '.key .study', /Remove/)).toContain(adapter);
    expect(await page.$('main img')).toBeNull();
    expect(String(await app().download(page, 'Download .svg', '.svg'))).toContain('&lt;img src=x&gt; &amp; co');

    await press(page, 'Remove');
    await dotHeights('Iterations', 2);
  });

  test('refuses a file that is no study', async () => {
    await drop(page, '.plots', { 'problem.json': '{ "grid": { "cells": [8] } }' });
    expect(await textOf(page, '[role=alert]')).toMatch(/^problem.json: is not a scaling study/);
  });

  test('stops a study', async () => {
    await page.select('[aria-label="Largest grid"]', '256³');
    await press(page, 'Run study');
    await press(page, 'Stop');
    await page.waitForSelector('progress', { hidden: true });
    await expect.poll(() => page.workers(), { timeout: 60_000 }).toHaveLength(0);
  });
}
