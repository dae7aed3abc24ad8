/** One call from a problem to its solution. */
import type { Report, SolveOptions } from './elliptic/types.ts';
import { lossOf, requestDevice } from './gpu/device.ts';
import { checkProblem } from './problem/check.ts';
import type { Problem } from './problem/types.ts';
import { createSolver } from './solver.ts';

/** What `solve` gives. */
export interface Solution {
  /** u at the cell centres, x fastest, NaN in solids. */
  values: Float64Array;
  report: Report;
}

let kept: Promise<GPUDevice> | undefined;

/** Calls share a device, and so its compiled shaders, until it is lost. */
export async function sharedDevice(): Promise<GPUDevice> {
  const pending = kept;
  const device = await pending?.catch(() => undefined);
  if (device && !lossOf(device)) return device;
  if (!kept || kept === pending) kept = requestDevice();
  return kept;
}

/** Solves a problem on a device of the library's own. Check `report.converged`. */
export async function solve(problem: Problem, options: SolveOptions = {}): Promise<Solution> {
  // A mistake in the problem is reported even where there is no WebGPU.
  checkProblem(problem);
  const solver = await createSolver(await sharedDevice(), problem);
  try {
    const report = await solver.solve(options);
    return { values: await solver.read(), report };
  } finally {
    solver.destroy();
  }
}
