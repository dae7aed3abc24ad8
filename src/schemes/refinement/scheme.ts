/** What each kind of problem on a composite grid hands to the common solve. */
import type { Fields } from '../../solve/discrete-problem.ts';
import type { DataTime } from '../../operator/solution.ts';
import type { SolveControls } from '../../operator/system.ts';
import type { InterfaceValues } from '../../solve/types.ts';
import type { Materials } from '../cut-cell/materials.ts';
import type { NetworkAssembly } from './assembly.ts';
import type { Cells } from './cells.ts';
import type { Network } from './network.ts';
import type { SideOfNode } from './results.ts';

/** A part of a solution, with the value of each unknown. */
export interface PartValues {
  readonly values: Float64Array;
  readonly time: DataTime;
}

/** What leaves each of some unknowns through one side of the box. */
export interface WallOutflows {
  readonly direction: number;
  readonly unknowns: Uint32Array;
  readonly outflows: Float64Array;
}

export interface Scheme {
  readonly network: Network;
  wallOutflows(part: PartValues): WallOutflows[];
  readonly materials: Materials;
  /** The cells that are reported, each with the side of its centre. */
  readonly reported: Cells;
  /** With a surface. */
  readonly sideOf?: SideOfNode;
  readonly assembly: NetworkAssembly;
  readonly fields: Pick<Fields, 'source' | 'solution'>;
  /** Takes from the rows what leaves through the walls and a body: for these values, or for u = 0. */
  addOutletTerms(terms: Float64Array, time: number, values?: Float64Array): void;
  readonly outerMethod?: SolveControls['outerMethod'];
  /** The cycles of the preconditioner's own solves so far, where it has such. */
  innerCycles?(): number;
  readonly warnings?: readonly string[];
  bodyFluxes?(part: PartValues): Float64Array[];
  interfaceValues?(parts: readonly PartValues[]): InterfaceValues;
}
