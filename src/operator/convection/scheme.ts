/**
 * Exponential fitting (Allen and Southwell; Il'in; Scharfetter and Gummel). Between two points with a diffusive
 * conductance D and a flow F from the first to the second, the flux of the exact one-dimensional solution is
 *
 *     F·u(upstream) + D·B(|F|/D)·(u₁ − u₂),    B(P) = P/(eᴾ − 1).
 *
 * No weight is negative, so the scheme is monotone. It tends to central differences as P → 0, and to upwinding as P → ∞.
 */

/** D·B(|F|/D): what is left of a conductance once the flow is upwinded. */
export function fittedConductance(conductance: number, flow: number): number {
  const peclet = Math.abs(flow) / conductance;
  return peclet > 1e-300 ? Math.abs(flow) / Math.expm1(peclet) : conductance;
}

export interface WallFlux {
  /** The flux out is F·u + weight·(a·u − g), with u that of the cell. */
  readonly weight: number;
  /** The half cell's share of the resistance between the cell's centre and the given value. */
  readonly share: number;
}

/** Upstream, a given slope would be continued exponentially. It is continued for no more than this many half cells. */
const LONGEST_REACH = 2;

/** For a·u + b·∂u/∂n = g at `distance` from the centre of a cell, across the `conductance` of that distance. `outflow` is F. */
export function wallFlux(conductance: number, outflow: number, distance: number, a: number, b: number): WallFlux {
  const fitted = fittedConductance(conductance, outflow);
  // On the fitted profile, u at the wall is u + reach·∂u/∂n.
  const reach = distance * Math.min(conductance / (fitted + Math.max(outflow, 0)), LONGEST_REACH);
  const resistance = a + b / reach;
  return { weight: (fitted + Math.max(-outflow, 0)) / resistance, share: a / resistance };
}
