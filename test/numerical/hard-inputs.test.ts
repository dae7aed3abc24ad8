/** Inputs that have been reported to break established solvers. */
import { expect, test } from 'vitest';
import { medium } from '../../src/study/media.ts';
import { trueResidual } from '../../bench/reference.ts';
import type { Problem } from '../../src/index.ts';
import { solveDirect } from '../support/direct.ts';
import { useGpu } from '../support/gpu.ts';
import { largest, mean, relativeDifference, reportOn, solveOn } from '../support/solving.ts';

const gpu = useGpu();
const closed = { default: { neumann: 0 } };

function rough(count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, cell) => Math.sin(cell * cell));
}

async function expectDirectAnswer(problem: Problem) {
  const solved = await solveOn(gpu, problem);
  expect(solved.report.converged).toBe(true);
  expect(relativeDifference(solved.values, solveDirect(problem))).toBeLessThan(1e-7);
  return solved;
}

test.for([
  [[3, 4, 8], closed],
  [[15, 9, 7], { default: 'periodic' }],
  [[1, 1, 50], closed],
  [[1, 1, 50], { default: 'periodic' }],
] as const)('a floating box of %j cells has a solution of zero mean', async ([cells, boundary]) => {
  const source = rough(cells[0] * cells[1] * cells[2]);
  const { values, report } = await expectDirectAnswer({ grid: { cells }, boundary, source });
  expect(Math.abs(mean(values))).toBeLessThan(1e-13 * largest(values));
  expect(report.warnings).toEqual([expect.stringContaining(mean(source).toPrecision(3))]);
});

test('a balanced source gets no warning, and a constant one leaves nothing to solve', async () => {
  const grid = { cells: [20, 20] };
  expect((await reportOn(gpu, { grid, boundary: closed, source: 'cos(pi*x)' })).warnings).toEqual([]);
  const { report, values } = await solveOn(gpu, { grid, boundary: closed, source: 0.3 });
  expect(report).toMatchObject({ converged: true, iterations: 0, warnings: [expect.stringContaining('0.300')] });
  expect(largest(values)).toBe(0);
});

test('zero data give u = 0 after no iteration, whatever the guess', async () => {
  const { report, values } = await solveOn(gpu, { grid: { cells: [9, 9, 9] } }, { guess: 'x' });
  expect(report).toMatchObject({ converged: true, iterations: 0, relativeResidual: 0 });
  expect([...new Set(values)]).toEqual([0]);
});

test('a guess that is the solution stops at once, and a wild one is set aside', async () => {
  const problem = medium('bubbles', 16, 1);
  const guess = solveDirect(problem);
  expect((await solveOn(gpu, problem, { guess })).report).toMatchObject({ converged: true, iterations: 0 });
  const wild = await solveOn(gpu, problem, { guess: 1e40 });
  expect(wild.report).toMatchObject({ converged: true, warnings: [expect.stringContaining('guess')] });
});

test('a wall at 1e6 does not drown a source of 1e-6', async () => {
  const problem = { grid: { cells: [24, 24] }, source: 1e-6, boundary: { default: { dirichlet: 1e6 } } };
  await expectDirectAnswer(problem);
  const { values } = await solveOn(gpu, problem, { tolerance: 1e-14 });
  expect(
    relativeDifference(
      values.map((u) => u - 1e6),
      solveDirect({ grid: problem.grid, source: 1e-6 }),
    ),
  ).toBeLessThan(0.5);
});

test.for([
  [1e-9, 1, 1],
  [1, 1e-12, 1],
  [1, 1, 1e25],
  [1e12, 1e60, 1e-100],
])('lengths of %d, β of %d and a source of %d only scale the answer', async ([length, beta, source]) => {
  const problem = medium('lognormal', 16, 1);
  const scale = (field: unknown, factor: number) => Float64Array.from(field as Float64Array, (value) => value * factor);
  const plain = await solveOn(gpu, problem);
  const grid = { cells: [16, 16, 16], max: [length, length, length] };
  const scaled = await solveOn(gpu, { grid, beta: scale(problem.beta, beta), source: scale(problem.source, source) });
  expect(scaled.report).toMatchObject({ converged: true, iterations: plain.report.iterations });
  expect(relativeDifference(scaled.values, scale(plain.values, (source * length ** 2) / beta))).toBeLessThan(1e-9);
});

