/** The public solver. It checks its arguments, takes one call at a time, keeps the clock, and frees what a failure leaves. */
import { checkCapacity } from './elliptic/capacity.ts';
import { valueAt } from './elliptic/coefficients.ts';
import { setUpPlainBox } from './elliptic/plain-box.ts';
import type { Setup } from './elliptic/setup.ts';
import type { EncodeOptions, Report, SolveOptions, Solver, UpdateOptions } from './elliptic/types.ts';
import { invalidInput, VcycleError } from './errors.ts';
import { Context } from './gpu/context.ts';
import { Memory } from './gpu/memory.ts';
import { Stream } from './gpu/stream.ts';
import { VectorPool } from './gpu/vectors.ts';
import { checkDevice, checkEncodeOptions, checkSolveOptions, checkUpdate } from './problem/check-calls.ts';
import { unsupported } from './problem/check-values.ts';
import { checkProblem } from './problem/check.ts';
import type { CheckedProblem } from './problem/checked.ts';
import { cellLattice } from './problem/grid.ts';
import { checkSamples, type Samples } from './problem/sample.ts';
import type { Problem } from './problem/types.ts';

/** Sets a problem up on a device, for any number of solves. Call `destroy` on the result when done. */
export function createSolver(device: GPUDevice, problem: Problem): Promise<Solver> {
  return DeviceSolver.create(device, problem);
}

interface Prepared {
  readonly problem: CheckedProblem;
  readonly stream: Stream;
  readonly setup: Setup;
  readonly setupMs: number;
}

export class DeviceSolver implements Solver {
  readonly #context: Context;
  readonly #memory: Memory;
  readonly #pools = new Map<number, VectorPool>();
  /** Those with buffers to free: the current one, and one that is being set up. */
  readonly #streams = new Set<Stream>();
  #prepared!: Prepared;
  #running: string | undefined;
  #hasSolution = false;
  #untimedMs = 0;

  /** `configure` lets a benchmark watch or tune the solver. */
  static async create(device: GPUDevice, input: Problem, configure?: (context: Context) => void): Promise<Solver> {
    checkDevice(device);
    const problem = checkProblem(input);
    checkCapacity(problem.grid, device.limits);
    const solver = new DeviceSolver(new Context(device));
    configure?.(solver.#context);
    try {
      await solver.#exclusively('createSolver', () => solver.#prepare(problem));
      return solver;
    } catch (error) {
      solver.destroy();
      throw error;
    }
  }

  private constructor(context: Context) {
    this.#context = context;
    this.#memory = new Memory(context);
  }

  solve(options: SolveOptions = {}): Promise<Report> {
    return this.#exclusively('solve', async () => {
      const context = this.#context;
      const { problem, setup, setupMs } = this.#prepared;
      const { signal, ...request } = checkSolveOptions(options, problem);
      context.signal = signal;
      context.check();
      this.#hasSolution = false;
      const [findings, solveMs] = await this.#timed(() => setup.solve(request));
      this.#hasSolution = true;
      const exact = setup.exact();
      return {
        converged: findings.reason === 'tolerance',
        ...findings,
        ...(exact !== undefined && { error: errorOf(await setup.read(), exact, problem) }),
        setupMs,
        solveMs,
        compileMs: context.usage.compileMs,
        gpuBytes: context.usage.peakBytes,
        adapter: context.adapter,
      };
    });
  }

  read(): Promise<Float64Array> {
    return this.#exclusively('read', () => this.#solved('read').read());
  }

  readFluxes(): Promise<Float64Array[]> {
    return this.#exclusively('readFluxes', () => this.#solved('readFluxes').readFluxes());
  }

  update(coefficients: UpdateOptions): Promise<void> {
    return this.#exclusively('update', () => this.#prepare(checkUpdate(coefficients, this.#prepared.problem)));
  }

  encode(encoder: GPUCommandEncoder, options: EncodeOptions): void {
    this.#checkIdle('encode');
    const { problem, setup, stream } = this.#prepared;
    const { source, solution, cycles } = checkEncodeOptions(encoder, options, problem.grid);
    if (!setup.record) throw unsupported('encode', 'recording this kind of problem', 'Use solve.');
    try {
      setup.record(source, solution, cycles);
      stream.encodeInto(encoder);
      this.#hasSolution = true;
    } finally {
      stream.discard();
    }
  }

  destroy(): void {
    this.#context.destroyed = true;
    this.#memory.destroy();
    for (const stream of this.#streams) this.#free(stream);
  }

  /** The setup in use stays as it is unless the new one succeeds. */
  async #prepare(problem: CheckedProblem): Promise<void> {
    const stream = new Stream(this.#context);
    this.#streams.add(stream);
    try {
      const [setup, setupMs] = await this.#timed(async () => {
        const workshop = {
          context: this.#context,
          stream,
          pool: (length: number) => this.#pool(length),
          untimed: <Result>(work: () => Result) => this.#untimed(work),
        };
        const setup = await setUpPlainBox(workshop, problem);
        await stream.finish();
        return setup;
      });
      this.#prepared = { problem, stream, setup, setupMs };
      this.#hasSolution = false;
    } finally {
      for (const other of this.#streams) if (other !== this.#prepared?.stream) this.#free(other);
    }
  }

  #free(stream: Stream): void {
    stream.memory.destroy();
    this.#streams.delete(stream);
  }

  #pool(length: number): VectorPool {
    const pool = this.#pools.get(length) ?? new VectorPool(this.#memory, length);
    this.#pools.set(length, pool);
    return pool;
  }

  #solved(call: string): Setup {
    if (this.#hasSolution) return this.#prepared.setup;
    throw invalidInput(call, 'there is no solution to read. Call solve first, and again after an update or an abort.');
  }

  #checkIdle(call: string): void {
    if (this.#running && !this.#context.destroyed) {
      const message = `${call} was called while ${this.#running} was still running. Await that first, or use two solvers.`;
      throw new VcycleError('busy', message);
    }
    this.#context.check();
  }

  async #exclusively<Result>(call: string, work: () => Promise<Result>): Promise<Result> {
    this.#checkIdle(call);
    this.#running = call;
    try {
      return await work();
    } catch (error) {
      this.#prepared?.stream.discard();
      this.#context.forgetErrors();
      throw error;
    } finally {
      this.#running = this.#context.signal = undefined;
    }
  }

  /** The time leaves out shader compilation and the evaluation of formulas. */
  async #timed<Result>(work: () => Promise<Result>): Promise<[Result, number]> {
    const clock = (): number => performance.now() - this.#context.usage.compileMs - this.#untimedMs;
    const start = clock();
    const result = await work();
    return [result, clock() - start];
  }

  #untimed<Result>(work: () => Result): Result {
    const start = performance.now();
    try {
      return work();
    } finally {
      this.#untimedMs += performance.now() - start;
    }
  }
}

/** Over the cells that have a value. */
function errorOf(values: Float64Array, exact: Samples, { grid }: CheckedProblem): Report['error'] {
  const skip = new Uint8Array(values.length);
  for (let cell = 0; cell < values.length; cell++) skip[cell] = Number(Number.isNaN(values[cell]));
  checkSamples('exact', exact, 'finite', cellLattice(grid), skip);
  let [sum, max, count] = [0, 0, 0];
  for (let cell = 0; cell < values.length; cell++) {
    if (skip[cell]) continue;
    const error = Math.abs(values[cell] - valueAt(exact, cell));
    sum += error;
    max = Math.max(max, error);
    count++;
  }
  return { l1: count && sum / count, max };
}
