import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeNpy } from '../../src/io/npy.ts';
import { sineProblem, workspace } from './workspace.ts';

const grid = { cells: [4, 3] };
const npy = (shape: number[], last = 1) => Buffer.concat(writeNpy(new Float64Array(12).fill(1).fill(last, 11), shape));
const arrays = {
  'good.npy': npy([3, 4]),
  'nan.npy': npy([3, 4], NaN),
  'reversed.npy': npy([4, 3]),
  'short.npy': npy([3, 4]).subarray(0, -8),
};

describe('a bad problem names its field, and leaves the output alone', () => {
  test.each([
    ['an unknown key', { grid, sorce: 1 }, 'sorce', /Did you mean "source"/],
    ['a broken expression', { grid, source: 'sin(x' }, 'source', /sin\(x\n +\^/],
    ['NaN', { grid, source: { file: 'nan.npy' } }, 'source', /NaN at index 11/],
    ['β ≤ 0', { grid, beta: 'x - 0.5' }, 'beta', /must be positive/],
    ['reversed axes', { grid, source: { file: 'reversed.npy' } }, 'source', /axes are reversed/],
    ['a truncated array', { grid, source: { file: 'short.npy' } }, 'source', /truncated/],
    ['a missing array', { grid, source: { file: 'none.npy' } }, 'source', /does not exist/],
    ['a truncated problem', '{ "grid": { "cells": [4, ', 'problem file', /line 1/],
    ['an oversized problem', ' '.repeat(2 ** 20 + 1), 'problem file', /over the limit/],
  ])('%s', async (_, problem, field, message) => {
    const here = workspace({ ...arrays, 'p.json': problem, 'u.npy': 'an older result' });
    const { status, json, stderr } = await here.runJson('solve p.json --out u.npy');
    expect(status).toBe(2);
    expect(json).toEqual({ converged: false, reason: 'invalid-input', field, message: expect.stringMatching(message) });
    expect(stderr).toContain(json.message);
    expect(String(here.read('u.npy'))).toBe('an older result');
    await expect.poll(here.leftovers, { timeout: 20_000 }).toEqual([]);
  });
});

describe('a bad command line is refused before a solve starts', () => {
  test.each([
    ['', /expected a command/],
    ['slove p.json', /Did you mean solve/],
    ['solve', /missing required argument/],
    ['solve none.json', /cannot read "none.json": it does not exist/],
    ['solve p.json --cells 4x3', /--cells: expected whole numbers/],
    ['solve p.json --cells 4', /the problem's grid is 2D/],
    ['solve p.json --tolerance tight', /--tolerance: expected/],
    ['solve p.json --backend cuda', /--backend: expected "auto", "webgpu" or "wasm"/],
    ['solve p.json --threads two', /--threads: expected a whole number/],
    ['converge plain.json --sizes 4,8,16 --threads 0', /--threads: expected a whole number/],
    ['info --backend webgpu --threads 2', /--threads: belongs to the back end "wasm"/],
    ['bench --backend gpu', /--backend: expected/],
    ['solve p.json --out u.txt', /--out: .*\.npy, \.npz, \.vti, \.vthb or \.png/],
    ['solve p.json --out none/u.npy', /--out: .*folder "none": it does not exist/],
    ['solve p.json --out folder.npy', /--out: .* is a folder/],
    ['solve p.json --out ./good.npy', /--out: .* one of the problem's inputs/],
    ['solve p.json --out u.npy --out ./u.npy', /--out: .* named twice/],
    ['solve p.json --out u.npy --fluxes', /--fluxes: .*\.npz or \.vti/],
    ['solve plain.json --cells 30000,30000 --out u.npz', /--out: .*holds 4 GiB/],
    ['converge p.json --sizes 4,8,16', /source: is an array/],
    ['converge plain.json --sizes 8,4,2', /--sizes: .*each larger/],
    ['converge plain.json --sizes 4,8', /--sizes: .*three or more/],
    ['converge plain.json --sizes 4,8,12', /--sizes: .*constant ratio/],
  ])('vcycle %s', async (command, message) => {
    const here = workspace({ ...arrays, 'p.json': { grid, source: { file: 'good.npy' } }, 'plain.json': { grid } });
    mkdirSync(join(here.folder, 'folder.npy'));
    const { status, stdout, stderr } = await here.run(command);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/Starting the browser|Solving on/);
  });
});

test('a usage error is one JSON object too', async () => {
  const { status, json } = await workspace().runJson('solve p.json --frobnicate');
  expect(status).toBe(2);
  expect(json).toMatchObject({ converged: false, reason: 'invalid-input', field: null });
});

test('control codes in a name do not reach the terminal', async () => {
  const { stdout, stderr, json } = await workspace().runJson('solve \x1b[2J\x9b.json');
  expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  expect(json.message).toContain('\x1b[2J\x9b.json');
});

describe('what the machine lacks gives status 3', () => {
  test('a grid beyond both back ends', async () => {
    const here = workspace({ 'p.json': { grid: { cells: [5000, 5000, 5000] }, source: 'x' } });
    const { status, json } = await here.runJson('solve p.json');
    expect(status).toBe(3);
    expect(json).toMatchObject({
      reason: 'too-large',
      message: expect.stringMatching(/WebAssembly holds.*WebGPU.*bytes in one buffer/),
    });
  });

  test.each([
    ['is missing', 'no-such-browser', /CHROME_PATH: .* is not a program/],
    ['is no browser', process.execPath, /did not start/],
  ])('a CHROME_PATH that %s', async (_, CHROME_PATH, message) => {
    const here = workspace({ 'p.json': sineProblem }, { CHROME_PATH });
    const { status, json } = await here.runJson('solve p.json --backend webgpu');
    expect(status).toBe(3);
    expect(json).toMatchObject({ reason: 'no-browser', message: expect.stringMatching(message) });
    expect(here.leftovers()).toEqual([]);
  });
});