test('each sealed pocket has a null space of its own, and solids may hold NaN', async () => {
  const cells = [22, 13, 9];
  const solid = new Uint8Array(22 * 13 * 9).map((_, cell) =>
    Number((cell % 22) % 5 === 3 || Math.floor(cell / 22) % 13 === 6),
  );
  const source = rough(solid.length).map((value, cell) => (solid[cell] ? NaN : value + 1));
  const { report } = await expectDirectAnswer({
    grid: { cells },
    solid,
    source,
    boundary: { ...closed, xMin: { dirichlet: 1 } },
  });
  expect(report.warnings).toEqual([expect.stringContaining('8 such regions')]);
});

test('a single open cell, and none', async () => {
  const grid = { cells: [9, 9, 9] };
  const solid = new Uint8Array(729).fill(1).with(364, 0);
  expect((await expectDirectAnswer({ grid, solid, source: 6, sigma: 2 })).values[364]).toBeCloseTo(3, 7);
  expect((await expectDirectAnswer({ grid, solid, source: 6 })).values[364]).toBe(0);
  const { report, values } = await solveOn(gpu, { grid, solid: 1, source: 1 });
  expect(report).toMatchObject({ converged: true, iterations: 0 });
  expect(values.every(Number.isNaN)).toBe(true);
});

test.for([
  [1, 1, 1 / 12],
  [1, 1, 1 / 100],
  [1 / 30, 1, 1],
  [1, 1 / 50, 1 / 50],
])('cells of %d × %d × %d need at most half as many iterations again as cubes', async (max) => {
  const problem = {
    grid: { cells: [48, 48, 48] },
    source: rough(48 ** 3),
    boundary: { ...closed, yMax: { dirichlet: 0 } },
  };
  const cubes = await reportOn(gpu, problem);
  const flat = await reportOn(gpu, { ...problem, grid: { ...problem.grid, max } });
  expect(flat.converged).toBe(true);
  expect(flat.iterations).toBeLessThanOrEqual(1.5 * cubes.iterations);
});

test.for([1e9, 1e-9])('a contrast of %d converges', async (inside) => {
  // The sphere meets a wall that holds it, so that float64 itself can reach the tolerance.
  const beta = new Float64Array(20 ** 3).map((_, cell) =>
    Math.hypot(cell % 20, (Math.floor(cell / 20) % 20) - 9, cell / 400 - 9) < 7 ? inside : 1,
  );
  const { report } = await expectDirectAnswer({ grid: { cells: [20, 20, 20] }, beta, source: rough(20 ** 3) });
  expect(report.iterations).toBeLessThanOrEqual(12);
});

test('a tolerance beyond the arithmetic stops early, with that reason', async () => {
  const problem = { grid: { cells: [40, 40] }, source: 1, beta: (0.1 + Math.PI) / 3 };
  const { report, values } = await solveOn(gpu, problem, { tolerance: 1e-18 });
  expect(report).toMatchObject({ converged: false, reason: 'stagnated' });
  expect(report.iterations).toBeLessThan(35);
  expect(trueResidual(problem, values)).toBeLessThan(1e-11);
});

test('a bare cycle that diverges stops early, with that reason', async () => {
  const beta = new Float32Array(64 * 64).map((_, cell) => Math.exp(8 * Math.sin(cell * cell)));
  const report = await reportOn(gpu, {
    grid: { cells: [64, 64] },
    beta,
    source: 1,
    solver: { krylov: 'none', cycle: 'V' },
  });
  expect(report).toMatchObject({ converged: false, reason: 'diverged' });
  expect(report.iterations).toBeLessThan(30);
});
