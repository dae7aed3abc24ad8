/**
 * One solve of the augmented system, and the passes of iterative refinement that follow if its error is too large. With
 * r the residual of the grid and m the mismatch on the surface, the errors of the unknown and of u are
 *
 *     δg = (E − S A⁻¹ B)⁻¹ (m − S A⁻¹ r)        δu = A⁻¹ (r − B δg).
 *
 * The estimate takes a cycle for each A⁻¹, and the preconditioner for the inverse of the Schur complement.
 */
import { RESOLUTION, type Outcome } from '../../krylov/iterate.ts';
import { refine, type Appraisal, type Pass, type Refinable } from '../../krylov/refine.ts';
import { amplificationOf, isConverged } from '../../krylov/verdict.ts';
import { valueAt } from '../../operator/coefficients.ts';
import { plainSolution, readValues, type Solution } from '../../operator/solution.ts';
import { controlsOf } from '../../solve/controls.ts';
import { Deviation } from '../../solve/deviation.ts';
import { equationOf, readFluxes, type RunResult } from '../../solve/discrete-problem.ts';
import { inspect, type Inspection } from '../../solve/inspect.ts';
import type { Request } from '../../solve/setup.ts';
import { accuracyWarnings, guessWarning, imbalanceWarnings } from '../../solve/warnings.ts';
import { added } from './grid-solver.ts';
import type { AugmentedOperator } from './operator.ts';
import { correctedFluxes } from './results.ts';
import { truncationOf } from './sampling.ts';
import { type Augmented, correctionsOf, norm, solveAugmented, stateOf, type SurfaceState } from './schur.ts';
import { sideFluxes } from './side-fluxes.ts';
import { type Sampled, sourceOf } from './source.ts';

/** A pass starts with the estimate, which removes the smooth part of the error. So its residual need not fall as far. */
const SLACK = 4;

/** u on the grid, and the state that its first part has on the surface. */
export interface Answer {
  readonly solution: Solution;
  readonly state: SurfaceState;
}

/** An estimate of the error. δu is its `correction`. */
interface Estimated extends Inspection {
  /** δg */
  readonly step: Float64Array;
  /** The norm of the grid's residual that δu answers. */
  readonly gridNorm: number;
}

interface Appraised extends Estimated, Omit<Appraisal, keyof Inspection> {
  readonly answer: Answer;
}

class AugmentedPasses implements Refinable<Appraised> {
  readonly #operator: AugmentedOperator;
  readonly #data: Sampled;
  readonly #tolerance: number;
  readonly #first: Augmented;
  /** Absent as long as the answer is that of the first solve. */
  #deviation: Deviation | undefined;
  /** By how much the preconditioner may fall short of δg. */
  #amplification: number;
  #latest!: Appraised;

