/** A saddle-point system on the device: steady for Stokes flow, and stepped in time for poroelasticity. */
import type { Request } from '../elliptic/setup.ts';
import { System, type Matrix, type Operands, type Solved } from '../elliptic/system.ts';
import { stoppedWarning } from '../elliptic/step-warnings.ts';
import { invalidInput } from '../errors.ts';
import type { Workshop } from '../gpu/runner.ts';
import { GpuVectors } from '../gpu/vectors.ts';
import { flexibleGmres } from '../krylov/fgmres.ts';
import { dataOf, type Pores } from '../problem/saddle/checked.ts';
import { largestOf } from '../problem/sample.ts';
import { balance } from './balance.ts';
import { Fluid, sampleSolid } from './fluid.ts';
import { buildMultigrid, type Preconditioning } from './multigrid.ts';
import type { Operator } from './operator.ts';
import { addRest, removeMeans, type State } from './results.ts';
import { RightSide } from './right-side.ts';
import type { Shape } from './shape.ts';
import { buildTransformed } from './transformed.ts';

export type Outcome = Pick<Solved, 'reason' | 'iterations' | 'cycles' | 'relativeResidual'> & {
  warnings: string[];
  state: State;
};

type Goal = Pick<Request, 'tolerance' | 'onProgress'>;

/** FGMRES keeps two vectors for each iteration until it restarts, and in 3D they are most of the memory. */
const RESTART_LENGTHS = { plane: 12, space: 4 };

function matrixOf(finest: Operator, vectors: GpuVectors): Matrix {
  const { length } = finest.shape;
  return {
    apply: (x, y) => finest.apply(x, y),
    residual(x, f, r, squaredNorm) {
      finest.run('saddle/residual', length, { x, f, r }, 'double');
      if (squaredNorm) vectors.dot(r, r, squaredNorm);
    },
  };
}

export class Setup {
  readonly #workshop: Workshop;
  readonly #finest: Operator;
  readonly #fluid: Fluid;
  readonly #vectors: GpuVectors;
  readonly #system: System;
  readonly #operands: Operands;
  readonly #cyclesEach: number;
  /** The vectors on the GPU are in this unit, a power of two, which keeps them within float32's range. */
  #unit = 0;

  static async build(workshop: Workshop, shape: Shape): Promise<Setup> {
    const solid = workshop.untimed(() => sampleSolid(shape));
    const parts =
      shape.problem.solver.method === 'transformed'
        ? buildTransformed(workshop, shape)
        : buildMultigrid(workshop.stream, shape, solid);
    return new Setup(workshop, await parts, new Fluid(shape, solid));
  }

