/**
 * Iterative refinement (Wilkinson 1963), for an answer that its first solve has not made right. Each pass solves for the
 * defect of the answer so far, so its tolerance is relative to what is still wrong, and not to ‖f‖.
 */
import { RESOLUTION, type Outcome } from './iterate.ts';
import {
  ERROR_PER_TOLERANCE,
  isAccurate,
  relativeError,
  type Estimate,
  type StopReason,
  type Target,
  type Verdict,
} from './verdict.ts';

export interface Appraisal {
  /** The relative residual of the answer as the caller will get it, and of the answer before that rounding. */
  readonly residual: number;
  readonly unroundedResidual: number;
  readonly solution: Estimate;
  /** The error is below the last bit of the answer. */
  readonly isExact?: boolean;
  /** They are refined too, but have no say in the verdict. */
  readonly fluxes?: Estimate;
}

export interface Pass {
  /** The share to which the residual is to fall. */
  readonly reduction: number;
  readonly maxIterations: number;
  /** The error of the solution is still too large, and not only its residual or its fluxes. */
  readonly isForError: boolean;
  /** Counted within the pass, with the residual over the whole problem's ‖f‖. */
  readonly onIteration: (iteration: number, estimate: number) => void;
}

export interface Refinable<Found extends Appraisal> {
  appraise(): Promise<Found>;
  /** It follows an appraisal. */
  improve(pass: Pass): Promise<Pick<Outcome, 'reason' | 'iterations'>>;
}

/** When a solve is to stop, and whom it tells of each iteration. */
export interface Controls extends Target {
  readonly maxIterations: number;
  readonly onIteration: Pass['onIteration'];
}

/** The largest relative error of an answer that is delivered at the floor of the arithmetic. */
const ERROR_AT_ROUNDING = 1e-8;
/** A pass aims this much lower than it must, within the bounds. */
const MARGIN = 0.1;
const DEEPEST_REDUCTION = 1e-9;
/** Until rounding is known not to be the cause of a residual, a pass does no more than this for it. */
const DEEPEST_FOR_RESIDUAL = 1e-3;
/** So many passes in a row that halve nothing which is too large are stagnation. */
const IDLE_PASSES = 3;

/** Rounding the answer makes up most of its residual. */
function isAtFloor({ residual, unroundedResidual, isExact = false }: Appraisal, tolerance: number): boolean {
  return residual > tolerance && (isExact || unroundedResidual <= residual / 4);
}

/** Each measure of the answer, and the share to which it must fall. */
function needsOf(found: Appraisal, { tolerance, acceptsRounding }: Target): { size: number; share: number }[] {
  const { residual, unroundedResidual, solution, fluxes = { error: 0, scale: 0 } } = found;
  const atFloor = isAtFloor(found, tolerance);
  const usual = ERROR_PER_TOLERANCE * tolerance;
  const allowed = !atFloor ? usual : acceptsRounding ? ERROR_AT_ROUNDING : Math.max(usual, RESOLUTION);
  return [
    { size: solution.error, share: allowed / relativeError(solution) },
    { size: fluxes.error, share: usual / relativeError(fluxes) },
    { size: unroundedResidual, share: atFloor ? 1 : Math.max(tolerance / residual, DEEPEST_FOR_RESIDUAL) },
  ];
}

/** Passes that gain nothing more on an answer that is right have met the floor too. */
function successOf(found: Appraisal, { tolerance, acceptsRounding }: Target, isIdle = false): StopReason | undefined {
  if (found.residual <= tolerance) return isAccurate(found.solution, tolerance) ? 'tolerance' : undefined;
  const isRight = relativeError(found.solution) <= ERROR_AT_ROUNDING;
  return acceptsRounding && isRight && (isIdle || isAtFloor(found, tolerance)) ? 'rounding' : undefined;
}

/** `iterations` have been spent already, and count towards the limit. */
export async function refine<Found extends Appraisal>(
  answer: Refinable<Found>,
  controls: Controls,
  iterations: number,
): Promise<{ verdict: Verdict; found: Found }> {
  const { maxIterations } = controls;
  const least: number[] = [];
  let idle = 0;
  let hasDiverged = false;
  for (;;) {
    const found = await answer.appraise();
    const needs = needsOf(found, controls);
    const share = Math.min(...needs.map((need) => need.share));
    const gains = needs.some(({ size, share }, index) => share < 1 && !(size > least[index] / 2));
    needs.forEach(({ size }, index) => (least[index] = Math.min(least[index] ?? size, size)));
    idle = gains ? 0 : idle + 1;

    const isBroken = !Number.isFinite(found.residual + found.solution.error);
    const isSpent = iterations >= maxIterations;
    // An answer that is right, with its fluxes, is given one pass less to meet the residual.
    const isRight = needs[1].share >= 1 && successOf(found, controls, true) !== undefined;
    const isIdle = idle >= IDLE_PASSES - Number(isRight);
    if (share >= 1 || isBroken || isSpent || isIdle) {
      const failure = isBroken || hasDiverged ? 'diverged' : isSpent && share < 1 ? 'max-iterations' : 'stagnated';
      const reason = successOf(found, controls, isIdle) ?? failure;
      const errorEstimate = relativeError(found.solution);
      return { verdict: { reason, iterations, relativeResidual: found.residual, errorEstimate }, found };
    }

    const spent = iterations;
    const pass = await answer.improve({
      reduction: Math.max(MARGIN * share, DEEPEST_REDUCTION),
      maxIterations: maxIterations - spent,
      isForError: needs[0].share < 1,
      onIteration: (iteration, estimate) => controls.onIteration(spent + iteration, estimate),
    });
    iterations += pass.iterations;
    hasDiverged = pass.reason === 'diverged';
  }
}
