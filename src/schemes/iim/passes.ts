/**
 * The error of an answer to the augmented system, and the passes of iterative refinement that remove it. With r the
 * residual of the grid and m the mismatch on the surface, the errors of the unknown and of u are
 *
 *     δg = (E − S A⁻¹ B)⁻¹ (m − S A⁻¹ r)        δu = A⁻¹ (r − B δg).
 *
 * The estimate takes a cycle for each A⁻¹, and the preconditioner for the inverse of the Schur complement.
 */
import { valueAt } from '../../operator/coefficients.ts';
import { Deviation } from '../../solve/deviation.ts';
import { inspect, type Inspection } from '../../solve/inspect.ts';
import { equationOf, type DiscreteProblem } from '../../solve/discrete-problem.ts';
import { plainSolution, type Solution } from '../../operator/solution.ts';
import { RESOLUTION, type Outcome } from '../../krylov/iterate.ts';
import type { Appraisal, Pass, Refinable } from '../../krylov/refine.ts';
import { amplificationOf } from '../../krylov/verdict.ts';
import type { Samples } from '../../problem/sample.ts';
import type { Discretisation } from './discretise.ts';
import { added, type GridSolver } from './grid-solver.ts';
import { type Augmented, correctionsOf, norm, solveAugmented, stateOf } from './schur.ts';
import type { SurfaceProblem, SurfaceSource, SurfaceState } from './schur.ts';

/** A pass starts with the estimate, which removes the smooth part of the error. So its residual need not fall as far. */
const SLACK = 4;

export interface Parts {
  readonly discretisation: Discretisation;
  readonly grid: GridSolver;
  readonly discrete: DiscreteProblem;
  /** The same, with the extremes and fluxes that the caller will see. */
  readonly visible: DiscreteProblem;
}

export interface Task extends Pick<SurfaceProblem, 'unknown' | 'precondition'> {
  readonly source: SurfaceSource;
  /** The source in the cells, with no corrections. */
  readonly cells: Samples;
  readonly tolerance: number;
}

/** An estimate of the error. δu is its `correction`. */
interface Estimated extends Inspection {
  /** δg */
  readonly step: Float64Array;
  /** The norm of the grid's residual that δu answers. */
  readonly gridNorm: number;
}

export interface Appraised extends Estimated, Omit<Appraisal, keyof Inspection> {
  readonly parts: Solution;
  /** That of the first part. */
  readonly state: SurfaceState;
}

export class AugmentedPasses implements Refinable<Appraised> {
  readonly #parts: Parts;
  readonly #task: Task;
  readonly #first: Augmented;
  /** Absent as long as the answer is that of the first solve. */
  #deviation: Deviation | undefined;
  /** By how much the preconditioner may fall short of δg. */
  #amplification: number;
  #latest!: Appraised;

  constructor(parts: Parts, task: Task, first: Augmented) {
    [this.#parts, this.#task, this.#first] = [parts, task, first];
    this.#amplification = amplificationOf(first) ?? 1;
  }

  async appraise(): Promise<Appraised> {
    return (this.#latest = await (this.#deviation ? this.#appraiseBase(this.#deviation) : this.#appraiseFirst()));
  }

  /** It solves the same system for the defect of the base, and starts from the estimate. */
  async improve({ reduction, maxIterations, onIteration }: Pass): Promise<Outcome> {
    const { discretisation, grid, discrete } = this.#parts;
    const { unknown, precondition } = this.#task;
    if (!this.#deviation) {
      const start = { exponent: discrete.assembly.loader.solutionExponent, size: this.#latest.largest };
      this.#deviation = await Deviation.of(discrete, 0, start);
      await this.appraise();
    }
    const { state, step, correction, gridNorm, residual } = this.#latest;
    grid.startFrom(correction, gridNorm);
    const solved = await solveAugmented(
      discretisation,
      grid,
      { unknown: step, defect: state.mismatch, precondition },
      {
        tolerance: SLACK * reduction,
        maxIterations,
        onIteration: (count, share) => onIteration(count, share * residual),
      },
    );
    unknown.set(added(unknown, step));
    this.#amplification = amplificationOf(solved) ?? this.#amplification;
    return solved;
  }

  async #appraiseFirst(): Promise<Appraised> {
    const { discretisation, discrete } = this.#parts;
    const { unknown, source } = this.#task;
    const { state, relativeResidual } = this.#first;
    const parts = plainSolution(discrete.assembly);
    const found = await this.#estimate(state.mismatch, correctionsOf(discretisation, unknown, source), parts);
    return { ...found, state, parts, residual: relativeResidual, unroundedResidual: relativeResidual };
  }

  /** The caller will get the base. What its rounding has lost stays in the deviation. */
  async #appraiseBase(deviation: Deviation): Promise<Appraised> {
    const { discretisation, grid } = this.#parts;
    const { unknown, source } = this.#task;
    await this.#rebase(deviation);
    const state = stateOf(discretisation, unknown, source, await grid.read(deviation.solutionAt(0)[0], true));
    await grid.makeRoom(deviation, correctionsOf(discretisation, state.mismatch));
    const parts = deviation.solutionAt(0);
    const none = unknown.map(() => 0);
    const mismatch = added(
      state.mismatch,
      stateOf(discretisation, none, undefined, await grid.read(parts[1])).mismatch,
    );
    const corrections = new Float64Array(discretisation.rows.cells.length);
    const { whole, left } = await grid.measure(corrections);
    const found = await this.#estimate(mismatch, corrections, parts);
    deviation.size = found.largest + found.solution.error;

    const { gridNorm, scale } = this.#first;
    const relative = (onGrid: number, onSurface: Float64Array): number =>
      Math.hypot(gridNorm && onGrid / gridNorm, norm(onSurface) / scale);
    return {
      ...found,
      state,
      parts,
      gridNorm: Math.max(found.gridNorm, left),
      residual: Math.max(relative(whole, state.mismatch), RESOLUTION),
      unroundedResidual: relative(left, mismatch),
    };
  }

  /** The grid's source becomes the defect of the base, for the unknown as it is now. */
  async #rebase(deviation: Deviation): Promise<void> {
    const { discretisation, grid, discrete } = this.#parts;
    const { unknown, source, cells: uncorrected } = this.#task;
    const cells = Float64Array.from({ length: discrete.problem.grid.cellCount }, (_, cell) =>
      valueAt(uncorrected, cell),
    );
    correctionsOf(discretisation, unknown, source).forEach(
      (part, row) => (cells[discretisation.rows.cells[row]] += part),
    );
    await deviation.rebase(await equationOf(discrete, { name: 'source', cells }, 0));
    grid.deviate(deviation);
  }

  /** The grid has just been solved or measured with these corrections. */
  async #estimate(mismatch: Float64Array, corrections: Float64Array, parts: Solution): Promise<Estimated> {
    const { discretisation, grid, visible } = this.#parts;
    const { precondition, tolerance } = this.#task;
    let step: Float64Array = mismatch.map(() => 0);
    if (discretisation.condition.feelsSolution) {
      const ofGrid = stateOf(discretisation, step, undefined, await grid.readError()).mismatch;
      step = precondition(added(mismatch, ofGrid));
    }
    const { left } = await grid.measure(added(corrections, correctionsOf(discretisation, step)));
    const amplification = this.#amplification * grid.amplification;
    const subject = { measured: parts[0], x: parts.at(-1)!, amplification, solution: parts, tolerance };
    grid.cycles++;
    return { ...(await inspect(visible, subject)), step, gridNorm: left };
  }
}
