/** The connected parts of a network in which nothing fixes the level of u. */
import { NONE } from '../elliptic/special-rows.ts';
import { unsupported } from '../problem/check-values.ts';
import type { Network } from './network.ts';
import { Pieces } from './pieces.ts';

/** Of the largest flow: what quadrature and rounding may leave of a divergence that is 0. */
const NEGLIGIBLE_DIVERGENCE = 1e-6;

/** A constant is the free part of u only if the flow neither gathers in such a region nor crosses its walls. */
function refuseOpenFlow({ links: { from, to, flows } }: Network, labels: Uint32Array): void {
  const [divergences, crossings] = [new Float64Array(labels.length), new Float64Array(labels.length)];
  let largest = 0;
  flows.forEach((flow, link) => {
    largest = Math.max(largest, Math.abs(flow));
    divergences[from[link]] += flow;
    if (to[link] === NONE) crossings[from[link]] += Math.abs(flow);
    else divergences[to[link]] -= flow;
  });
  const isOpen = (label: number, row: number): boolean =>
    label !== 0 && Math.abs(divergences[row]) + crossings[row] > NEGLIGIBLE_DIVERGENCE * largest;
  if (!labels.some(isOpen)) return;
  const feature = 'a flow that has a divergence or crosses a wall in a region where nothing fixes the level of u';
  throw unsupported('velocity', feature, 'Give the region a Dirichlet or Robin side, a positive sigma, or "time".');
}

/** For each unknown its floating region, counted from 1, or 0. */
export function floatingRegionsOf(network: Network): { labels: Uint32Array; count: number } {
  const { from, to, conductances, flows } = network.links;
  const size = network.sinks.length;
  const pieces = new Pieces(size);
  for (let link = 0; link < from.length; link++) if (to[link] !== NONE) pieces.join(from[link], to[link]);
  const held = new Uint8Array(size);
  for (let row = 0; row < size; row++) if (network.sinks[row] !== 0) held[pieces.rootOf(row)] = 1;
  for (let link = 0; link < from.length; link++) {
    const isOutlet = network.links.shares[link] > 0 && flows[link] > 0;
    if (to[link] === NONE && (conductances[link] > 0 || isOutlet)) held[pieces.rootOf(from[link])] = 1;
  }

  const labels = new Uint32Array(size);
  let count = 0;
  for (let row = 0; row < size; row++) {
    const root = pieces.rootOf(row);
    if (!held[root]) labels[row] = root === row ? ++count : labels[root];
  }
  if (count > 0) refuseOpenFlow(network, labels);
  return { labels, count };
}
