/** The public solver: it checks its arguments, and hands the work to the method that the problem needs. */
import type { BackendChoice } from './backend/types.ts';
import { checkCapacity } from './operator/device-limits.ts';
import { boxScheme } from './schemes/box.ts';
import type { Recorder } from './solve/recorder.ts';
import { isBeyondBox } from './solve/scheme.ts';
import { setUp, type Setup } from './solve/setup.ts';
import type {
  EncodeOptions,
  EncodeUpdateOptions,
  InterfaceValues,
  Patch,
  Report,
  SolveOptions,
  Solver,
  UpdateOptions,
} from './solve/types.ts';
import { invalidInput } from './errors.ts';
import { Runner, type Configure, type Workspace } from './gpu/runner.ts';
import { isConverged } from './krylov/verdict.ts';
import {
  checkCellBuffer,
  checkDevice,
  checkEncoder,
  checkEncodeOptions,
  checkEncodeUpdate,
  checkSolveOptions,
  checkUpdate,
  namesBackend,
  OR_A_BACKEND,
} from './problem/check-calls.ts';
import { checkOnDemand } from './problem/check-on-demand.ts';
import { unsupported } from './problem/check-values.ts';
import type { CheckedProblem } from './problem/checked.ts';
import type { Problem } from './problem/types.ts';
import { resolutionWarnings } from './resolution/on-demand.ts';

/**
 * Sets a problem up for any number of solves: on a device, or on a back end such as `{ backend: 'wasm' }`. Call `destroy`
 * on the result when done.
 */
export async function createSolver(device: GPUDevice | BackendChoice, problem: Problem): Promise<Solver> {
  if (namesBackend(device)) return (await ownDevices()).createScalar(createSolver, device, problem);
  return DeviceSolver.create(device, problem);
}

/** The choice of a back end is loaded only by a call that has no device. */
export const ownDevices = (): Promise<typeof import('./backend/scalar.ts')> => import('./backend/scalar.ts');

/** The other schemes are loaded only by a problem that needs one. */
const schemes = (): Promise<typeof import('./schemes/on-demand.ts')> => import('./schemes/on-demand.ts');

async function methodFor(problem: CheckedProblem): Promise<(workspace: Workspace) => Promise<Setup>> {
  const schemeOf = isBeyondBox(problem) ? (await schemes()).schemeFor(problem) : boxScheme;
  return (workspace) => setUp(workspace, problem, schemeOf);
}

function recorderOf(call: string, { recorder }: Setup): Recorder {
  if (recorder) return recorder;
  throw unsupported(
    call,
    'recording a problem with a body, an interface, a velocity, refinement or time',
    'Use solve, or a "solid" mask.',
  );
}

export class DeviceSolver implements Solver {
  readonly #runner: Runner<Setup>;
  #problem: CheckedProblem;
  /** With the formulas of its coefficients, of which an update keeps only the samples in `#problem`. */
  #stated: CheckedProblem;

  static async create(device: GPUDevice, input: Problem, configure?: Configure): Promise<Solver> {
    checkDevice(device, OR_A_BACKEND);
    const problem = await checkOnDemand(input);
    checkCapacity(problem.grid, device.limits);
    return new DeviceSolver(await Runner.start(device, await methodFor(problem), configure), problem);
  }

  private constructor(runner: Runner<Setup>, problem: CheckedProblem) {
    this.#runner = runner;
    this.#problem = this.#stated = problem;
  }

  solve(options: SolveOptions = {}): Promise<Report> {
    return this.#runner.exclusively('solve', async (setup) => {
      const { signal, ...request } = checkSolveOptions(options, this.#problem);
      const result = await this.#runner.measure(signal, () => setup.solve(request));
      const error = await setup.error();
      const coarse = await resolutionWarnings(this.#stated, request.source, setup);
      const warnings = [...this.#problem.warnings, ...result.warnings, ...coarse];
      return { converged: isConverged(result.reason), ...result, warnings, ...(error && { error }) };
    });
  }

  read(): Promise<Float64Array> {
    return this.#runner.reading('read', (setup) => setup.read());
  }

  readPatches(): Promise<Patch[]> {
    return this.#runner.reading('readPatches', (setup) => setup.readPatches());
  }

  readFluxes(): Promise<Float64Array[]> {
    return this.#runner.reading('readFluxes', (setup) => setup.readFluxes());
  }

  readInterface(points?: ArrayLike<number>): Promise<InterfaceValues> {
    return this.#runner.reading('readInterface', async (setup) => {
      if (!setup.readInterface)
        throw invalidInput('readInterface', 'the problem has no interface and no body. Use read.');
      const values = await setup.readInterface();
      return points === undefined ? values : (await schemes()).resample(setup.problem(), values, points);
    });
  }

  update(coefficients: UpdateOptions): Promise<void> {
    return this.#runner.exclusively('update', async (setup) => {
      const problem = checkUpdate(coefficients, setup.problem());
      await this.#runner.replace(await methodFor(problem));
      this.#problem = problem;
      this.#stated = checkUpdate(coefficients, this.#stated);
    });
  }

  encode(encoder: GPUCommandEncoder, options: EncodeOptions): void {
    this.#runner.encode('encode', encoder, (setup) => {
      const { source, solution, cycles } = checkEncodeOptions(encoder, options, this.#problem.grid);
      recorderOf('encode', setup).solve(source, solution, cycles);
      this.#runner.hasSolution = true;
    });
  }

  encodeRead(encoder: GPUCommandEncoder, target: GPUBuffer): void {
    this.#runner.encode('encodeRead', encoder, (setup) => {
      checkEncoder(encoder);
      this.#runner.checkSolved('encodeRead');
      if (!setup.recordRead) throw unsupported('encodeRead', "copying this problem's solution on the GPU", 'Use read.');
      setup.recordRead(checkCellBuffer('target', target, this.#problem.grid));
    });
  }

  encodeUpdate(encoder: GPUCommandEncoder, coefficients: EncodeUpdateOptions): void {
    this.#runner.encode('encodeUpdate', encoder, (setup) => {
      recorderOf('encodeUpdate', setup).update(checkEncodeUpdate(encoder, coefficients, this.#problem.grid));
      this.#runner.hasSolution = false;
    });
  }

  async readResidual(): Promise<number> {
    const [squared] = await this.#runner.snapshot((setup) => [recorderOf('readResidual', setup).squaredResidual]);
    return Math.sqrt(squared);
  }

  destroy(): void {
    this.#runner.destroy();
  }
}
