/** What a solve has to tell its caller. */
import { RESOLUTION } from '../krylov/iterate.ts';
import { isAccurate, LEAST_RANGE, relativeError, type Estimate } from '../krylov/verdict.ts';
import type { Solved } from '../operator/system.ts';

export const guessWarning = 'The guess is many orders of magnitude above the solution, so the solve started from 0.';

/** An imbalance within the tolerance is rounding, and goes unmentioned. */
export function imbalanceWarnings(imbalance: Solved['imbalance'], sourceExponent: number, tolerance: number): string[] {
  if (!imbalance || imbalance.share <= tolerance) return [];
  const mean = (imbalance.largestMean * 2 ** sourceExponent).toPrecision(3);
  const removed =
    imbalance.regions === 1
      ? `Its mean, ${mean}, was`
      : `Its means over ${imbalance.regions} such regions, up to ${mean}, were`;
  return [
    'The source does not balance the boundary fluxes where nothing fixes the level of u. ' +
      `${removed} removed: ${imbalance.share.toPrecision(2)} of its norm.`,
  ];
}

/** An answer that has converged is told of no error below this share, however tight its tolerance. */
const LEAST_TOLERANCE = 1e-7;

/** What the arithmetic has cost an answer that has converged. `range` is that of u, or its change in a run in time. */
export function accuracyWarnings(
  { range, largest, fluxes }: { range: number; largest: number; fluxes?: Estimate },
  tolerance: number,
  subject = 'u',
): string[] {
  const warnings = [];
  const matters = (estimate: Estimate): boolean => !isAccurate(estimate, Math.max(tolerance, LEAST_TOLERANCE));
  const error = RESOLUTION * largest;
  if (range > LEAST_RANGE * largest && matters({ error, scale: range })) {
    const [variation, level, grain] = [range, largest, error].map((size) => size.toPrecision(2));
    warnings.push(
      `${subject} varies by ${variation} on a level of ${level}, and is rounded to ${grain}. Take the level out of the data.`,
    );
  }
  if (fluxes && matters(fluxes)) {
    warnings.push(
      `The fluxes may be off by ${relativeError(fluxes).toPrecision(2)} of the largest. Raise solver.maxIterations, or lower the contrast.`,
    );
  }
  return warnings;
}