  constructor(operator: AugmentedOperator, data: Sampled, tolerance: number, first: Augmented) {
    [this.#operator, this.#data, this.#tolerance, this.#first] = [operator, data, tolerance, first];
    this.#amplification = amplificationOf(first) ?? 1;
  }

  async appraise(): Promise<Appraised> {
    return (this.#latest = await (this.#deviation ? this.#appraiseBase(this.#deviation) : this.#appraiseFirst()));
  }

  /** It solves the same system for the defect of the base, and starts from the estimate. */
  async improve({ reduction, maxIterations, onIteration }: Pass): Promise<Outcome> {
    const { grid, discrete, unknown } = this.#operator;
    if (!this.#deviation) {
      const start = { exponent: discrete.assembly.loader.solutionExponent, size: this.#latest.largest };
      this.#deviation = await Deviation.of(discrete, 0, start);
      await this.appraise();
    }
    const { answer, step, correction, gridNorm, residual } = this.#latest;
    grid.startFrom(correction, gridNorm);
    const solved = await solveAugmented(
      this.#operator,
      { unknown: step, defect: answer.state.mismatch },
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
    const { discretisation, discrete, unknown } = this.#operator;
    const { state, relativeResidual } = this.#first;
    const solution = plainSolution(discrete.assembly);
    const corrections = correctionsOf(discretisation, unknown, this.#data.source);
    const found = await this.#estimate(state.mismatch, corrections, solution);
    return { ...found, answer: { solution, state }, residual: relativeResidual, unroundedResidual: relativeResidual };
  }

  /** The caller will get the base. What its rounding has lost stays in the deviation. */
  async #appraiseBase(deviation: Deviation): Promise<Appraised> {
    const { discretisation, grid, unknown } = this.#operator;
    await this.#rebase(deviation);
    const base = await grid.read(deviation.solutionAt(0)[0], true);
    const state = stateOf(discretisation, unknown, this.#data.source, base);
    await grid.makeRoom(deviation, correctionsOf(discretisation, state.mismatch));
    const solution = deviation.solutionAt(0);
    const none = unknown.map(() => 0);
    const ofDeviation = stateOf(discretisation, none, undefined, await grid.read(solution[1]));
    const mismatch = added(state.mismatch, ofDeviation.mismatch);
    const corrections = new Float64Array(discretisation.rows.cells.length);
    const { whole, left } = await grid.measure(corrections);
    const found = await this.#estimate(mismatch, corrections, solution);
    deviation.size = found.largest + found.solution.error;

    const { gridNorm, scale } = this.#first;
    const relative = (onGrid: number, onSurface: Float64Array): number =>
      Math.hypot(gridNorm && onGrid / gridNorm, norm(onSurface) / scale);
    return {
      ...found,
      answer: { solution, state },
      gridNorm: Math.max(found.gridNorm, left),
      residual: Math.max(relative(whole, state.mismatch), RESOLUTION),
      unroundedResidual: relative(left, mismatch),
    };
  }

  /** The grid's source becomes the defect of the base, for the unknown as it is now. */
  async #rebase(deviation: Deviation): Promise<void> {
    const { discretisation, grid, discrete, unknown } = this.#operator;
    const { geometry, rows } = discretisation;
    const cells = Float64Array.from(geometry.cut.sides, (_, cell) => valueAt(this.#data.cells, cell));
    correctionsOf(discretisation, unknown, this.#data.source).forEach((part, row) => (cells[rows.cells[row]] += part));
    await deviation.rebase(await equationOf(discrete, { name: 'source', cells }, 0));
    grid.deviate(deviation);
  }

  /** The grid has just been solved or measured with these corrections. */
  async #estimate(mismatch: Float64Array, corrections: Float64Array, solution: Solution): Promise<Estimated> {
    const { discretisation, grid, visible, precondition } = this.#operator;
    let step: Float64Array = mismatch.map(() => 0);
    if (discretisation.condition.feelsSolution) {
      const ofGrid = stateOf(discretisation, step, undefined, await grid.readError()).mismatch;
      step = precondition(added(mismatch, ofGrid));
    }
    const { left } = await grid.measure(added(corrections, correctionsOf(discretisation, step)));
    const amplification = this.#amplification * grid.amplification;
    const subject = { measured: solution[0], x: solution.at(-1)!, amplification, solution, tolerance: this.#tolerance };
    grid.cycles++;
    return { ...(await inspect(visible, subject)), step, gridNorm: left };
  }
}

export async function solveImmersed(operator: AugmentedOperator, request: Request): Promise<RunResult & Answer> {
  const { discretisation, grid, discrete, unknown } = operator;
  const { workspace, problem, assembly } = discrete;
  const { geometry, condition, sigmaFactor } = discretisation;
  const { tolerance } = request;
  const data = workspace.untimed(() => sourceOf(discretisation, request.source));
  // With a raised σ the grid solves for another level, so a guess is of no use to it.
  const guess = sigmaFactor === 1 ? request.guess : undefined;
  // A guess has no values for the unknown on the surface, so that starts where the last solve left it.
  if (!guess || !unknown.every(Number.isFinite)) unknown.set(condition.target);
  const { loader } = assembly;
  const start = guess && (await loader.measure({ name: 'guess', cells: workspace.untimed(() => data.guessOf(guess)) }));
  const source = await loader.measure({ name: 'source', cells: data.cells });
  const isTaken = await grid.load(source, correctionsOf(discretisation, unknown, data.source), start);

  const controls = controlsOf(request, problem);
  const first = await solveAugmented(operator, { unknown, source: data.source }, controls);
  const passes = new AugmentedPasses(operator, data, tolerance, first);
  const { verdict, found } = await refine(passes, controls, first.iterations);

  const { solution, state } = found.answer;
  const faces = correctedFluxes(discretisation, state, await readFluxes(discrete, solution, true), true);
  const values = (): Promise<Float64Array> => readValues(workspace.stream, assembly, solution);
  const sides = await sideFluxes(discretisation, faces, { ...data, state, values });
  const rounding = accuracyWarnings({ ...found, largest: sigmaFactor * found.largest }, tolerance);
  const warnings = [
    ...discretisation.warnings,
    // The scheme is not conservative, so even a source that balances is left with its truncation error.
    ...imbalanceWarnings(first.imbalance, loader.sourceExponent, Math.max(tolerance, truncationOf(geometry))),
    ...(start && start.largest > 0 && !isTaken ? [guessWarning] : []),
    ...(isConverged(verdict.reason) ? [...sides.warnings, ...rounding] : []),
  ];
  return { ...verdict, cycles: grid.cycles, warnings, fluxes: sides.fluxes, solution, state };
}
