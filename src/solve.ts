/** One call from a problem to its solution. */
import type { BackendOptions } from './backend/types.ts';
import type { Report, SolveOptions } from './solve/types.ts';
import type { Problem } from './problem/types.ts';
import { createSolver, ownDevices } from './solver.ts';

/** What `solve` gives. */
export interface Solution {
  /** u at the cell centres, x fastest, NaN in solids. */
  values: Float64Array;
  report: Report;
}

/** Solves a problem on a GPU or on WebAssembly, as `options.backend` says. Check `report.converged`. */
export async function solve(problem: Problem, options: SolveOptions & BackendOptions = {}): Promise<Solution> {
  const [values, report] = await (await ownDevices()).solveScalar(createSolver, problem, options);
  return { values, report };
}
