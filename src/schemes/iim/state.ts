/** The jumps, the traces and the residual of the condition on the surface, for a given unknown g and solution u. */
import { dot } from '../../geometry/surface-points.ts';
import type { SideTraces } from './conditions.ts';
import type { Discretisation } from './discretise.ts';
import type { Jumps } from './jump-fit.ts';
import type { SurfaceSource } from './source.ts';
import type { Traces } from './traces.ts';

/** What the surface needs of u. */
export interface Reading {
  /** u in the cells that the traces are fitted to. */
  readonly near: Float64Array;
  /** ∫σu over the cells of each balanced conductor. */
  readonly losses: Float64Array;
}

export interface SurfaceState {
  readonly jumps: Jumps;
  readonly jets: Float64Array;
  readonly traces: Traces;
  readonly mean: SideTraces;
  /** v − S u − E g */
  readonly mismatch: Float64Array;
}

/** The terms that g puts into the grid's equation and into the condition. */
export interface SurfaceTerms {
  /** What the right-hand sides of the irregular rows gain: −B g. */
  readonly corrections: Float64Array;
  stateFor(reading: Reading): SurfaceState;
}

/** Without a source all data are left out, so that the terms are linear in g and u. */
export function termsOf(discretisation: Discretisation, unknown: Float64Array, source?: SurfaceSource): SurfaceTerms {
  const { geometry, fit, rows, condition, balance } = discretisation;
  const { values, slopes } = condition.jumpsOf(unknown, source !== undefined);
  const jumps = { values: source?.step ? values.map((value) => value + source.step) : values, slopes };
  const jets = fit.harmonic(jumps);

  function stateFor({ near, losses }: Reading): SurfaceState {
    const traces = discretisation.traces.of(near, jets, source?.jumps);
    const mean = {
      values: unknown.map((_, point) => traces.means[4 * point]),
      slopes: unknown.map((_, point) => dot(traces.means, 4 * point + 1, geometry.points.normals, 3 * point)),
    };
    const mismatch = condition.target.map(
      (target, point) => (source ? target : 0) - condition.measure(point, mean, jumps),
    );
    balance?.impose(mismatch, losses, mean, jumps, source);
    return { jumps, jets, traces, mean, mismatch };
  }
  return { corrections: rows.corrections(jets, source?.jumps), stateFor };
}
