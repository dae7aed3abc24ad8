/** The problems of test/ordinary/cases.ts, and those of their kind that a problem file cannot state. */
import { expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { cases, expectRight, expectWithin, insulated } from '../ordinary/cases.ts';
import { useGpu } from '../support/gpu.ts';
import { largest, relativeDifference, solveOn } from '../support/solving.ts';

const gpu = useGpu();

test.for(Object.entries(cases))('%s', async ([, entry]) => {
  const { report, values } = await solveOn(gpu, entry.problem);
  expectRight(entry, report, values);
});

test('a guess whose residual is small beside a wall of high β is not trusted', async () => {
  const problem: Problem = {
    grid: { cells: [64, 64] },
    beta: 'x<0.25 ? 1e8 : 1',
    boundary: { x: { dirichlet: 1 }, y: insulated },
  };
  const { values: guess } = await solveOn(gpu, problem);
  const { report, values } = await solveOn(gpu, problem, { guess, source: 'x<0.25 ? 0 : 100' });
  expect(report.converged).toBe(true);
  expectWithin(largest(values), 8.03125, 1e-6);
});

test('a constant guess is not taken for a constant solution', async () => {
  const problem: Problem = { grid: { cells: [32] }, source: 0.08, boundary: { x: { dirichlet: 1e6 } } };
  const { report, values } = await solveOn(gpu, problem, { guess: 1e6 });
  expect(report.converged).toBe(true);
  expectWithin(largest(values) - 1e6, 0.01, 1e-5);
});

test('a velocity of 0 changes nothing', async () => {
  const problem: Problem = {
    grid: { cells: [16, 16] },
    beta: 'exp(3*x + y)',
    boundary: { default: { dirichlet: 0 }, xMin: { neumann: 1 } },
  };
  const [still, plain] = [await solveOn(gpu, { ...problem, velocity: [0, 0] }), await solveOn(gpu, problem)];
  expect(relativeDifference(still.values, plain.values)).toBeLessThan(1e-6);
});

test('a residual at the floor of the arithmetic counts only where no tolerance is stated', async () => {
  const problem: Problem = {
    grid: { cells: [64, 64] },
    beta: 'abs(x - 0.5) < 0.125 ? 1e9 : 1',
    source: 'sin(5*y)',
    boundary: { y: insulated, x: { dirichlet: 0 } },
  };
  const { report } = await solveOn(gpu, problem);
  expect(report).toMatchObject({ converged: true, reason: 'rounding' });
  expect(report.errorEstimate).toBeLessThanOrEqual(1e-8);
  const stated = await solveOn(gpu, problem, { tolerance: 1e-8 });
  expect(stated.report).toMatchObject({ converged: false, reason: 'stagnated' });
});
