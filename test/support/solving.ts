/** Solves on the test's device, and compares on the host. */
import type { Problem, Report, SolveOptions } from '../../src/index.ts';
import type { Gpu } from './gpu.ts';

export interface Solved {
  report: Report;
  values: Float64Array;
  fluxes: Float64Array[];
}

export function solveOn(gpu: Gpu, problem: Problem, options: SolveOptions = {}): Promise<Solved> {
  return gpu.run(
    async (lib, device, problem, options) => {
      const solver = await lib.createSolver(device, problem);
      try {
        const report = await solver.solve(options);
        return { report, values: await solver.read(), fluxes: await solver.readFluxes() };
      } finally {
        solver.destroy();
      }
    },
    problem,
    options,
  );
}

/** Only the report crosses, which suits large grids. */
export function reportOn(gpu: Gpu, problem: Problem): Promise<Report> {
  return gpu.run(async (lib, device, problem) => {
    const solver = await lib.createSolver(device, problem);
    return solver.solve().finally(() => solver.destroy());
  }, problem);
}

export function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let index = 0; index < values.length; index++)
    if (Math.abs(values[index]) > most) most = Math.abs(values[index]);
  return most;
}

/** The largest difference over the largest expected value; Infinity unless both have NaN in the same places. */
export function relativeDifference(actual: ArrayLike<number>, expected: ArrayLike<number>): number {
  if (actual.length !== expected.length) return Infinity;
  let most = 0;
  for (let index = 0; index < actual.length; index++) {
    if (Number.isNaN(actual[index]) !== Number.isNaN(expected[index])) return Infinity;
    most = Math.max(most, Math.abs(actual[index] - expected[index]) || 0);
  }
  return most && most / largest(expected);
}

export function mean(values: ArrayLike<number>): number {
  const open = Array.from(values).filter((value) => !Number.isNaN(value));
  return open.reduce((sum, value) => sum + value, 0) / open.length;
}

/** The slope of the least-squares line through (log size, −log error). */
export function fittedOrder(sizes: readonly number[], errors: readonly number[]): number {
  const [x, y] = [sizes.map(Math.log), errors.map(Math.log)];
  const [meanX, meanY] = [mean(x), mean(y)];
  return (
    -mean(x.map((value, index) => (value - meanX) * (y[index] - meanY))) / mean(x.map((value) => (value - meanX) ** 2))
  );
}
