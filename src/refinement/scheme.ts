/** What each kind of problem on a composite grid hands to the common solve. */
import type { Fields } from '../elliptic/run.ts';
import type { Aim } from '../elliptic/system.ts';
import type { InterfaceValues } from '../elliptic/types.ts';
import type { Materials } from '../interface/discretise-materials.ts';
import type { NetworkAssembly } from './assembly.ts';
import type { Cells } from './cells.ts';
import type { Network } from './network.ts';
import type { SideOfNode } from './results.ts';
import type { WallInflow } from './walls.ts';

export interface Scheme {
  readonly network: Network;
  readonly walls: readonly WallInflow[];
  readonly materials: Materials;
  /** The cells that are reported, each with the side of its centre. */
  readonly reported: Cells;
  /** With a surface. */
  readonly sideOf?: SideOfNode;
  readonly assembly: NetworkAssembly;
  readonly fields: Fields;
  readonly outerMethod?: Aim['outerMethod'];
  /** The cycles of the preconditioner's own solves so far, where it has such. */
  innerCycles?(): number;
  readonly warnings?: readonly string[];
  /** These two take the value of each unknown. */
  bodyFlux?(values: Float64Array, time: number): number;
  interfaceValues?(values: Float64Array, time: number): InterfaceValues;
}
