/**
 * The augmented system as the shared solver sees it, for one source. The solver holds u and refines it; g is held here.
 * With r the residual of the grid and m the mismatch on the surface, their errors are
 *
 *     δg = (E − S A⁻¹ B)⁻¹ (m − S A⁻¹ r)        δu = A⁻¹ (r − B δg).
 *
 * The estimate takes a cycle for each A⁻¹, and the preconditioner for the inverse of the Schur complement. So a solve
 * leaves r − B δg as the grid's residual, and the solver's own estimate gives δu.
 */
import { SOURCE_MAGNITUDE } from '../../operator/loader.ts';
import type { Solution } from '../../operator/solution.ts';
import type { Operands, SolveControls, Solved } from '../../operator/system.ts';
import { longestSide } from '../../problem/grid.ts';
import { largestOf } from '../../problem/sample.ts';
import { truncationOf } from './geometry.ts';
import { added, type AugmentedEquation, type AugmentedOperator, norm, solveSchur } from './schur.ts';
import type { SurfaceSource } from './source.ts';
import { type SurfaceState, termsOf } from './state.ts';

/** A pass starts with the estimate, which removes the smooth part of the error. So its residual need not fall as far. */
const SLACK = 4;
/** Where u all but vanishes on the surface, the mismatch is measured against this share of u elsewhere. */
const LEAST_SCALE = 1e-3;
/** In the units of f: an earlier g whose corrections are larger than this could overflow a norm. */
const LARGEST_START = 2 ** 40;

type Result = Omit<Solved, 'cycles'>;

export class AugmentedSystem {
  readonly #operator: AugmentedOperator;
  readonly #source: SurfaceSource;
  readonly #unknown: Float64Array;
  /** What the first solve measured the residual of the grid and the mismatch against. */
  #scales = { grid: 0, surface: 1 };
  /** Of the last estimate: δg, the grid's residual, and the norm that reports of progress are relative to. */
  #estimate!: { step: Float64Array; residual: number; norm: number };

