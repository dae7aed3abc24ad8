/** The connected parts of a network in which nothing fixes the level of u. */
import { NONE } from '../../operator/band-rows.ts';
import { unsupported } from '../../problem/check-values.ts';
import type { Network } from './network.ts';
import { DisjointSets } from './disjoint-sets.ts';

/** Of the largest flow: what quadrature and rounding may leave of a divergence that is 0. */
const NEGLIGIBLE_DIVERGENCE = 1e-6;

/** The rows at which the flow gathers, spreads or crosses a wall. A constant is no free part of u in a region with one. */
function openRowsOf({ reactions, links: { from, to, flows } }: Network): Uint8Array {
  const [divergences, crossings] = [new Float64Array(reactions.length), new Float64Array(reactions.length)];
  let largest = 0;
  flows.forEach((flow, link) => {
    largest = Math.max(largest, Math.abs(flow));
    divergences[from[link]] += flow;
    if (to[link] === NONE) crossings[from[link]] += Math.abs(flow);
    else divergences[to[link]] -= flow;
  });
  return Uint8Array.from(divergences, (divergence, row) =>
    Number(Math.abs(divergence) + crossings[row] > NEGLIGIBLE_DIVERGENCE * largest),
  );
}

/**
 * For each unknown its floating region, counted from 1, or 0; and for each region the total of its reactions. Those up to
 * `weakRowSum` for each volume of a cell do not hold a region, unless its flow is open.
 */
export function floatingRegionsOf(network: Network, weakRowSum = 0): { labels: Uint32Array; totals: Float64Array } {
  const { from, to, conductances, flows, shares } = network.links;
  const size = network.reactions.length;
  const sets = new DisjointSets(size);
  const [reactions, held] = [network.reactions.slice(), new Uint8Array(size)];
  for (let link = 0; link < from.length; link++) {
    if (to[link] !== NONE) sets.join(from[link], to[link]);
    else reactions[from[link]] += conductances[link] + (shares[link] > 0 && flows[link] > 0 ? flows[link] : 0);
  }
  const [drawn, open] = [new Float64Array(size), new Uint8Array(size)];
  const openRows = openRowsOf(network);
  for (let row = 0; row < size; row++) {
    const root = sets.rootOf(row);
    drawn[root] += reactions[row];
    open[root] |= openRows[row];
    if (Math.abs(reactions[row]) > weakRowSum * Math.max(network.volumes[row], 1)) held[root] = 1;
  }

  const labels = new Uint32Array(size);
  const totals: number[] = [];
  for (let row = 0; row < size; row++) {
    const root = sets.rootOf(row);
    if (held[root] || (open[root] && drawn[root] > 0)) continue;
    if (open[root]) {
      const feature = 'a flow that has a divergence or crosses a wall in a region where nothing fixes the level of u';
      throw unsupported('velocity', feature, 'Give the region a Dirichlet or Robin side, a positive sigma, or "time".');
    }
    labels[row] = root === row ? totals.push(drawn[root]) : labels[root];
  }
  return { labels, totals: Float64Array.from(totals) };
}
