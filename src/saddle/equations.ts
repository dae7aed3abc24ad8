/**
 * A saddle-point system on the device, held as a defect and its correction: A·x = f, where f is what the answer so far
 * leaves of the right-hand side. Once x has joined the answer, `settle` takes A·x out of f. So each solve is relative to
 * what is still wrong, and a large offset, load or gradient force is rounded once and then plays no further part.
 */
import { System, type SolveControls, type Matrix, type Operands } from '../operator/system.ts';
import { invalidInput } from '../errors.ts';
import type { Workspace } from '../gpu/runner.ts';
import { GpuVectors } from '../gpu/vectors.ts';
import { flexibleGmres } from '../krylov/fgmres.ts';
import type { Outcome } from '../krylov/iterate.ts';
import type { Pass } from '../krylov/refine.ts';
import { amplificationOf } from '../krylov/verdict.ts';
import { largestOf } from '../problem/sample.ts';
import type { Preconditioning } from './multigrid.ts';
import type { Operator } from './operator.ts';

/** FGMRES keeps two vectors for each iteration until it restarts, and in 3D they are most of the memory. */
const RESTART_LENGTHS = { plane: 12, space: 4 };
/** The largest datum is held as about 2 to this power, which leaves room below for the squares of small defects. */
const DATA_MAGNITUDE = 32;
const RESULT_BYTES = 256;

export type Progress = Pick<Outcome, 'reason' | 'iterations'>;

/** Norms are in the units of the rows. `onIteration` is told the norm of the residual. */
type Goal = Pick<SolveControls, 'tolerance' | 'floor' | 'ceiling' | 'maxIterations'> &
  Partial<Pick<SolveControls, 'hasGuess'> & Pick<Pass, 'onIteration'>>;

function matrixOf(finest: Operator, vectors: GpuVectors): Matrix {
  return {
    apply: (x, y) => finest.apply(x, y),
    residual(x, f, r, squaredNorm) {
      finest.run('saddle/residual', finest.shape.length, { x, f, r, params: { inPlace: false } }, 'double');
      if (squaredNorm) vectors.dot(r, r, squaredNorm);
    },
  };
}

export class Equations {
  readonly finest: Operator;
  readonly vectors: GpuVectors;
  readonly operands: Operands;
  /** The vectors on the GPU are in this unit, a power of two, which keeps them within float32's range. */
  unit = 0;
  cycles = 0;
  /** By how much a cycle may fall short of the error. */
  amplification = 1;
  /** The norms of f, and of the residual that the last solve left. */
  norms = { rightSide: 0, residual: 0 };
  #results: GPUBuffer | undefined;
  readonly #system: System;
  readonly #matrix: Matrix;
  readonly #cyclesEach: number;
  readonly #products: readonly GPUBuffer[];

