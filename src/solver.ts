/** The public solver: it checks its arguments, and hands the work to the method that the problem needs. */
import { checkCapacity } from './elliptic/capacity.ts';
import { errorOf } from './elliptic/error.ts';
import { setUpPlainBox } from './elliptic/plain-box.ts';
import type { Setup } from './elliptic/setup.ts';
import type { EncodeOptions, Report, SolveOptions, Solver, UpdateOptions } from './elliptic/types.ts';
import { invalidInput } from './errors.ts';
import { Runner, type Configure, type Workshop } from './gpu/runner.ts';
import { checkDevice, checkEncodeOptions, checkSolveOptions, checkUpdate } from './problem/check-calls.ts';
import { unsupported } from './problem/check-values.ts';
import { checkProblem } from './problem/check.ts';
import type { CheckedProblem } from './problem/checked.ts';
import type { Problem } from './problem/types.ts';

/** Sets a problem up on a device, for any number of solves. Call `destroy` on the result when done. */
export function createSolver(device: GPUDevice, problem: Problem): Promise<Solver> {
  return DeviceSolver.create(device, problem);
}

function setUp(workshop: Workshop, problem: CheckedProblem): Promise<Setup> {
  return setUpPlainBox(workshop, problem);
}

export class DeviceSolver implements Solver {
  readonly #runner: Runner<Setup>;
  #problem: CheckedProblem;
  #hasSolution = false;

  static async create(device: GPUDevice, input: Problem, configure?: Configure): Promise<Solver> {
    checkDevice(device);
    const problem = checkProblem(input);
    checkCapacity(problem.grid, device.limits);
    return new DeviceSolver(await Runner.start(device, (workshop) => setUp(workshop, problem), configure), problem);
  }

  private constructor(runner: Runner<Setup>, problem: CheckedProblem) {
    this.#runner = runner;
    this.#problem = problem;
  }

  solve(options: SolveOptions = {}): Promise<Report> {
    return this.#runner.exclusively('solve', async (setup) => {
      const { signal, ...request } = checkSolveOptions(options, this.#problem);
      const findings = await this.#runner.measure(signal, () => {
        this.#hasSolution = false;
        return setup.solve(request);
      });
      this.#hasSolution = true;
      const exact = setup.exact();
      const error = exact !== undefined && { error: errorOf(await setup.read(), exact, this.#problem.grid) };
      return { converged: findings.reason === 'tolerance', ...findings, ...error };
    });
  }

  read(): Promise<Float64Array> {
    return this.#reading('read', (setup) => setup.read());
  }

  readFluxes(): Promise<Float64Array[]> {
    return this.#reading('readFluxes', (setup) => setup.readFluxes());
  }

  update(coefficients: UpdateOptions): Promise<void> {
    return this.#runner.exclusively('update', async () => {
      const problem = checkUpdate(coefficients, this.#problem);
      await this.#runner.replace((workshop) => setUp(workshop, problem));
      this.#problem = problem;
      this.#hasSolution = false;
    });
  }

  encode(encoder: GPUCommandEncoder, options: EncodeOptions): void {
    this.#runner.encode('encode', encoder, (setup) => {
      const { source, solution, cycles } = checkEncodeOptions(encoder, options, this.#problem.grid);
      if (!setup.record) throw unsupported('encode', 'recording this kind of problem', 'Use solve.');
      setup.record(source, solution, cycles);
      this.#hasSolution = true;
    });
  }

  destroy(): void {
    this.#runner.destroy();
  }

  #reading<Result>(call: string, read: (setup: Setup) => Promise<Result>): Promise<Result> {
    return this.#runner.exclusively(call, (setup) => {
      if (this.#hasSolution) return read(setup);
      throw invalidInput(
        call,
        'there is no solution to read. Call solve first, and again after an update or a failed solve.',
      );
    });
  }
}
