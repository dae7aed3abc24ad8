/**
 * When an answer is right. A residual is small beside ‖f‖ long before that, if a wall, a penalty or an offset makes up
 * ‖f‖. So a solve is also judged by an estimate of its error, which does not depend on how the rows are scaled.
 */
import type { Outcome } from './iterate.ts';

/**
 * Why a solve stopped. `rounding` and `stagnated` both mean that the arithmetic cannot reach the tolerance. With
 * `rounding` the user stated none, and the answer is right all the same.
 */
export type StopReason = 'tolerance' | 'rounding' | 'max-iterations' | 'stagnated' | 'diverged';

/** The error, over its scale, may be this many times the tolerance. */
export const ERROR_PER_TOLERANCE = 100;
/** Of the largest value: a range or a change below this is the rounding of a constant. */
export const LEAST_RANGE = 2 ** -46;

export interface Target {
  readonly tolerance: number;
  /** The user has stated no tolerance. */
  readonly acceptsRounding?: boolean;
}

/** An estimated error, and what it is measured against. */
export interface Estimate {
  readonly error: number;
  readonly scale: number;
}

export interface Verdict {
  readonly reason: StopReason;
  readonly iterations: number;
  readonly relativeResidual: number;
  readonly errorEstimate: number;
}

export function isConverged(reason: StopReason): boolean {
  return reason === 'tolerance' || reason === 'rounding';
}

/** Infinity for an estimate that is not a number. */
export function relativeError({ error, scale }: Estimate): number {
  const relative = error === 0 ? 0 : error / scale;
  return relative >= 0 ? relative : Infinity;
}

export function isAccurate(estimate: Estimate, tolerance: number): boolean {
  return relativeError(estimate) <= ERROR_PER_TOLERANCE * tolerance;
}

/** What an error in u is measured against: its range, or its size if it is a constant. */
export function scaleOf({ range, largest }: { range: number; largest: number }): number {
  return range > LEAST_RANGE * largest ? range : largest;
}

/** A slower contraction than this comes from the floor of the arithmetic, and says nothing of the preconditioner. */
const SLOWEST_CONTRACTION = 0.7;

/**
 * By how much M⁻¹r may fall short of the error A⁻¹r, by what a solve has shown. A Krylov method that contracts by ρ has
 * met eigenvalues of M⁻¹A down to about (1 − ρ)².
 */
export function amplificationOf(solved: Outcome & { readonly initialResidual: number }): number | undefined {
  if (solved.amplification || solved.iterations === 0) return solved.amplification;
  const contraction = (solved.relativeResidual / solved.initialResidual) ** (1 / solved.iterations);
  return (1 - (contraction < SLOWEST_CONTRACTION ? contraction : SLOWEST_CONTRACTION)) ** -2;
}
