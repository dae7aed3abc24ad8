/**
 * Drives a method to a tolerance by defect correction. The method's own residual drifts from the true one by the
 * rounding of its vectors, so the true one is recomputed before the drift matters, and always before stopping.
 */
import type { Method } from './system.ts';

/** All norms here are relative to that of the right-hand side. */
export interface Goal {
  readonly rightSideNorm: number;
  readonly tolerance: number;
  readonly maxIterations: number;
  /** Of the starting guess, whose residual vector the method already holds. */
  readonly initialResidual: number;
  /** Refills the method's residual vector from the solution, and resolves to its absolute norm. */
  readonly recompute: () => Promise<number>;
  /** The same without the norm, which saves a readback the first time that the residual has to be refilled. */
  readonly refill?: () => void;
  /** The method's own residual is as good as a recomputed one: it works in float64. */
  readonly exactRecurrence?: boolean;
  /** It contracts at one rate, however slow. Any other method has stalled once it all but stands still. */
  readonly isStationary?: boolean;
  /** The caller has another method to try, so this one is not started afresh when it stalls. */
  readonly yields?: boolean;
  readonly onIteration?: (iteration: number, estimate: number) => void;
}

export interface Outcome {
  /** `stagnated` means that the arithmetic cannot reach the tolerance. */
  readonly reason: 'tolerance' | 'max-iterations' | 'stagnated' | 'diverged';
  readonly iterations: number;
  readonly relativeResidual: number;
  /** From a nested iteration, whose own steps do not tell it: what `amplificationOf` is to give. */
  readonly amplification?: number;
}

/** A float32 recurrence is good until it has fallen to this share of its largest value… */
const TRUSTED_FALL = 1e-4;
/** …and is given this much more if the tolerance is that near. */
const FINAL_FALL = 1e-5;
/** A recomputed residual cannot vouch for less than this: solution and source are held to about 48 bits. */
export const RESOLUTION = 2 ** -48;
/** So many rises in a row, to above the start, are divergence. The residual of CG does rise now and then. */
const RISES_TO_DIVERGE = 10;
/** So many recomputed residuals that neither halve the best one nor bear out the estimate are stagnation. */
const STRIKES_TO_STAGNATE = 2;
/** After so many iterations that do not take the estimate down to this share, the method starts afresh. That too is a strike. */
const PATIENCE = 20;
const LEAST_GAIN = 0.7;
const PATIENCE_TO_YIELD = 8;

/** A relative residual as it is reported: no less than the arithmetic can vouch for, unless it is exactly 0. */
export function resolved(residual: number): number {
  return residual && Math.max(residual, RESOLUTION);
}

export async function iterate(method: Method, goal: Goal): Promise<Outcome> {
  const { rightSideNorm, tolerance, maxIterations } = goal;
  const start = Math.max(goal.initialResidual, RESOLUTION);
  let [residual, best, peak, previous] = [start, start, start, start];
  let [iterations, rises, strikes] = [0, 0, 0];
  let { refill } = goal;
  const patience = goal.yields ? PATIENCE_TO_YIELD : PATIENCE;
  const stop = (reason: Outcome['reason']): Outcome => ({ reason, iterations, relativeResidual: residual });

  method.restart();
  for (;;) {
    if (residual <= tolerance) return stop('tolerance');
    if (!Number.isFinite(residual) || (rises >= RISES_TO_DIVERGE && residual > start)) return stop('diverged');
    if (strikes >= STRIKES_TO_STAGNATE || residual <= RESOLUTION) return stop('stagnated');
    if (iterations >= maxIterations) return stop('max-iterations');

    let [least, idle] = [residual, 0];
    let estimate: number;
    let goesOn: boolean;
    do {
      estimate = (await method.step()) / rightSideNorm;
      iterations++;
      goal.onIteration?.(iterations, estimate);
      rises = estimate > previous ? rises + 1 : 0;
      [least, idle] = estimate < (goal.isStationary ? 1 : LEAST_GAIN) * least ? [estimate, 0] : [least, idle + 1];
      [previous, peak] = [estimate, Math.max(peak, estimate)];
      const trusted = goal.exactRecurrence || estimate > TRUSTED_FALL * peak || tolerance >= FINAL_FALL * peak;
      const healthy = estimate < Infinity && rises < RISES_TO_DIVERGE && idle < patience;
      goesOn = estimate > Math.max(tolerance, RESOLUTION) && healthy && (trusted || refill !== undefined);
      if (goesOn && !trusted) {
        await method.settle();
        refill?.();
        [refill, peak] = [undefined, estimate];
      }
    } while (goesOn && iterations < maxIterations);

    await method.settle();
    residual = Math.max((await goal.recompute()) / rightSideNorm, RESOLUTION);
    strikes = residual < best / 2 ? 0 : strikes + Number(residual > 2 * estimate || idle >= patience);
    if (idle >= patience) {
      method.restart();
      if (goal.yields) strikes = STRIKES_TO_STAGNATE;
    }
    best = Math.min(best, residual);
    peak = previous = residual;
  }
}
