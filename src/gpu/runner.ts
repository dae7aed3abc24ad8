/** The life of a solver on its device: one call at a time, a clock, and nothing left behind by a failure. */
import { invalidInput, VcycleError } from '../errors.ts';
import { Context } from './context.ts';
import type { Backend } from './device.ts';
import { Memory } from './memory.ts';
import { Stream } from './stream.ts';
import { VectorPool } from './vectors.ts';

/** What a method builds with. */
export interface Workspace {
  /** What is allocated through it is freed with the setup. */
  readonly stream: Stream;
  /** The vectors of a length. The next setup takes them over, if it asks for the same length. */
  pool(length: number): VectorPool;
  /** Runs work that turns formulas into numbers, which the report's times leave out. */
  untimed<Result>(work: () => Result): Result;
}

/** Lets a benchmark watch or tune a solver. */
export type Configure = (context: Context) => void;

export interface Costs {
  setupMs: number;
  solveMs: number;
  compileMs: number;
  gpuBytes: number;
  adapter: string;
  backend: Backend;
}

export class Runner<Setup> {
  /** A solve has ended, and no new setup or failed solve has come after it. */
  hasSolution = false;
  readonly #context: Context;
  /** By length, each with the streams of the setups that use it. */
  readonly #pools = new Map<number, { pool: VectorPool; memory: Memory; users: Set<Stream> }>();
  /** Those with buffers to free: the current one, and one that is being set up. */
  readonly #streams = new Set<Stream>();
  readonly #readers = new Set<Stream>();
  #current!: { readonly setup: Setup; readonly stream: Stream; readonly setupMs: number };
  #running: string | undefined;
  #untimedMs = 0;

  static async start<Setup>(
    device: GPUDevice,
    build: (workspace: Workspace) => Promise<Setup>,
    configure?: Configure,
  ): Promise<Runner<Setup>> {
    const runner = new Runner<Setup>(new Context(device));
    configure?.(runner.#context);
    try {
      await runner.replace(build);
      return runner;
    } catch (error) {
      runner.destroy();
      throw error;
    }
  }

  private constructor(context: Context) {
    this.#context = context;
  }

  get setup(): Setup {
    return this.#current.setup;
  }

  /** The setup in use stays as it is unless the new one succeeds. */
  async replace(build: (workspace: Workspace) => Promise<Setup>): Promise<void> {
    const stream = new Stream(this.#context);
    this.#streams.add(stream);
    try {
      const [setup, setupMs] = await this.#timed(async () => {
        const setup = await build({
          stream,
          pool: (length) => this.#pool(length, stream),
          untimed: (work) => this.#untimed(work),
        });
        await stream.finish();
        return setup;
      });
      this.#current = { setup, stream, setupMs };
      this.hasSolution = false;
    } finally {
      for (const other of this.#streams) if (other !== this.#current?.stream) this.#free(other);
    }
  }

  /** Runs the work of a public call, unless another is under way. */
  async exclusively<Result>(call: string, work: (setup: Setup) => Promise<Result>): Promise<Result> {
    this.#checkIdle(call);
    this.#running = call;
    try {
      return await work(this.setup);
    } catch (error) {
      this.#current.stream.discard();
      this.#context.forgetErrors();
      throw error;
    } finally {
      this.#running = this.#context.signal = undefined;
    }
  }

  /** The same for a call that reads the solution. */
  reading<Result>(call: string, read: (setup: Setup) => Promise<Result>): Promise<Result> {
    return this.exclusively(call, (setup) => {
      this.checkSolved(call);
      return read(setup);
    });
  }

  checkSolved(call: string): void {
    if (this.hasSolution) return;
    const cure = 'Call solve first, and again after an update or a failed solve.';
    throw invalidInput(call, `there is no solution to read. ${cure}`);
  }

  /** Within `exclusively`: times a solve that the signal can stop. */
  async measure<Result>(signal: AbortSignal | undefined, solve: () => Promise<Result>): Promise<Result & Costs> {
    const context = this.#context;
    context.signal = signal;
    context.check();
    this.hasSolution = false;
    const [result, solveMs] = await this.#timed(solve);
    this.hasSolution = true;
    const { compileMs, peakBytes } = context.usage;
    return {
      ...result,
      setupMs: this.#current.setupMs,
      solveMs,
      compileMs,
      gpuBytes: peakBytes,
      adapter: context.adapter,
      backend: context.backend,
    };
  }

  /**
   * Reads scalars as they are after what has been submitted so far: the copy is submitted at once, so that no later
   * frame can overtake it. It holds up no other call.
   */
  async snapshot(scalarsOf: (setup: Setup) => readonly GPUBuffer[]): Promise<Float32Array> {
    const stream = new Stream(this.#context);
    this.#readers.add(stream);
    try {
      const { device } = this.#context;
      const scalars = scalarsOf(this.setup);
      const buffer = stream.memory.allocate('snapshot', 4 * scalars.length);
      const encoder = device.createCommandEncoder({ label: 'vcycle' });
      scalars.forEach((scalar, at) => encoder.copyBufferToBuffer(scalar, 0, buffer, 4 * at, 4));
      device.queue.submit([encoder.finish()]);
      return new Float32Array(await stream.read([{ buffer, bytes: 4 * scalars.length }]));
    } finally {
      stream.memory.destroy();
      this.#readers.delete(stream);
    }
  }

  /** Puts what `record` gives into the caller's encoder. If it throws, the encoder is untouched. */
  encode(call: string, encoder: GPUCommandEncoder, record: (setup: Setup) => void): void {
    this.#checkIdle(call);
    const { setup, stream } = this.#current;
    try {
      record(setup);
      stream.encodeInto(encoder);
    } finally {
      stream.discard();
    }
  }

  destroy(): void {
    this.#context.destroyed = true;
    for (const stream of [...this.#streams, ...this.#readers]) this.#free(stream);
  }

  #free(stream: Stream): void {
    stream.memory.destroy();
    this.#streams.delete(stream);
    for (const [length, { memory, users }] of this.#pools) {
      if (!users.delete(stream) || users.size > 0) continue;
      memory.destroy();
      this.#pools.delete(length);
    }
  }

  #pool(length: number, user: Stream): VectorPool {
    const memory = new Memory(this.#context);
    const kept = this.#pools.get(length) ?? { pool: new VectorPool(memory, length), memory, users: new Set<Stream>() };
    this.#pools.set(length, kept);
    kept.users.add(user);
    return kept.pool;
  }

  #checkIdle(call: string): void {
    if (this.#running && !this.#context.destroyed) {
      const message = `${call} was called while ${this.#running} was still running. Await that first, or use two solvers.`;
      throw new VcycleError('busy', message);
    }
    this.#context.check();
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
