/** What a solve has to tell its caller. */
import type { Solved } from './system.ts';

export const guessWarning = 'The guess is many orders of magnitude above the solution, so the solve started from 0.';

/** An imbalance within the tolerance is rounding, and goes unmentioned. */
export function imbalanceWarnings(
  imbalance: Solved['imbalance'],
  regionCount: number | undefined,
  sourceExponent: number,
  tolerance: number,
): string[] {
  if (!imbalance || imbalance.share <= tolerance) return [];
  const mean = (imbalance.largestMean * 2 ** sourceExponent).toPrecision(3);
  const removed =
    regionCount === 1 ? `Its mean, ${mean}, was` : `Its means over ${regionCount} such regions, up to ${mean}, were`;
  return [
    'The source does not balance the boundary fluxes where nothing fixes the level of u. ' +
      `${removed} removed: ${imbalance.share.toPrecision(2)} of its norm.`,
  ];
}

export function stoppedWarning(step: number, time: number): string {
  return `The run stopped in step ${step}, whose solve did not converge. The values are those at t = ${Number(time.toPrecision(6))}.`;
}
