import { expect, test } from 'vitest';
import { demandOf, type Demand } from '../../src/backend/demand.ts';
import { heapRefusal } from '../../src/backend/heap.ts';
import { solve, type Problem } from '../../src/index.ts';
import { checkAnyProblem } from '../../src/io/problem-file.ts';
import { namesEquation } from '../../src/problem/saddle/check.ts';
import * as saddle from '../../src/saddle/index.ts';
import { problemsOfEachKind } from './kinds.ts';

const demand = (problem: Problem | saddle.SaddleProblem): Demand => demandOf(checkAnyProblem(problem));
const cube = (side: number): Problem['grid'] => ({ cells: [side, side, side] });

/** The estimate is for large grids. On a small one, the fixed buffers and the band round a surface weigh more. */
test.for(Object.entries(problemsOfEachKind(48)))('the estimate is a little below the peak: %s', async ([, problem]) => {
  const options = { backend: 'wasm' } as const;
  const { report } = await (namesEquation(problem) ? saddle.solve(problem, options) : solve(problem, options));
  expect(report.converged).toBe(true);
  const share = demand(problem).bytes / report.gpuBytes;
  expect(share).toBeLessThanOrEqual(1.05);
  const leavesOutPatches = 'refine' in problem && 'interface' in problem;
  expect(share).toBeGreaterThan(leavesOutPatches ? 0.3 : 0.65);
});

test.each<[string, Problem | saddle.SaddleProblem, boolean]>([
  ['a porous 256³', { grid: cube(256), solid: 'sin(30*x*y*z) > 0' }, true],
  ['a uniform 400³', { grid: cube(400) }, true],
  ['a porous 400³', { grid: cube(400), solid: 'sin(30*x*y*z) > 0' }, true],
  ['a uniform 512³', { grid: cube(512) }, false],
  ['a body in 400³', { grid: cube(400), body: { levelSet: 'x - 0.1', dirichlet: 0 } }, false],
  ['64³ refined eight times', { grid: cube(64), refine: [{ min: [0, 0, 0], max: [1, 1, 0.5], ratio: 8 }] }, false],
  ['a flow in 200³', { equation: 'stokes', grid: cube(200) }, true],
  ['a flow in 300³', { equation: 'stokes', grid: cube(300) }, false],
])('whether %s fits the heap', (_, problem, fits) => {
  expect(heapRefusal(demand(problem))?.code).toBe(fits ? undefined : 'too-large');
});

test('steps in time add to the work of all but a small grid', () => {
  const work = (side: number, steps: number) => demand({ grid: cube(side), time: { end: 1, steps } }).work;
  expect(work(64, 100)).toBe(100 * work(64, 1));
  expect(work(16, 100)).toBe(work(16, 1));
});
