/** A matrix, its multigrid preconditioner, and a solution and source in extended precision: what a Krylov method drives. */
import type { Stream } from '../gpu/stream.ts';
import type { GpuVectors } from '../gpu/vectors.ts';
import { biconjugateGradientsStabilised } from '../krylov/bicgstab.ts';
import { conjugateGradients, type ConjugateGradients } from '../krylov/cg.ts';
import { flexibleGmres } from '../krylov/fgmres.ts';
import { iterate, type Outcome } from '../krylov/iterate.ts';
import { richardson } from '../krylov/richardson.ts';
import { readNorm, type LinearSystem, type Method } from '../krylov/system.ts';
import type { Vectors } from '../multigrid/cycle.ts';

const methods = {
  cg: conjugateGradients,
  bicgstab: biconjugateGradientsStabilised,
  fgmres: flexibleGmres,
  none: richardson,
};

export type MethodName = keyof typeof methods;

/** The scalars that receive x·y and x·other. Only CG asks for them. */
export interface Dots {
  readonly other: GPUBuffer;
  readonly withY: GPUBuffer;
  readonly withOther: GPUBuffer;
}

/** What the Krylov methods need of a matrix. */
export interface Matrix {
  /** y = A x. */
  apply(x: GPUBuffer, y: GPUBuffer, dots?: Dots): void;
  /** r = f − A x for a wide x and f, rounded only at the end, and r·r. */
  residual(x: GPUBuffer, f: GPUBuffer, r: GPUBuffer, squaredNorm?: GPUBuffer): void;
}

export interface RemovedMeans {
  /** The mean of the greatest magnitude. */
  readonly largest: number;
  /** The 2-norm of all that was taken away, and the number of regions. */
  readonly norm: number;
  readonly count: number;
}

/** The regions on which the solution is free by a constant. */
export interface NullSpace {
  /** Subtracts from a wide vector its mean over each region. */
  removeMeans(vector: GPUBuffer, kind: 'solution' | 'source'): void;
  /** What the last `removeMeans` took away, and a scalar in the same readback. */
  readMeans(scalar: GPUBuffer): Promise<[RemovedMeans, number]>;
}

/** z ≈ A⁻¹ r, as x and b. */
export type Preconditioner = (vectors: Vectors) => void;

export interface SystemParts {
  readonly matrix: Matrix;
  readonly preconditioner: Preconditioner;
  /** A cycle that turns a residual into its error, where the preconditioner is no such. */
  readonly estimator?: Preconditioner;
  readonly regions: NullSpace | undefined;
  readonly method: MethodName | ((system: System, r: GPUBuffer) => Method);
}

/** The wide vectors of one solve. */
export interface Operands {
  readonly x: GPUBuffer;
  readonly f: GPUBuffer;
}

/** A method that works in float64 on the host, and moves x through inner solves of its own. */
export interface OuterMethod extends Method {
  /** Those of its inner solves. */
  readonly cycles: number;
}

export interface SolveControls {
  readonly tolerance: number;
  /** A residual of this norm is small enough, whatever the tolerance. */
  readonly floor?: number;
  /** So is this share of the guess's residual. */
  readonly reduction?: number;
  /** A residual above this norm is not, whatever the others say. */
  readonly ceiling?: number;
  readonly maxIterations: number;
  /** As in `Goal`. */
  readonly yields?: boolean;
  /** Otherwise x starts from 0. */
  readonly hasGuess: boolean;
  /** The guess is only what rounding has left over, so it seldom cancels much of f. */
  readonly guessIsSmall?: boolean;
  /** In place of the first cycle. */
  readonly firstPass?: Preconditioner;
  /** In place of the system's own method. It is told the norm that the residual must fall to. */
  readonly outerMethod?: (operands: Operands, goal: number) => OuterMethod;
  /** The estimate of the residual is over the norm, which is ‖f‖. */
  readonly onIteration?: (iteration: number, estimate: number, norm: number) => void;
}