  constructor(workspace: Workspace, { finest, precondition, cyclesEach }: Preconditioning) {
    const { length, problem } = finest.shape;
    const { krylov } = problem.solver;
    const restart = RESTART_LENGTHS[problem.grid.dimension === 3 ? 'space' : 'plane'];
    const vectors = new GpuVectors(workspace.stream, workspace.pool(length));
    [this.finest, this.vectors, this.#cyclesEach] = [finest, vectors, cyclesEach];
    this.operands = { x: vectors.wideVector('x'), f: vectors.wideVector('f') };
    this.#products = [vectors.scalar(), vectors.scalar()];
    this.#matrix = matrixOf(finest, vectors);
    this.#system = new System(workspace.stream, vectors, {
      matrix: this.#matrix,
      preconditioner: precondition,
      regions: undefined,
      method: krylov === 'auto' || krylov === 'fgmres' ? (system, r) => flexibleGmres(system, r, restart) : krylov,
    });
  }

  /** A small buffer for what a kernel finds out about some vectors. */
  get results(): GPUBuffer {
    return (this.#results ??= this.finest.stream.memory.allocate('results', RESULT_BYTES));
  }

  /** Forgets the last problem's unit and counts. */
  reset(): void {
    [this.unit, this.cycles, this.amplification] = [0, 0, 1];
  }

  /** Fills a wide vector. If the values outgrow the unit, it grows too, and the vectors that are `kept` are converted. */
  async load(vector: GPUBuffer, values: Float64Array, kept: readonly GPUBuffer[] = []): Promise<void> {
    const largest = largestOf(values);
    if (!(largest < 2 ** 1000)) {
      throw invalidInput('problem', 'the data overflow float64 once they are scaled by the cells. Use other units.');
    }
    const unit = largest && 2 ** Math.max(Math.ceil(Math.log2(largest)) - DATA_MAGNITUDE, -1060);
    if (unit > this.unit) {
      for (const other of kept) await this.vectors.blendWide(other, this.unit / unit, 0, vector);
      this.unit = unit;
    }
    await this.write(vector, values);
  }

  /** Fills a wide vector, in the unit as it is. */
  async write(vector: GPUBuffer, values: Float64Array): Promise<void> {
    const words = new Float32Array(2 * values.length);
    for (let slot = 0; slot < values.length && this.unit > 0; slot++) {
      words[slot] = values[slot] / this.unit;
      words[values.length + slot] = values[slot] / this.unit - words[slot];
    }
    await this.finest.stream.write(vector, 0, words);
  }

  /** Adds a vector to `sum`, one word of one field at a time, so that the readback takes little memory. */
  async read(vector: GPUBuffer, sum: Float64Array = new Float64Array(this.vectors.length)): Promise<Float64Array> {
    const { shape, stream } = this.finest;
    const [buffer] = this.vectors.scratch;
    const [bytes, { unit }] = [4 * shape.stride, this];
    for (let part = 0; part < vector.size / bytes; part++) {
      stream.copy(vector, part * bytes, buffer, 0, bytes);
      const words = new Float32Array(await stream.read([{ buffer, bytes }]));
      const first = (part % shape.fields) * shape.stride;
      for (let slot = 0; slot < words.length; slot++) sum[first + slot] += words[slot] * unit;
    }
    return sum;
  }

  /** Sets x to the multiple of a wide vector d that leaves the least residual, which is (f·Ad)/(Ad·Ad) times it. */
  async guessAlong(direction: GPUBuffer): Promise<void> {
    const { vectors, operands } = this;
    const [negatedImage] = vectors.scratch;
    this.finest.stream.clear(operands.x);
    this.#matrix.residual(direction, operands.x, negatedImage);
    vectors.dot(negatedImage, operands.f, this.#products[0]);
    vectors.dot(negatedImage, negatedImage, this.#products[1]);
    const [along, square] = await vectors.read(this.#products);
    if (square > 0) await vectors.blendWide(operands.x, 0, -along / square, direction);
  }

  async solve({ tolerance, floor = 0, ceiling = Infinity, hasGuess = false, ...goal }: Goal): Promise<Progress> {
    const { unit, operands } = this;
    const solved = await this.#system.solve(operands, {
      tolerance,
      floor: floor / unit,
      ceiling: ceiling / unit,
      maxIterations: goal.maxIterations,
      hasGuess,
      onIteration: (iteration, estimate, norm) => {
        this.norms.rightSide = norm * unit;
        goal.onIteration?.(iteration, estimate * norm * unit);
      },
    });
    this.cycles += solved.cycles * this.#cyclesEach;
    this.amplification = Math.max(this.amplification, amplificationOf(solved) ?? 1);
    this.norms = { rightSide: solved.norm * unit, residual: solved.relativeResidual * solved.norm * unit };
    return solved;
  }

  /**
   * A pass of refinement, for a problem whose ‖f‖ is `whole`. Its first step is the estimate of the error, which a method
   * that minimises the residual might pass over.
   */
  async improve(pass: Pass, correction: GPUBuffer, whole: number): Promise<Progress> {
    const onIteration = (iteration: number, norm: number): void => pass.onIteration(iteration + 1, norm / whole);
    const goal = { tolerance: pass.reduction, maxIterations: pass.maxIterations - 1, hasGuess: true, onIteration };
    this.finest.stream.clear(this.operands.x);
    this.vectors.advance(this.operands.x, this.vectors.one, correction);
    const { reason, iterations } = await this.solve(goal);
    if (iterations === 0) onIteration(0, this.norms.residual);
    return { reason, iterations: iterations + 1 };
  }

  /** Just after a solve: one cycle on its residual, which is about its error. The vector is good until the next solve. */
  estimateError(): GPUBuffer {
    this.cycles += this.#cyclesEach;
    return this.#system.estimateError();
  }

  /** f −= A·x */
  settle(): void {
    const resources = { ...this.operands, r: this.vectors.scratch[0], params: { inPlace: true } };
    this.finest.run('saddle/residual', this.vectors.length, resources, 'double');
  }

  /** ‖f + A·answer‖, which is that of the whole right-hand side. It spoils x. */
  async wholeNorm(answer: GPUBuffer): Promise<number> {
    const [{ x, f }, [r]] = [this.operands, this.vectors.scratch];
    await this.vectors.blendWide(x, 0, -1, answer);
    this.#matrix.residual(x, f, r);
    return (await this.#system.normOf(r)) * this.unit;
  }
}
