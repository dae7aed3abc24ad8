import { expect, test } from 'vitest';
import { failureOf } from '../../app/src/common/failure.ts';
import { attach, problemAround, readAttachment } from '../../app/src/solve/attachments.ts';
import { fieldOf } from '../../app/src/solve/field.ts';
import { isModest } from '../../app/src/solve/link.ts';
import { placeOf, withCellsScaled } from '../../app/src/solve/problem-text.ts';
import { parseProblem, writeNpy } from '../../src/io/index.ts';

const GRID = '"grid": { "cells": [8, 8] }';

test.each([
  [`{\n  ${GRID},\n  "beta": two\n}`, 'two'],
  [`{ ${GRID}, "sorce": 1 }`, '"sorce": 1'],
  [`{ ${GRID}, "boundary": { "xMin": { "neumann": "x + why" } } }`, 'why'],
  [`{ ${GRID}, "source": "${'x + '.repeat(40)}oops${' + y'.repeat(40)}" }`, 'oops'],
  [`{ ${GRID}, "solid": { "file": "absent.npy" } }`, '"solid": { "file": "absent.npy" }'],
  [`{ "a": ${'['.repeat(50_000)}`, '['],
])('a mistake is found at its place: %#', async (text, marked) => {
  const { from, to } = placeOf(failureOf(await parseProblem(text).catch((error: unknown) => error)), text)!;
  expect(text.slice(from, to)).toBe(marked);
});

test('scaling the grid keeps the rest of the text, and thin axes', () => {
  expect(withCellsScaled('{ // a\n"grid": {"cells": [64,10,1]} }', 0.5)).toBe(
    '{ // a\n"grid": {"cells": [32, 8, 1]} }',
  );
  expect(withCellsScaled('{ "grid": ', 2)).toBe('{ "grid": ');
});

test.each([
  ['solid', [0, 1, 0, 0, 0, 1]],
  ['beta', [1, 2, 3, 4, 5, 6]],
  ['source', [-1, 2, 3, 4, 5, 6]],
])('a lone array becomes the %s of a problem', async (key, values) => {
  const bytes = Buffer.concat(writeNpy(Float64Array.from(values), [2, 3]));
  attach('a "b".npy', bytes);
  const problem = await parseProblem(problemAround('a "b".npy', bytes, 8), { readFile: readAttachment });
  expect(problem).toMatchObject({ grid: { cells: [3, 2] }, [key]: Float64Array.from(values) });
});

test('a link starts only a modest solve', () => {
  const adapter = { name: '', software: false, backend: 'webgpu' as const, largestCube: 500 };
  const grid = { cells: [64, 64] };
  expect(isModest({ grid }, '', adapter)).toBe(true);
  expect(isModest({ grid }, 'x'.repeat(5000), adapter)).toBe(false);
  for (const costly of [
    { grid: { cells: [256, 256, 256] } },
    { grid: { cells: [4] }, time: { end: 1, steps: 100_000 } },
    { solver: { maxIterations: 1e6 } },
    { refine: [{ interface: true as const, levels: 6 }] },
  ]) {
    expect(isModest({ grid, ...costly }, '', adapter)).toBe(false);
  }
});

test('only a narrow peak is clipped from the colours', () => {
  const ramp = new Float64Array(1000).map((_, cell) => cell / 999);
  expect(fieldOf('u', ramp).bulk).toBeUndefined();
  const { range, bulk } = fieldOf('u', ramp.with(0, NaN).with(1, 10));
  expect(range.high).toBe(10);
  expect(bulk!.high).toBeGreaterThan(1);
  expect(bulk!.high).toBeLessThan(3);
});