  private constructor(workshop: Workshop, { finest, precondition, cyclesEach }: Preconditioning, fluid: Fluid) {
    const { length, problem } = finest.shape;
    const { krylov } = problem.solver;
    const restart = RESTART_LENGTHS[problem.grid.dimension === 3 ? 'space' : 'plane'];
    const vectors = new GpuVectors(workshop.stream, workshop.pool(length));
    [this.#workshop, this.#finest, this.#fluid, this.#vectors] = [workshop, finest, fluid, vectors];
    this.#cyclesEach = cyclesEach;
    this.#operands = { x: vectors.wideVector(0), f: vectors.wideVector(1) };
    this.#system = new System(workshop.stream, vectors, {
      matrix: matrixOf(finest, vectors),
      preconditioner: precondition,
      regions: undefined,
      method: krylov === 'auto' || krylov === 'fgmres' ? (system, r) => flexibleGmres(system, r, restart) : krylov,
    });
  }

  solve(goal: Goal): Promise<Outcome> {
    const { pores } = this.#finest.shape.problem;
    this.#unit = 0;
    return pores ? this.#runInTime(goal, pores) : this.#runSteady(goal);
  }

  async #runSteady(goal: Goal): Promise<Outcome> {
    const rightSide = this.#sample(0);
    const warnings = balance(this.#finest.shape, this.#fluid, rightSide, goal.tolerance);
    await this.#load(rightSide, []);
    const outcome = await this.#solveLoaded(goal);
    const state = await this.#read(0);
    addRest(state, rightSide.rest);
    removeMeans(state);
    return { ...outcome, warnings, state };
  }

  /**
   * With ζ = ∇·u and F = mobility·Δp + source, every solve is ζ − τF = history. For implicit Euler τ is the step and
   * the next history is ζ. For Crank–Nicolson τ is half of it and the next history is ζ + τF = 2ζ − history; its first
   * step is two of implicit Euler (Rannacher 1984), which damp a sudden load and need no pressure at t = 0.
   */
  async #runInTime(goal: Goal, { time: { end, steps }, scheme }: Pores): Promise<Outcome> {
    const { x, f } = this.#operands;
    const { shape, stream } = this.#finest;
    const history = this.#vectors.wideVector(2);
    const varies = dataOf(shape.problem).some((field) => field.kind === 'formula' && field.dependsOnTime);
    const steady = varies ? undefined : this.#sample(0);
    const total = { iterations: 0, cycles: 0, relativeResidual: 0 };
    stream.clear(history);
    stream.clear(x);
    for (let step = 1; step <= steps; step++) {
      let iterations = 0;
      for (const reached of scheme === 'crank-nicolson' && step === 1 ? [0.5, 1] : [step]) {
        const time = (end * reached) / steps;
        await this.#load(steady ?? this.#sample(time), [x, history]);
        await this.#vectors.blendWide(f, 1, 1, history);
        const solved = await this.#solveLoaded(goal, step);
        total.iterations = Math.max(total.iterations, (iterations += solved.iterations));
        total.cycles += solved.cycles;
        total.relativeResidual = Math.max(total.relativeResidual, solved.relativeResidual);
        if (solved.reason !== 'tolerance') {
          return {
            ...total,
            reason: solved.reason,
            warnings: [stoppedWarning(step, time)],
            state: await this.#read(time),
          };
        }
        const params = scheme === 'crank-nicolson' && reached === step ? { keep: -1, take: 2 } : { keep: 0, take: 1 };
        this.#finest.run('saddle/remember', shape.stride, { x, history, params }, 'double');
      }
    }
    return { ...total, reason: 'tolerance', warnings: [], state: await this.#read(end) };
  }

  #sample(time: number): RightSide {
    return this.#workshop.untimed(() => new RightSide(this.#finest.shape, this.#fluid, time));
  }

  async #solveLoaded({ tolerance, onProgress }: Goal, step?: number): Promise<Omit<Outcome, 'warnings' | 'state'>> {
    const { reason, iterations, cycles, relativeResidual } = await this.#system.solve(this.#operands, {
      tolerance,
      maxIterations: this.#finest.shape.problem.solver.maxIterations,
      hasGuess: step !== undefined,
      onIteration: (iteration, relativeResidual) =>
        onProgress?.({ iteration, relativeResidual, ...(step && { step }) }),
    });
    return { reason, iterations, cycles: cycles * this.#cyclesEach, relativeResidual };
  }

  /** If the data outgrow the unit, it grows too, and the vectors that are `kept` are converted. */
  async #load({ values }: RightSide, kept: readonly GPUBuffer[]): Promise<void> {
    const { f } = this.#operands;
    const largest = largestOf(values);
    if (!(largest < 2 ** 1000)) {
      throw invalidInput('problem', 'the data overflow float64 once they are scaled by the cells. Use other units.');
    }
    if (largest > this.#unit) {
      const unit = 2 ** Math.ceil(Math.log2(largest));
      for (const vector of kept) await this.#vectors.blendWide(vector, this.#unit / unit, 0, f);
      this.#unit = unit;
    }
    const words = new Float32Array(2 * values.length);
    for (let slot = 0; slot < values.length && largest > 0; slot++) {
      words[slot] = values[slot] / this.#unit;
      words[values.length + slot] = values[slot] / this.#unit - words[slot];
    }
    await this.#workshop.stream.write(f, 0, words);
  }

  /** One word of one field at a time, so that the readback takes little memory. */
  async #read(time: number): Promise<State> {
    const { shape, stream } = this.#finest;
    const [buffer] = this.#vectors.scratch;
    const [x, bytes] = [new Float64Array(shape.length), 4 * shape.stride];
    for (let part = 0; part < 2 * shape.fields; part++) {
      stream.copy(this.#operands.x, part * bytes, buffer, 0, bytes);
      const words = new Float32Array(await stream.read([{ buffer, bytes }]));
      const first = (part % shape.fields) * shape.stride;
      for (let slot = 0; slot < words.length; slot++) x[first + slot] += words[slot] * this.#unit;
    }
    return { shape, fluid: this.#fluid, x, time };
  }
}
