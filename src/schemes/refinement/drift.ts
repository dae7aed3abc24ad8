/**
 * Two kinds of flow hold u for an exponentially long time, and the plain levels miss their slowest mode altogether.
 *
 * Where a flow gathers, that mode is not a constant but a profile w like Boltzmann's. For v = u/w the matrix A·W is that
 * of a diffusion and a flow without divergence.
 *
 * Where a flow enters through a side that does not give u, it carries u's own value in, and only diffusion against it
 * sets that level. The equations upstream then outweigh the others by a profile y, and Y·A is again such a matrix.
 */
import { NONE } from '../../operator/band-rows.ts';
import { largestOf } from '../../problem/sample.ts';
import { equilibriumOf } from './equilibrium.ts';
import { rowSumOf, type Graph } from './graph.ts';
import type { Network } from './network.ts';
import { columnSumsOf, scaleColumns, scaleRows, transposed } from './scaling.ts';

export interface Drift {
  /** w and y, for each unknown. At least one is there. */
  readonly columns?: Float64Array;
  readonly rows?: Float64Array;
  /** Y·A·W, from which the levels are built. */
  readonly graph: Graph;
  /** By how much the profiles exceed what float32 can hold of them. A cycle may fall short of an error by as much. */
  readonly excess: number;
}

/** Of the largest flow: what quadrature and rounding may take from the sum of a row. */
const NEGLIGIBLE_GATHERING = 1e-6;
/** A profile is kept within this factor of 1, which leaves float32 room for the coefficients. */
const RANGE = 2 ** 25;
/** The plain levels do as well while y spans less than this. */
const LEAST_SPAN = 100;

function spanOf(profile: Float64Array): number {
  return largestOf(profile) / profile.reduce((least, value) => Math.min(least, value), Infinity);
}

function withinRange(profile: Float64Array): { profile: Float64Array; excess: number } {
  const span = spanOf(profile);
  const factor = Math.min(Math.sqrt(span), RANGE) / largestOf(profile);
  return {
    profile: profile.map((value) => Math.max(factor * value, 1 / RANGE)),
    excess: Math.max(1, span / RANGE ** 2),
  };
}

/**
 * w is the steady state when the walls and σ draw u towards 1, and all that flows in has that value. It is 1 for a flow
 * without divergence.
 */
function wellOf(network: Network, graph: Graph): Drift {
  const { from, to, flows, lowOrderConductances } = network.links;
  const [supplies, losses, columnSums] = [
    network.reactions.slice(),
    network.reactions.slice(),
    network.reactions.slice(),
  ];
  for (let link = 0; link < from.length; link++) {
    if (to[link] !== NONE) continue;
    const supply = Math.max(lowOrderConductances[link], -flows[link]);
    supplies[from[link]] += supply;
    losses[from[link]] += supply + flows[link];
    columnSums[from[link]] += lowOrderConductances[link] + flows[link];
  }
  const { profile, excess } = withinRange(equilibriumOf(graph, losses, supplies, network.cells.mesh.finest));
  return { columns: profile, graph: scaleColumns(graph, columnSums, profile), excess };
}

/** y solves Aᵀy = the positive sums of the columns. It is 1 if no sum is negative. */
function withTrap(network: Network, drift: Drift): Drift {
  const { graph } = drift;
  const losses = graph.rowSums.map((_, row) => Math.max(rowSumOf(graph, row), 0));
  const supplies = columnSumsOf(graph).map((sum) => Math.max(sum, 0));
  const y = equilibriumOf(transposed(graph), losses, supplies, network.cells.mesh.finest);
  if (spanOf(y) < LEAST_SPAN) return drift;
  const { profile, excess } = withinRange(y);
  return { ...drift, rows: profile, graph: scaleRows(graph, profile), excess: drift.excess * excess };
}

/** There is no result for a flow of neither kind. */
export function driftOf(network: Network, graph: Graph): Drift | undefined {
  const negligible = NEGLIGIBLE_GATHERING * largestOf(network.links.flows);
  if (negligible === 0) return undefined;
  const gathers = graph.rowSums.some((_, row) => rowSumOf(graph, row) < -negligible);
  const plain = gathers ? wellOf(network, graph) : { graph, excess: 1 };
  const drift = columnSumsOf(graph).some((sum) => sum < -negligible) ? withTrap(network, plain) : plain;
  return drift.graph === graph ? undefined : drift;
}