export interface Solved extends Outcome {
  readonly cycles: number;
  /** ‖f‖, and the relative residual that the solve started from. */
  readonly norm: number;
  readonly initialResidual: number;
  /** What had to be taken from f for it to have a solution, with the share of ‖f‖ that this was. */
  readonly imbalance?: { readonly largestMean: number; readonly share: number; readonly regions: number };
}

/** `remainder` is the norm of what is left of f. */
export function imbalanceOf({ largest, norm, count }: RemovedMeans, remainder: number): Solved['imbalance'] {
  return { largestMean: largest, share: norm && norm / Math.hypot(norm, remainder), regions: count };
}

/** What is left of a source after its means is their rounding, if it is less than this share of them. */
const ROUNDING_OF_MEANS = 1e-13;
/** The square of an entry below this underflows, so that a norm cannot vouch for less in each. */
const SMALLEST_SQUARED = 2e-19;

export class System implements LinearSystem<GPUBuffer, GPUBuffer> {
  readonly space: GpuVectors;
  /** Those of the present solve. A method with inner solves adds theirs. */
  cycles = 0;
  readonly #stream: Stream;
  readonly #parts: SystemParts;
  readonly #r: GPUBuffer;
  readonly #error: GPUBuffer;
  readonly #squaredNorm: GPUBuffer;
  #operands!: Operands;
  #method: Method | undefined;
  #recordable: ConjugateGradients<GPUBuffer> | undefined;
  #firstPass: Preconditioner | undefined;

  constructor(stream: Stream, space: GpuVectors, parts: SystemParts) {
    this.space = space;
    this.#stream = stream;
    this.#parts = parts;
    this.#r = space.vector();
    this.#error = space.next;
    this.#squaredNorm = space.scalar();
  }

  apply(...operands: Parameters<Matrix['apply']>): void {
    this.#parts.matrix.apply(...operands);
  }