  /** `unknown` is g, which it changes in place. The solver's f has the corrections for the source's starting g. */
  constructor(operator: AugmentedOperator, source: SurfaceSource, unknown: Float64Array) {
    [this.#operator, this.#source, this.#unknown] = [operator, source, unknown];
  }

  /** A solution of two parts is a base and its deviation, and f is then the defect of that base. */
  async solve({ f }: Operands, controls: SolveControls, solution: Solution): Promise<Solved> {
    const { discretisation, grid } = this.#operator;
    const { traces, balance } = discretisation;
    const [x, cycles, isDeviation] = [solution.at(-1)!, grid.cycles, solution.length > 1];
    const { start } = this.#source;
    const departure = (): Float64Array => termsOf(discretisation, added(this.#unknown, start, -1)).corrections;
    // A guess has no values for g, so that starts where the last solve left it.
    if (!controls.hasGuess || !(isDeviation || largestOf(departure()) < LARGEST_START * grid.sourceUnit(x)))
      this.#unknown.set(start);

    const base = isDeviation
      ? await grid.read(solution[0])
      : { near: new Float64Array(traces.cells.size), losses: new Float64Array(balance?.regions.length ?? 0) };
    const known = termsOf(discretisation, this.#unknown, this.#source).stateFor(base);
    const equation = { x, f, corrections: [departure()], defect: known.mismatch };
    const result = await (!isDeviation
      ? this.#solveWhole(equation, known, controls)
      : controls.maxIterations > 0
        ? this.#improve(equation, controls)
        : this.#appraise(equation));
    return { ...result, cycles: grid.cycles - cycles };
  }

  /** `known` is the state for x = 0. The mismatch is measured against the size of its terms. */
  async #solveWhole(equation: AugmentedEquation, known: SurfaceState, controls: SolveControls): Promise<Result> {
    const { discretisation, grid } = this.#operator;
    const { geometry, condition } = discretisation;
    const { tolerance, maxIterations, hasGuess } = controls;
    const change = this.#unknown.map(() => 0);
    const elsewhere = LEAST_SCALE * 2 ** (equation.x.exponent + SOURCE_MAGNITUDE) * Math.sqrt(change.length);
    const { scale, mismatch, imbalance, ...solved } = await solveSchur(this.#operator, equation, change, {
      tolerance,
      maxIterations,
      hasGuess,
      onIteration: (iteration, estimate) => controls.onIteration?.(iteration, estimate, 1),
      surfaceScale: ({ values, slopes }) => {
        const level = Math.hypot(norm(added(values, known.mean.values)), elsewhere) / longestSide(geometry.grid);
        const terms = [condition.target, added(this.#unknown, change), added(slopes, known.mean.slopes)];
        return Math.hypot(...terms.map(norm), level);
      },
    });
    this.#unknown.set(added(this.#unknown, change));
    this.#scales = { grid: solved.norm, surface: scale };
    await this.#estimateError(equation, mismatch, change);
    // The scheme is not conservative, so even a source that balances is left with its truncation error.
    const matters = imbalance && imbalance.share > truncationOf(geometry);
    return { ...solved, norm: solved.norm / grid.sourceUnit(equation.x), imbalance: matters ? imbalance : undefined };
  }

  /** The norm is that of the residual of the base alone, and the residual is that of base and deviation. */
  async #appraise(equation: AugmentedEquation): Promise<Result> {
    const { discretisation, grid } = this.#operator;
    const none = this.#unknown.map(() => 0);
    const ofDeviation = termsOf(discretisation, none).stateFor(await grid.read(equation.x));
    const mismatch = added(equation.defect, ofDeviation.mismatch);
    const { rightSide, residual } = await grid.measure(equation);
    const joint = (onGrid: number, onSurface: Float64Array): number =>
      Math.hypot(onGrid, (norm(onSurface) / this.#scales.surface) * this.#scales.grid) / grid.sourceUnit(equation.x);
    const ofBase = joint(rightSide, equation.defect);
    const estimate = await this.#estimateError(equation, mismatch, none);
    this.#estimate = { step: estimate.step, residual: Math.max(estimate.residual, residual), norm: ofBase };
    const relativeResidual = ofBase && joint(residual, mismatch) / ofBase;
    return {
      reason: 'max-iterations',
      iterations: 0,
      norm: ofBase,
      relativeResidual,
      initialResidual: relativeResidual,
    };
  }

  /** The solver has added the estimate of δu to x, so g starts with that of δg. */
  async #improve(equation: AugmentedEquation, controls: SolveControls): Promise<Result> {
    const { step, residual, norm: ofBase } = this.#estimate;
    const solved = await solveSchur(this.#operator, equation, step, {
      tolerance: SLACK * controls.reduction!,
      maxIterations: controls.maxIterations,
      hasGuess: true,
      gridScale: residual,
      onIteration: (iteration, estimate) => controls.onIteration?.(iteration, estimate, ofBase),
      surfaceScale: ({ slopes }) => Math.hypot(norm(equation.defect), norm(step), norm(slopes)),
    });
    this.#unknown.set(added(this.#unknown, step));
    // The residuals are relative to those before the estimate was added.
    return { ...solved, initialResidual: 1 };
  }

  /** The grid has just been solved or measured, with g changed by `change`. It gives δg and ‖r − B δg‖. */
  async #estimateError(equation: AugmentedEquation, mismatch: Float64Array, change: Float64Array) {
    const { discretisation, grid, precondition } = this.#operator;
    let step: Float64Array = change.map(() => 0);
    if (discretisation.condition.dependsOnSolution) {
      const ofGrid = termsOf(discretisation, step).stateFor(await grid.readError(equation.x));
      step = precondition(added(mismatch, ofGrid.mismatch));
    }
    const { corrections } = termsOf(discretisation, added(change, step));
    const { residual } = await grid.measure({ ...equation, corrections: [...equation.corrections, corrections] });
    return { step, residual };
  }
}
