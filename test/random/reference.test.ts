import { expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { solveDirect } from '../support/direct.ts';
import { largest, relativeDifference } from '../support/solving.ts';
import { solveReference } from './reference.ts';

const OFFSET = 1e6;
const insulated = { neumann: 0 };
const centre = (cell: number, count: number) => ((cell % count) + 0.5) / count;
const errorOf = (values: number[], exact: (cell: number) => number) =>
  largest(values.map((value, cell) => value - exact(cell) || (Number.isNaN(value) ? Infinity : 0)));

test.for<[string, Partial<Problem>]>([
  ['the plain box', { beta: 'x < 0.25 ? 1e12 : 1' }],
  ['a refined box', { beta: 'x < 0.25 ? 1e12 : 1', refine: [{ min: [0, 0], max: [0.5, 1] }] }],
  ['an interface', { interface: { levelSet: 'x - 0.25', inside: { beta: 1e12 } } }],
])('gives the flux through a wall of β = 1e12 held at 1e6 + 1, on %s', ([, medium]) => {
  const boundary = { y: insulated, xMin: { dirichlet: OFFSET + 1 }, xMax: { dirichlet: OFFSET } };
  const { fluxes } = solveReference({ grid: { cells: [32, 8] }, boundary, ...medium });
  // The probes of an interface have float32 weights.
  const digits = medium.interface ? 7 : 11;
  expect(fluxes.xMin).toBeCloseTo(-1 / (0.75 + 0.25e-12), digits);
  expect(fluxes.xMin + fluxes.xMax).toBeCloseTo(0, 10);
});

test('holds a region at the value of a penalty of 1e12', () => {
  const penalty = 'x < 0.25 ? 1e12 : 0';
  const boundary = { default: insulated, xMax: { dirichlet: 0 } };
  const { values } = solveReference({ grid: { cells: [64, 4] }, sigma: penalty, source: penalty, boundary });
  expect(errorOf(values, (cell) => Math.min(1, (1 - centre(cell, 64)) / (1 - 15.5 / 64)))).toBeLessThan(1e-9);
});

test('lets a sine decay on an offset, beside a layer of high β', () => {
  const { values } = solveReference({
    grid: { cells: [64, 2] },
    beta: 'x < 0.25 ? 10000 : 1',
    boundary: { y: insulated, x: { dirichlet: 300 } },
    time: { end: 0.1, steps: 100, initial: '300 + (x < 0.25 ? 0 : sin(pi*(x - 0.25)/0.75))' },
  });
  expect(largest(values)).toBeCloseTo(300 + Math.exp(-0.1 * (Math.PI / 0.75) ** 2), 3);
});

test('finds the level that a σ of 1e-12 sets, and how little the data fix it', () => {
  const problem = { grid: { cells: [16, 16] }, sigma: 1e-12, boundary: { default: insulated } };
  expect(errorOf(solveReference({ ...problem, source: 3e-12 }).values, () => 3)).toBeLessThan(1e-14);
  const balanced = solveReference({ ...problem, source: 'x < 0.5 ? 1 : -1' });
  expect(balanced.values[0] + balanced.values[15]).toBeCloseTo(0, 12);
  expect(balanced.sensitivity().value).toBeCloseTo(2 ** -48 * 1e12, 8);
});

test('is exact for a constant flow towards a Robin side', () => {
  const boundary = { xMin: { dirichlet: 1 }, xMax: { robin: { a: 2, b: 1, value: 7 * Math.exp(5) } } };
  const { values, fluxes } = solveReference({ grid: { cells: [10] }, velocity: [5], boundary });
  expect(errorOf(values, (cell) => Math.exp(5 * centre(cell, 10)))).toBeLessThan(1e-12);
  expect(fluxes.xMax).toBeCloseTo(0, 11);
});

test('takes β at the face of a Neumann side', () => {
  const boundary = { xMin: { neumann: 100 }, xMax: { dirichlet: 0 } };
  // β is taken 1e-8 of the half cell inside the face.
  const flux = 100 * (0.01 + 1e-8 / 64);
  expect(solveReference({ grid: { cells: [32] }, beta: 'x + 0.01', boundary }).fluxes.xMax).toBeCloseTo(flux, 10);
});

test('balances the source against the flux into a body that is a weak sink', () => {
  const body = { levelSet: 'x - 0.3', robin: { a: 1e-10, b: 1, value: 0 } };
  const { fluxes } = solveReference({ grid: { cells: [16, 4] }, source: 1, body, boundary: { default: insulated } });
  expect(fluxes.body).toBeCloseTo(0.7, 7);
});

test('gives each floating region a zero mean, as the float64 reference does', () => {
  const problem: Problem = {
    grid: { cells: [12, 9] },
    solid: (x) => Math.abs(x - 0.4) < 0.1,
    source: (x, y) => x + Math.sin(5 * y),
    boundary: { x: { neumann: 0.5 }, y: 'periodic' },
  };
  expect(relativeDifference(solveReference(problem).values, solveDirect(problem))).toBeLessThan(1e-12);
});
