/** The public solver of the two systems. */
import { createOnBackend, solveOnBackend } from '../backend/calls.ts';
import type { BackendChoice, BackendOptions } from '../backend/types.ts';
import { bindingLimit } from '../gpu/device.ts';
import { Runner } from '../gpu/runner.ts';
import { registerShaders } from '../gpu/shader.ts';
import { isConverged } from '../krylov/verdict.ts';
import { checkBufferFits } from '../operator/device-limits.ts';
import { checkDevice, checkSolveOptions, namesBackend, OR_A_BACKEND } from '../problem/check-calls.ts';
import { checkKeys } from '../problem/check-values.ts';
import { checkSaddleProblem } from '../problem/saddle/check.ts';
import type { CheckedSaddle } from '../problem/saddle/checked.ts';
import type { SaddleProblem } from '../problem/saddle/types.ts';
import { saddleWarnings } from '../resolution/saddle.ts';
import { fieldsOf, measuresOf } from './results.ts';
import { setUp, type SaddleRequest, type State } from './setup.ts';
import { shaders as operatorShaders } from '../operator/shaders.generated.ts';
import { shaders } from './shaders.generated.ts';
import { Shape } from './shape.ts';
import { runSteady } from './steady.ts';
import { runInTime } from './steps.ts';
import type { SaddleSolution, SaddleSolveOptions, SaddleSolver } from './types.ts';

const optionKeys = ['tolerance', 'signal', 'onProgress'];

function checkOptions(options: SaddleSolveOptions, checked: CheckedSaddle): SaddleRequest & { signal?: AbortSignal } {
  checkKeys('options', options, optionKeys);
  return checkSolveOptions(options, { ...checked, time: checked.pores?.time });
}

async function createOnDevice(device: GPUDevice, checked: CheckedSaddle): Promise<SaddleSolver> {
  const shape = new Shape(checked);
  // The solution in two words must fit one buffer, and the kernels index it with signed integers.
  checkBufferFits(checked.grid, 8 * shape.length, Math.min(bindingLimit(device.limits), 2 ** 32), 'fewer cells');
  registerShaders({ ...operatorShaders, ...shaders });
  const runner = await Runner.start(device, (workspace) => setUp(workspace, shape));
  let solution: State;

  return {
    solve: (options = {}) =>
      runner.exclusively('solve', async (system) => {
        const { signal, ...request } = checkOptions(options, checked);
        const { equations } = system;
        equations.reset();
        const { state, ...result } = await runner.measure(signal, () =>
          checked.pores ? runInTime(system, request, checked.pores) : runSteady(system, request),
        );
        solution = state;
        result.warnings.push(...saddleWarnings(checked));
        return { converged: isConverged(result.reason), ...result, cycles: equations.cycles, ...measuresOf(state) };
      }),
    read: () => runner.reading('read', async () => fieldsOf(solution)),
    destroy: () => runner.destroy(),
  };
}

/**
 * Sets a Stokes or poroelastic problem up: on a device, or on a back end such as `{ backend: 'wasm' }`. Call `destroy` on
 * the result when done.
 */
export async function createSolver(device: GPUDevice | BackendChoice, problem: SaddleProblem): Promise<SaddleSolver> {
  if (namesBackend(device)) {
    const checked = checkSaddleProblem(problem);
    return createOnBackend(device, checked, (own) => createOnDevice(own, checked));
  }
  checkDevice(device, OR_A_BACKEND);
  return createOnDevice(device, checkSaddleProblem(problem));
}

/** Solves a Stokes or poroelastic problem on a GPU or on WebAssembly, as `options.backend` says. Check `report.converged`. */
export async function solve(
  problem: SaddleProblem,
  options: SaddleSolveOptions & BackendOptions = {},
): Promise<SaddleSolution> {
  const checked = checkSaddleProblem(problem);
  const [fields, report] = await solveOnBackend(options, {
    problem: checked,
    optionKeys,
    checkOptions: (rest: SaddleSolveOptions) => checkOptions(rest, checked),
    create: (device) => createOnDevice(device, checked),
  });
  return { fields, report };
}
