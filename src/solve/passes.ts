/** The passes of iterative refinement on a base and its deviation, for one equation. */
import { RESOLUTION } from '../krylov/iterate.ts';
import type { Appraisal, Pass, Refinable } from '../krylov/refine.ts';
import { amplificationOf, LEAST_RANGE } from '../krylov/verdict.ts';
import type { Deviation, RightSide } from './deviation.ts';
import { inspect, type Inspection } from './inspect.ts';
import { solveFor, type Equation, type DiscreteProblem } from './discrete-problem.ts';
import { minimiseError } from './minimise-error.ts';
import type { SolveControls, Solved } from '../operator/system.ts';

/** A solve holds the levels of nearly floating regions still, and their weak reactions then keep its residual above this. */
const DEEPEST_WITH_LEVELS = 1e-6;

/** A pass that leaves more than this share of the error has stalled. */
const STALLED = 0.5;

/** A pass starts from the error of the base, and aims lower by as much as that exceeds the reported one, down to this. */
const DEEPEST_DISCOUNT = 1e-3;

type Improved = Pick<Solved, 'reason' | 'iterations'>;

export type Appraised = Appraisal & Inspection;

export interface Task {
  readonly equation: Equation;
  readonly rightSide: RightSide;
  readonly tolerance: number;
}

export class Passes implements Refinable<Appraised> {
  cycles = 0;
  /** By how much a cycle may fall short of the error. */
  #amplification: number;
  readonly #discrete: DiscreteProblem;
  readonly #deviation: Deviation;
  readonly #task: Task;
  #latest: Inspection | undefined;
  /** The error that the last pass left in its own equation. */
  #leftByPass = Infinity;
  /** The last solve by the system's own method did not reach its controls. */
  #hasStalled = false;
  /** The error that the last pass started from, and whether that pass was one of `minimiseError`. */
  #last = { error: Infinity, minimised: false };
  /** By how much the error that was reported is below that of the base. */
  #discount = 1;
  /** A pass has stalled or gained nothing, after which an outer method gives way to the system's own. */
  #hasFailed = false;
  /** That of the last appraisal, for reports of progress. */
  #residual = 1;

  constructor(discrete: DiscreteProblem, deviation: Deviation, task: Task, amplification = 1) {
    this.#discrete = discrete;
    this.#deviation = deviation;
    this.#task = task;
    this.#amplification = amplification;
  }

  /** A norm of the deviation's equation, over ‖f‖ of the whole one. */
  relative(norm: number): number {
    const { rightSide } = this.#task;
    return (
      norm && rightSide.norm && (norm / rightSide.norm) * 2 ** (this.#deviation.sourceExponent - rightSide.exponent)
    );
  }

  /** Solves for the deviation, from the x that is there. */
  async solve(controls: Omit<SolveControls, 'hasGuess' | 'outerMethod'>): Promise<Solved> {
    const { assembly, outerMethod } = this.#discrete;
    const solved = await solveFor(this.#discrete, this.#deviation.solutionAt(this.#task.equation.time), {
      ...controls,
      reduction: Math.max(controls.reduction ?? 0, assembly.regions?.hasWeakOnes ? DEEPEST_WITH_LEVELS : 0),
      hasGuess: true,
      yields: true,
      outerMethod: controls.maxIterations > 0 && !this.#hasFailed ? outerMethod : undefined,
      onIteration: (iteration, estimate, norm) =>
        controls.onIteration?.(iteration, this.relative(estimate * norm), norm),
    });
    // What has overflowed is dropped, and the base stays the answer.
    if (!Number.isFinite(solved.relativeResidual)) this.#discrete.workspace.stream.clear(this.#deviation.operands.x);
    this.#amplification = amplificationOf(solved) ?? this.#amplification;
    this.cycles += solved.cycles;
    if (solved.iterations > 0) this.#hasStalled = solved.reason !== 'tolerance';
    return solved;
  }

  /** After a solve. The range is that of the base, or of x. */
  async inspect(measured: 'base' | 'x', readsFluxes = false): Promise<Inspection> {
    const { equation, tolerance } = this.#task;
    const solution = this.#deviation.solutionAt(equation.time);
    const found = await inspect(this.#discrete, {
      measured: solution[measured === 'base' ? 0 : 1],
      x: solution[1],
      amplification: this.#amplification,
      solution: readsFluxes ? solution : undefined,
      tolerance,
    });
    this.#latest = found;
    this.cycles++;
    return found;
  }

  async appraise(readsFluxes = true): Promise<Appraised> {
    await this.#deviation.rebase(this.#task.equation);
    const { norm, relativeResidual } = await this.solve({ tolerance: 0, maxIterations: 0 });
    const found = await this.inspect('base', readsFluxes);
    this.#deviation.size = found.largest + found.solution.error;
    const residual = this.#task.rightSide.norm && Math.max(this.relative(norm), RESOLUTION);
    this.#residual = residual;
    // Each new base rounds the data anew. That moves u by about its last bit, and is no fault of the iteration.
    const { error, scale } = found.solution;
    const isRounding = error <= LEAST_RANGE * found.largest * this.#amplification;
    const solution = { error: isRounding ? Math.min(error, this.#leftByPass) : error, scale };
    this.#discount = solution.error / error || 1;
    return { ...found, solution, residual, unroundedResidual: this.relative(norm * relativeResidual) };
  }

  /** The system's own method and `minimiseError`, which moves only the grid's unknowns, take turns when they stall. */
  improve(given: Pass): Promise<Improved> {
    const pass = { ...given, reduction: given.reduction * Math.max(this.#discount, DEEPEST_DISCOUNT) };
    const { error } = this.#latest!.solution;
    const gained = error < STALLED * this.#last.error;
    const mayMinimise = pass.isForError && !this.#discrete.solveAugmented;
    const minimised = mayMinimise && (this.#last.minimised ? gained : this.#hasStalled || !gained);
    this.#last = { error, minimised };
    this.#hasFailed ||= this.#hasStalled || !gained;
    return minimised ? this.#minimise(pass) : this.#iterate(pass);
  }

  /**
   * The first step is the estimate itself. A method that minimises a norm of the residual would pass over an error
   * that this norm hardly sees, such as the level of a floating conductor.
   */
  async #iterate({ reduction, maxIterations, onIteration }: Pass): Promise<Improved> {
    const { vectors } = this.#discrete.assembly;
    const { correction, solution } = this.#latest!;
    vectors.advance(this.#deviation.operands.x, vectors.one, correction);
    const solved = await this.solve({ tolerance: 0, reduction, maxIterations, onIteration });
    this.#leftByPass = solution.error * Math.min(solved.relativeResidual / solved.initialResidual || 0, 1);
    return { ...solved, iterations: Math.max(solved.iterations, 1) };
  }

  async #minimise(pass: Pass): Promise<Improved> {
    const { iterations, share } = await minimiseError(this.#discrete, pass, (iteration, share) =>
      pass.onIteration(iteration, share * this.#residual),
    );
    this.cycles += iterations + 1;
    this.#leftByPass = this.#latest!.solution.error * share;
    // With no iterations, this takes the mean out of each floating region.
    const { reason } = await this.solve({ tolerance: 0, maxIterations: 0 });
    return { reason, iterations };
  }
}
