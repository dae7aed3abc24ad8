import { expect, test } from 'vitest';
import { medium } from '../../src/study/media.ts';
import { solveDirect } from '../support/direct.ts';
import { useGpu } from '../support/gpu.ts';
import { relativeDifference, reportOn, solveOn } from '../support/solving.ts';
import { twoWaves } from '../interface/cases.ts';
import { flows, nested, transport } from '../refinement/cases.ts';

const [gpu, wasm] = [useGpu(), useGpu('wasm')];

test('one call solves a problem', async () => {
  const problem = { grid: { cells: [12, 10, 9] }, source: 'x + sin(3*y)*z', boundary: { xMax: { neumann: 1 } } };
  const { values, report } = await gpu.run((lib, _, problem) => lib.solve(problem, { backend: 'webgpu' }), problem);
  expect(report).toMatchObject({ converged: true, reason: 'tolerance', warnings: [], cycles: report.iterations + 1 });
  expect(report.adapter).toBe(gpu.adapterName);
  expect(
    relativeDifference(values, solveDirect({ ...problem, source: (x, y, z) => x + Math.sin(3 * y) * z })),
  ).toBeLessThan(1e-8);
});

test('split blocks and sealed regions work', async () => {
  const problem = medium('baffles', 16, 1);
  const { values, report } = await solveOn(gpu, problem);
  expect(report.converged).toBe(true);
  expect(relativeDifference(values, solveDirect(problem))).toBeLessThan(1e-7);
});

test('the rows of a band work', async () => {
  const solveAt = (n: number) => reportOn(gpu, twoWaves(2, n, 'hypot(x - 0.1, y) - 0.5', [2, 1]));
  const [coarse, fine] = [await solveAt(32), await solveAt(64)];
  expect(fine.converged).toBe(true);
  expect(Math.log2(coarse.error!.l1 / fine.error!.l1)).toBeGreaterThan(1.8);
});

test('a fast flow on refined cells gives the answer of WebAssembly', async () => {
  const problem = { ...transport(24, 10, flows.vortex), refine: nested(2, [2]) };
  const [found, expected] = [await solveOn(gpu, problem), await solveOn(wasm, problem)];
  expect(found.report.converged).toBe(true);
  expect(relativeDifference(found.values, expected.values)).toBeLessThan(1e-7);
});
