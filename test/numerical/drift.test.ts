import { expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { checkCoefficients } from '../../src/operator/coefficients.ts';
import { BoxFlows } from '../../src/operator/convection/box-flows.ts';
import { analyseFlow } from '../../src/operator/convection/drift.ts';
import { networkOf } from '../../src/operator/network.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { allRows } from '../../src/schemes/refinement/beps.ts';
import { flows, transport } from '../refinement/cases.ts';
import { flowError, solveFlowDirect } from '../refinement/direct.ts';
import { drift, gatherings, insulated, well } from '../refinement/wells.ts';
import { useGpu } from '../support/gpu.ts';
import { largest, mean, relativeDifference, solveOn } from '../support/solving.ts';

const gpu = useGpu();

/** With every row in the band, the analysis needs nothing from a device. */
function profileOf(given: Problem): Float64Array | undefined {
  const problem = checkProblem(given);
  const { cells, band } = allRows(problem);
  const coefficients = checkCoefficients(cells, problem.grid, 0);
  const flows = new BoxFlows(problem, coefficients, band);
  const network = networkOf(band!, problem.grid.cellCount, 0, 2 ** -flows.exponent);
  return analyseFlow({ grid: problem.grid, coefficients, walls: [] }, flows, { ...band!, network }, 0).drift?.columns;
}

test('only a flow that gathers has a profile, which is right in its tails as at its peak', () => {
  for (const velocity of [...Object.values(flows), ['x', 'y']]) {
    expect(profileOf(transport(16, 10, velocity))).toBeUndefined();
  }
  expect(profileOf({ ...well([64], 15), sigma: 300 })).toBeUndefined();
  const problem = well([48, 12], 25);
  const exact = solveFlowDirect(problem);
  const ratios = profileOf(problem)!.map((w, cell) => w / exact[cell]);
  expect(Math.max(...ratios) / Math.min(...ratios)).toBeLessThan(1.1);
});

test('drift into a well gives the Boltzmann profile', async () => {
  const { report, values } = await solveOn(gpu, well([1000], 15));
  const boltzmann = values.map((_, cell) => Math.exp(7.5 * (1 - Math.cos((2 * Math.PI * (cell + 0.5)) / 1000))));
  // The midpoint rule for the potential leaves this much.
  expect(relativeDifference(values, boltzmann)).toBeLessThan(2e-4);
  expect(flowError(well([1000], 15), values)).toBeLessThan(1e-6);
  expect(report.iterations).toBeLessThanOrEqual(40);
});

test.each(Object.keys(gatherings))('%s is solved', async (name) => {
  const problem = gatherings[name](32);
  const { report, values } = await solveOn(gpu, problem, { tolerance: 1e-7 });
  expect(report.converged).toBe(true);
  expect(report.iterations).toBeLessThanOrEqual(16);
  expect(flowError(problem, values)).toBeLessThan(1e-7);
});

test('a well of depth 25 is solved, though its residual cannot reach the tolerance', async () => {
  const problem = well([64, 16], 25);
  const { report, values } = await solveOn(gpu, problem);
  expect(report).toMatchObject({ converged: true, reason: 'rounding' });
  expect(report.iterations).toBeLessThanOrEqual(60);
  expect(flowError(problem, values)).toBeLessThan(1e-10);
});

test.each([
  [[200, 20], 15],
  [[1000], 20],
])('a well on %j cells, of depth %i, is solved', async (cells, depth) => {
  const problem = well(cells, depth);
  const { report, values } = await solveOn(gpu, problem);
  expect(report.converged).toBe(true);
  expect(report.iterations).toBeLessThanOrEqual(30);
  expect(flowError(problem, values)).toBeLessThan(1e-6);
});

test('a well of depth 45 is beyond the arithmetic, and says so', async () => {
  const { report } = await solveOn(gpu, well([64, 16], 45));
  expect(report).toMatchObject({ converged: false, warnings: [expect.stringContaining('holds u in a well')] });
});

test.each([0.06, 0.05, 0.045, 0.042, 0.039])(
  'a flow that enters by an insulated side at β = %d converges',
  async (beta) => {
    const boundary = { default: { neumann: 0 }, xMax: { dirichlet: 1 } };
    const { report, values } = await solveOn(gpu, { grid: { cells: [64, 6] }, beta, velocity: [1, 0], boundary });
    expect(report.converged).toBe(true);
    expect(report.iterations).toBeLessThanOrEqual(40);
    expect(largest(values.map((u) => u - 1))).toBeLessThan(1e-12);
  },
);

test.each([0.02, 0.001])(
  'a flow that enters by an insulated side at β = %d is right or not converged',
  async (beta) => {
    const { report, values } = await solveOn(gpu, {
      grid: { cells: [64, 8] },
      beta,
      velocity: [1, 0],
      boundary: { default: { neumann: 0 }, xMax: { dirichlet: 1 } },
      solver: { maxIterations: 40 },
    });
    expect(!report.converged || largest(values.map((u) => u - 1)) < 1e-6).toBe(true);
    expect(report.warnings).toContainEqual(expect.stringContaining('where the flow enters'));
  },
);

test('one cycle estimates an error in one of two wells', async () => {
  const problem = gatherings['two closed wells, σ = 0.01'](32);
  const exact = solveFlowDirect(problem);
  const error = exact.map((value, cell) => (cell % 32 < 16 ? 0 : value / 10));
  const guess = exact.map((value, cell) => value - error[cell]);
  const { values } = await solveOn(gpu, { ...problem, solver: { krylov: 'none', maxIterations: 1 } }, { guess });
  expect(largest(values.map((value, cell) => value - exact[cell])) / largest(error)).toBeLessThan(0.5);
});

test.each([1e-3, 1e3])('a closed well keeps its total over steps to %d', async (end) => {
  const { report, values } = await solveOn(gpu, {
    grid: { cells: [32, 16] },
    velocity: [drift(15), 3],
    boundary: { ...insulated, y: 'periodic' },
    time: { end, steps: 2, initial: 1 },
  });
  expect(report.converged).toBe(true);
  expect(report.iterations).toBeLessThanOrEqual(30);
  expect(mean(values)).toBeCloseTo(1, 7);
});
