/** Fast flows that never leave the box. Only diffusion joins their streamlines, so the coarse levels must not. */
import { expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { seededRandom } from '../../src/study/random.ts';
import { vortexFlow } from '../random/draws.ts';
import { flows } from '../refinement/cases.ts';
import { flowError } from '../refinement/direct.ts';
import { useGpu } from '../support/gpu.ts';
import { mean, solveOn } from '../support/solving.ts';

const gpu = useGpu();
const PECLET = 1000;

/** The flow goes round each solid cell, which cuts it into many separate eddies. A weak σ holds the sealed cells. */
function amongSolids(n: number, share: number): Problem {
  const random = seededRandom(3);
  const solid = new Float64Array(n * n).map(() => Number(random() < share));
  return {
    grid: { cells: [n, n] },
    solid,
    velocity: vortexFlow(random, [n, n], [1, 1], 1, solid),
    source: 1,
    sigma: 1e-5,
  };
}

test.for<[string, Problem, number]>([
  [
    'round a periodic axis',
    { grid: { cells: [24, 64] }, velocity: ['1 + y', 0], source: 'sin(40*y) + x', boundary: { x: 'periodic' } },
    12,
  ],
  ['in planes', { grid: { cells: [14, 14, 14] }, velocity: [...flows.vortex, 0], source: 'sin(9*z)' }, 14],
  ['among a few solids', amongSolids(48, 0.08), 20],
  ['among many solids', amongSolids(48, 0.18), 40],
])('a flow %s agrees with elimination', async ([, given, most]) => {
  const problem = { ...given, beta: 1 / (PECLET * given.grid.cells[0]) };
  const { report, values } = await solveOn(gpu, problem);
  expect(report.converged).toBe(true);
  expect(report.iterations).toBeLessThanOrEqual(most);
  expect(flowError(problem, values)).toBeLessThan(1e-6);
});

test('a sealed vortex on refined cells has zero mean, beside a region that a wall holds', async () => {
  const swirl = ['sin(pi*x)*cos(pi*y)', '-cos(pi*x)*sin(pi*y)'].map((component) => `x < 1 ? ${component} : 0`);
  const { report, values } = await solveOn(gpu, {
    grid: { cells: [32, 16], max: [2, 1] },
    beta: 0.05,
    solid: 'x > 1 && x < 1.25',
    velocity: swirl,
    source: 'x < 1 ? cos(pi*y) : 0',
    boundary: { default: { neumann: 0 }, xMax: { dirichlet: 3 } },
    refine: [{ min: [0.25, 0.25], max: [0.75, 0.75], ratio: 3 }],
  });
  expect(report.converged).toBe(true);
  expect(Math.abs(mean(values.filter((_, cell) => cell % 32 < 16)))).toBeLessThan(1e-9);
  expect(mean(values.filter((_, cell) => cell % 32 >= 20))).toBeCloseTo(3, 6);
});
