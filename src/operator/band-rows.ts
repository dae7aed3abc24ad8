/**
 * The few rows of a matrix that its box stencil cannot express, as a network of links. A method that has such rows
 * builds them on the host, and the engine applies them and derives its preconditioner from them.
 *
 * Unknowns are numbered like the cells, x fastest, and extra unknown e is number cellCount + e. Like a row of the box,
 * a band row is a balance of fluxes divided by the volume of a whole cell, so a plain face has the conductance β/h²:
 *
 *     (A x)ᵢ = reactionᵢ·xᵢ + Σ flux of the links from i − Σ flux of the links to i
 *     flux = conductance·(probe at `from` − probe at `to`) + flow·(x + θ·(probe − x)) at the upstream end
 */
import type { Refinement } from '../multigrid/refined-levels.ts';
import type { Outlets } from './outlets.ts';

export { WITHIN_CELL } from '../multigrid/graph.ts';
export { NONE } from '../multigrid/groups.ts';

/**
 * A probe interpolates near an unknown i: its value is xᵢ + Σ weight·(xⱼ − xᵢ), which is exact on constants however the
 * weights are rounded. The terms of probe p are those from `starts[p]` up to `starts[p + 1]`.
 */
export interface Probes {
  /** The i of each probe. */
  readonly anchors: Uint32Array;
  readonly starts: Uint32Array;
  readonly unknowns: Uint32Array;
  readonly weights: Float32Array;
}

/** The two ends of a link lie in one cell, or in two that share a face. One entry for each link. */
export interface Links {
  /** Each link counts in the row of its `from` alone. Such a matrix needs a preconditioner of its own. */
  readonly oneWay?: boolean;
  readonly from: Uint32Array;
  /** NONE for a link to a given value, which counts as 0 here and belongs to the right-hand side. */
  readonly to: Uint32Array;
  /** 2·axis + end of the face of `from`'s cell that the link crosses, a wall's too; or WITHIN_CELL. */
  readonly directions: Uint8Array;
  /** 1 for a link between two refined cells that crosses no face of the box. */
  readonly inner?: Uint8Array;
  /** The probe that gives the value at each end, anchored there; or NONE for the unknown itself. */
  readonly fromProbes: Uint32Array;
  readonly toProbes: Uint32Array;
  readonly conductances: Float64Array;
  /**
   * Not negative. With these and no probes the matrix is an M-matrix, on which multigrid works. Between two unknowns they
   * are those of diffusion alone, which multigrid fits to the flow itself.
   */
  readonly lowOrderConductances: Float64Array;
  /** From `from` to `to`. On a link to NONE, `from` counts as upstream whichever way it runs. */
  readonly flows?: Float64Array;
  /** θ, by default 0. */
  readonly flowProbeShares?: Float64Array;
  /**
   * On a link to a side of the box, the share of its resistance that lies in the cell, and so grows on coarser levels. It is 1
   * for a given u, which is the default.
   */
  readonly wallShares?: Float32Array;
}

/**
 * A band row replaces the cell's whole row, with its σ, its walls and its flows. All unknowns of a cell are band, or none is.
 * A link between a band unknown and an ordinary cell must be the
 * face that the box has there: the harmonic mean of the two cells' β, from the cell's own unknown, with no probe.
 */
export interface BandRows {
  /** The cell of each extra unknown. That cell's own unknown is open and band. */
  readonly extraCells: Uint32Array;
  /** In increasing order. It ends with all the extra ones. */
  readonly unknowns: Uint32Array;
  /** For each of `unknowns`, its share of its cell's volume. */
  readonly volumes: Float64Array;
  /** For each of `unknowns`, σ times that share. */
  readonly reactions: Float64Array;
  readonly links: Links;
  readonly probes: Probes;
  /** Present if extra unknowns are the finer cells of a refined grid. */
  readonly refinement?: Refinement;
  /** The links to NONE again, with the data that they lead to. Each such link has the conductance weight·a. */
  readonly outlets?: readonly Outlets[];
}
