/**
 * Where a flow gathers, the slowest mode is not a constant but a profile w like Boltzmann's, which constant
 * prolongation cannot represent. For v = u/w the matrix A·W is that of a diffusion and a flow without divergence, so the
 * levels are built from it.
 */
import { NONE } from '../elliptic/special-rows.ts';
import { largestOf } from '../problem/sample.ts';
import { equilibriumOf } from './equilibrium.ts';
import { sinkOf, type Graph } from './graph.ts';
import type { Network } from './network.ts';
import { scaleColumns } from './scaling.ts';

export interface Drift {
  /** w, for each unknown. */
  readonly profile: Float64Array;
  /** A·W */
  readonly graph: Graph;
}

/** Of the largest flow: what quadrature and rounding may take from the sum of a row. */
const NEGLIGIBLE_GATHERING = 1e-6;
/** w is kept within this factor of 1, which leaves float32 room for the coefficients. */
const RANGE = 2 ** 25;

/** The flow gathers where its divergence is negative, and neither σ nor a wall makes up for it. */
function gathers({ links }: Network, graph: Graph): boolean {
  const negligible = NEGLIGIBLE_GATHERING * largestOf(links.flows);
  return negligible > 0 && graph.sinks.some((_, row) => sinkOf(graph, row) < -negligible);
}

/**
 * w is the steady state when the walls and σ draw u towards 1, and all that flows in has that value. It is 1 for a flow
 * without divergence. There is no result unless the flow gathers.
 */
export function driftOf(network: Network, graph: Graph): Drift | undefined {
  if (!gathers(network, graph)) return undefined;
  const { from, to, flows, lowOrderConductances } = network.links;
  const [supplies, losses, columnSums] = [network.sinks.slice(), network.sinks.slice(), network.sinks.slice()];
  for (let link = 0; link < from.length; link++) {
    if (to[link] !== NONE) continue;
    const supply = Math.max(lowOrderConductances[link], -flows[link]);
    supplies[from[link]] += supply;
    losses[from[link]] += supply + flows[link];
    columnSums[from[link]] += lowOrderConductances[link] + flows[link];
  }
  const w = equilibriumOf(graph, losses, supplies, network.cells.mesh.finest);
  const factor = RANGE / largestOf(w);
  const profile = w.map((value) => Math.max(factor * value, 1 / RANGE));
  return { profile, graph: scaleColumns(graph, columnSums, profile) };
}
