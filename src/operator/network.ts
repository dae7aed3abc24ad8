/** Rows of a matrix on the host, with no probes: what the graphs of multigrid are made from. */
import { WITHIN_CELL, type Graph } from '../multigrid/graph.ts';
import { NONE, type BandRows, type Links } from './band-rows.ts';

/** As in band-rows.ts, in the units of the GPU's matrix. `reactions` has an entry for every unknown. */
export interface Network extends Pick<Links, 'from' | 'to' | 'directions' | 'conductances' | 'flows' | 'wallShares'> {
  readonly reactions: Float64Array;
}

/** No conductance is less than this share of its flow, so that float32 does not take its link for closed. */
export const LEAST_DIFFUSION = 1e-30;

/** The low-order form of a band. `shift` is added to σ, and the whole is multiplied by `scale`. */
export function networkOf({ links, ...band }: BandRows, cellCount: number, shift: number, scale: number): Network {
  const reactions = new Float64Array(cellCount + band.extraCells.length);
  band.unknowns.forEach(
    (unknown, row) => (reactions[unknown] = scale * (band.reactions[row] + shift * band.volumes[row])),
  );
  const conductances = links.lowOrderConductances.map((conductance) => scale * conductance);
  return { ...links, reactions, conductances, flows: links.flows?.map((flow) => scale * flow) };
}

/** For each unknown, what flows out of it. */
export function divergenceOf({ reactions, from, to, flows }: Network): Float64Array {
  const sums = new Float64Array(reactions.length);
  flows?.forEach((flow, link) => {
    sums[from[link]] += flow;
    if (to[link] !== NONE) sums[to[link]] -= flow;
  });
  return sums;
}

/** A divergence up to `negligible` is the error of quadrature, and is left out of the row sums. */
export function graphOf(network: Network, negligible: number): Graph {
  const { from, to, directions, flows, wallShares } = network;
  const rowSums = network.reactions.slice();
  const conductances = network.conductances.map((conductance, link) => {
    const flow = flows?.[link] ?? 0;
    if (to[link] !== NONE) return Math.max(conductance, LEAST_DIFFUSION * Math.abs(flow));
    const diffusive = directions[link] === WITHIN_CELL ? 0 : Math.max(conductance + Math.min(flow, 0), 0);
    const wall = diffusive * (wallShares?.[link] ?? 1);
    rowSums[from[link]] += conductance - wall;
    return wall;
  });
  if (flows) divergenceOf(network).forEach((sum, unknown) => Math.abs(sum) > negligible && (rowSums[unknown] += sum));
  return {
    rowSums,
    from,
    to,
    directions,
    conductances,
    flows: flows?.map((flow, link) => (to[link] === NONE ? 0 : flow)),
  };
}
