/** The public solver of the two systems. */
import { invalidInput, VcycleError } from '../errors.ts';
import { bindingLimit } from '../gpu/device.ts';
import { Runner } from '../gpu/runner.ts';
import { registerShaders } from '../gpu/shader.ts';
import { isConverged } from '../krylov/verdict.ts';
import { checkDevice, checkSolveOptions } from '../problem/check-calls.ts';
import { checkKeys } from '../problem/check-values.ts';
import { checkSaddleProblem } from '../problem/saddle/check.ts';
import type { SaddleProblem } from '../problem/saddle/types.ts';
import { saddleWarnings } from '../resolution/saddle.ts';
import { sharedDevice } from '../solve.ts';
import type { State } from './job.ts';
import { fieldsOf, findingsOf } from './results.ts';
import { Setup } from './setup.ts';
import { pieces } from './shaders.generated.ts';
import { Shape } from './shape.ts';
import type { SaddleSolution, SaddleSolveOptions, SaddleSolver } from './types.ts';

/** The solution in two words must fit one buffer, and the kernels index it with signed integers. */
function checkCapacity({ length, cells, dimension }: Shape, device: GPUDevice): void {
  const [needed, limit] = [8 * length, Math.min(bindingLimit(device.limits), 2 ** 32)];
  if (needed <= limit) return;
  const found = `${cells.slice(0, dimension).join(' × ')} cells need ${needed} bytes in one buffer`;
  const cure = 'Use fewer cells, or a device with a larger maxStorageBufferBindingSize.';
  throw new VcycleError('too-large', `${found}, and the limit on this device is ${limit}. ${cure}`, {
    field: 'grid.cells',
  });
}

/** Sets a Stokes or poroelastic problem up on a device. Call `destroy` on the result when done. */
export async function createSolver(device: GPUDevice, problem: SaddleProblem): Promise<SaddleSolver> {
  checkDevice(device);
  const checked = checkSaddleProblem(problem);
  const shape = new Shape(checked);
  checkCapacity(shape, device);
  registerShaders(pieces);
  const runner = await Runner.start(device, (workshop) => Setup.build(workshop, shape));
  let solution: State | undefined;

  return {
    solve: (options = {}) =>
      runner.exclusively('solve', async (setup) => {
        checkKeys('options', options, ['tolerance', 'signal', 'onProgress']);
        const { signal, ...goal } = checkSolveOptions(options, { ...checked, time: checked.pores?.time });
        solution = undefined;
        const { state, ...outcome } = await runner.measure(signal, () => setup.solve(goal));
        solution = state;
        outcome.warnings.push(...saddleWarnings(checked));
        return { converged: isConverged(outcome.reason), ...outcome, ...findingsOf(state) };
      }),
    read: () =>
      runner.exclusively('read', async () => {
        if (solution) return fieldsOf(solution);
        throw invalidInput('read', 'there is no solution to read. Call solve first, and again after a failed solve.');
      }),
    destroy: () => runner.destroy(),
  };
}

/** Solves a Stokes or poroelastic problem on a device of the library's own. Check `report.converged`. */
export async function solve(problem: SaddleProblem, options: SaddleSolveOptions = {}): Promise<SaddleSolution> {
  // A mistake in the problem is reported even where there is no WebGPU.
  checkSaddleProblem(problem);
  const solver = await createSolver(await sharedDevice(), problem);
  try {
    const report = await solver.solve(options);
    return { fields: await solver.read(), report };
  } finally {
    solver.destroy();
  }
}
