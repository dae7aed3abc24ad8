import { expect, test } from 'vitest';
import { useGpu } from '../support/gpu.ts';

const gpu = useGpu();

function solveToFloat64(n: number, variable: boolean) {
  return gpu.run(
    async (lib, device, n, variable) => {
      const problem = {
        grid: { cells: [n, n, n], max: [1, 0.9, 1.1] },
        beta: variable ? (x: number, y: number, z: number) => 1 / 3 + x * x + y * z : 0.7,
        source: (x: number, y: number, z: number) => Math.sin(Math.PI * x) * Math.sin(Math.PI * y) * Math.exp(z),
        solver: { tolerance: 1e-10 },
      };
      const solver = await lib.createSolver(device, problem);
      const report = await solver.solve();
      const values = await solver.read().finally(() => solver.destroy());
      return { report, residual: lib.trueResidual(problem, values) };
    },
    n,
    variable,
  );
}

test.for([
  [128, false],
  [48, true],
] as const)('the float64 residual is below 1e-10 at %i³ (β varies: %s)', async ([n, variable]) => {
  const { report, residual } = await solveToFloat64(n, variable);
  expect(report.converged).toBe(true);
  expect(residual).toBeLessThanOrEqual(1e-10);
  expect(report.relativeResidual / residual).toBeCloseTo(1, 1);
});