  precondition(r: GPUBuffer, z: GPUBuffer): void {
    (this.#firstPass ?? this.#parts.preconditioner)({ x: z, b: r });
    this.#firstPass = undefined;
    this.cycles++;
  }

  advance(alpha: GPUBuffer, p: GPUBuffer, residual?: { r: GPUBuffer; q: GPUBuffer; squaredNorm: GPUBuffer }): void {
    this.space.advance(this.#operands.x, alpha, p, residual);
  }

  residual(r: GPUBuffer, squaredNorm?: GPUBuffer): void {
    this.#parts.matrix.residual(this.#operands.x, this.#operands.f, r, squaredNorm);
  }

  async solve(operands: Operands, given: SolveControls): Promise<Solved> {
    const { hasGuess, firstPass, outerMethod, floor = 0, reduction = 0, ceiling = Infinity, ...controls } = given;
    [this.#operands, this.#firstPass, this.cycles] = [operands, firstPass, 0];
    const { norm, imbalance } = await this.#balanceSource();
    if (!hasGuess || norm === 0) this.#stream.clear(operands.x);
    if (norm === 0) {
      this.#stream.clear(this.#r);
      return {
        reason: 'tolerance',
        iterations: 0,
        relativeResidual: 0,
        cycles: 0,
        norm,
        initialResidual: 0,
        imbalance,
      };
    }

    const refill = (): void => {
      this.#parts.regions?.removeMeans(operands.x, 'solution');
      this.residual(this.#r, this.#squaredNorm);
    };
    const recompute = async (): Promise<number> => {
      refill();
      return Math.max(await readNorm(this.space, this.#squaredNorm), SMALLEST_SQUARED * Math.sqrt(this.space.length));
    };
    let initialResidual = 1;
    if (hasGuess) {
      // Where little cancels, float32 gives a residual that is as good to start from, at a twentieth of the cost.
      const rough = given.guessIsSmall && !outerMethod ? (await this.normOf(this.#roughResidual())) / norm : 0;
      initialResidual = Math.abs(rough - 1) < 0.5 ? rough : (await recompute()) / norm;
    }
    const tolerance = Math.min(
      Math.max(controls.tolerance, floor / norm, reduction * initialResidual || 0),
      ceiling / norm,
    );
    const outer = outerMethod?.(operands, tolerance * norm);
    const isStationary = this.#parts.method === 'none';
    const goal = {
      ...controls,
      onIteration: (iteration: number, estimate: number) => controls.onIteration?.(iteration, estimate, norm),
      tolerance,
      rightSideNorm: norm,
      initialResidual,
      recompute,
      refill,
      exactRecurrence: outer !== undefined,
      isStationary,
      yields: controls.yields && !isStationary,
    };
    const outcome = await iterate(outer ?? this.#ownMethod(), goal);
    return { ...outcome, cycles: this.cycles + (outer?.cycles ?? 0), norm, initialResidual, imbalance };
  }

  /**
   * Records one cycle on the residual that the last solve left, or on another, and gives the vector that receives it. That is about
   * the error of x, in its units whatever the scales of the rows. The vector is good until the next solve or upload.
   */
  estimateError(residual?: GPUBuffer): GPUBuffer {
    if (residual) this.#stream.copy(residual, 0, this.#r, 0, this.#r.size);
    const { estimator, preconditioner } = this.#parts;
    (estimator ?? preconditioner)({ x: this.#error, b: this.#r });
    return this.#error;
  }

  /**
   * Records so many steps of CG from the x that is there, none of which can raise the energy of the error, and leaves
   * the square of the relative residual in a scalar. x has no low words to start with, so float32 serves.
   */
  recordSteps(operands: Operands, steps: number, squaredResidual: GPUBuffer): void {
    const { space } = this;
    const { regions } = this.#parts;
    const { x, f } = operands;
    const method = this.#conjugateGradients();
    [this.#operands, this.#firstPass] = [operands, undefined];
    regions?.removeMeans(f, 'source');
    space.dot(f, f, this.#squaredNorm);
    this.#roughResidual();
    method.restart();
    for (let step = 0; step < steps; step++) method.record();
    space.quotient(squaredResidual, space.one, method.squaredNorm, this.#squaredNorm);
    regions?.removeMeans(x, 'solution');
  }

  normOf(vector: GPUBuffer): Promise<number> {
    this.space.dot(vector, vector, this.#squaredNorm);
    return readNorm(this.space, this.#squaredNorm);
  }

  /** r = f − A x from the high words alone. */
  #roughResidual(): GPUBuffer {
    const { space } = this;
    this.apply(this.#operands.x, this.#r);
    space.blend(this.#r, space.minusOne, space.one, this.#operands.f);
    return this.#r;
  }

  #ownMethod(): Method {
    const { method } = this.#parts;
    if (typeof method === 'function') return (this.#method ??= method(this, this.#r));
    return (this.#method ??= method === 'cg' ? this.#conjugateGradients() : methods[method](this, this.#r));
  }

  #conjugateGradients(): ConjugateGradients<GPUBuffer> {
    return (this.#recordable ??= conjugateGradients<GPUBuffer, GPUBuffer>(this, this.#r));
  }

  /** Makes f solvable on floating regions. It leaves r as the residual of x = 0, and gives its norm. */
  async #balanceSource(): Promise<{ norm: number; imbalance?: Solved['imbalance'] }> {
    const { regions } = this.#parts;
    const measure = (): void => {
      this.#stream.copy(this.#operands.f, 0, this.#r, 0, this.#r.size);
      this.space.dot(this.#r, this.#r, this.#squaredNorm);
    };
    if (!regions) {
      measure();
      return { norm: await readNorm(this.space, this.#squaredNorm) };
    }
    const balance = async (): Promise<[RemovedMeans, number]> => {
      regions.removeMeans(this.#operands.f, 'source');
      measure();
      const [removed, squaredNorm] = await regions.readMeans(this.#squaredNorm);
      return [removed, Math.sqrt(squaredNorm)];
    };
    const [removed, remainder] = await balance();
    const imbalance = imbalanceOf(removed, remainder);
    if (remainder <= ROUNDING_OF_MEANS * removed.norm) return { norm: 0, imbalance };
    // Large means leave their rounding behind, which is itself a mean.
    return { norm: removed.norm > remainder ? (await balance())[1] : remainder, imbalance };
  }
}
