/** The low-order matrix of a network by rows, with the geometry that coarsening needs. It is an M-matrix. */
import { NONE, WITHIN_CELL } from '../../operator/band-rows.ts';
import type { Network } from './network.ts';

/** (A x)ᵢ = (rowSumᵢ + wallsᵢ)·xᵢ + Σ (conductance + inflow)·(xᵢ − xⱼ). If i lists j, then j lists i. */
export interface Graph {
  readonly count: number;
  /** Row i has the entries from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Uint32Array;
  readonly columns: Uint32Array;
  readonly conductances: Float64Array;
  readonly inflows: Float64Array;
  /** The axis that an entry runs along, or NO_AXIS. */
  readonly axes: Uint8Array;
  /** σ, the divergence of the flow, and all else that does not depend on the size of the cell. */
  readonly rowSums: Float64Array;
  /** At 3·i + axis, the conductance to the walls. */
  readonly walls: Float64Array;
  /** At 3·i + axis, the corners of the box round an unknown, in finest cells. */
  readonly low: Float32Array;
  readonly high: Float32Array;
  /** The colour that a chequerboard of cells of its size would give each unknown. */
  readonly parities: Uint8Array;
  /** The floating region of each unknown, counted from 1, or 0. */
  readonly regions: Uint32Array;
}

export const NO_AXIS = WITHIN_CELL >> 1;

/** Turns counts, each stored one place on, into the starts of their runs. */
export function accumulate(starts: Uint32Array): void {
  for (let index = 1; index < starts.length; index++) starts[index] += starts[index - 1];
}

export function rowSumOf({ rowSums, walls }: Graph, row: number): number {
  return rowSums[row] + walls[3 * row] + walls[3 * row + 1] + walls[3 * row + 2];
}

export function diagonalOf(graph: Graph, row: number): number {
  const { starts, conductances, inflows } = graph;
  let sum = rowSumOf(graph, row);
  for (let entry = starts[row]; entry < starts[row + 1]; entry++) sum += conductances[entry] + inflows[entry];
  return sum;
}

function boxesOf({ cells: { mesh, nodes } }: Network): Pick<Graph, 'low' | 'high' | 'parities'> {
  const [low, high] = [new Float32Array(3 * nodes.length), new Float32Array(3 * nodes.length)];
  const parities = new Uint8Array(nodes.length);
  for (let row = 0; row < nodes.length; row++) {
    const width = mesh.widths[mesh.depths[nodes[row]]];
    for (let axis = 0; axis < 3; axis++) {
      const place = mesh.places[3 * nodes[row] + axis];
      low[3 * row + axis] = place * width[axis];
      high[3 * row + axis] = (place + 1) * width[axis];
      parities[row] ^= place & 1;
    }
  }
  return { low, high, parities };
}

/** `entryLinks` has the link of each entry. */
export function graphOf(network: Network, regions: Uint32Array): { graph: Graph; entryLinks: Uint32Array } {
  const { from, to, directions, lowOrderConductances, flows, shares } = network.links;
  const count = network.reactions.length;
  const starts = new Uint32Array(count + 1);
  for (let link = 0; link < from.length; link++) {
    if (to[link] === NONE || to[link] === from[link]) continue;
    starts[from[link] + 1]++;
    starts[to[link] + 1]++;
  }
  accumulate(starts);
  const size = starts[count];
  const [columns, entryLinks, axes] = [new Uint32Array(size), new Uint32Array(size), new Uint8Array(size)];
  const [conductances, inflows] = [new Float64Array(size), new Float64Array(size)];
  const [rowSums, walls, next] = [network.reactions.slice(), new Float64Array(3 * count), starts.slice()];

  const lost = new Float64Array(count);
  const addEntry = (link: number, row: number, column: number, outflow: number): void => {
    const entry = next[row]++;
    columns[entry] = column;
    entryLinks[entry] = link;
    axes[entry] = directions[link] >> 1;
    conductances[entry] = lowOrderConductances[link];
    inflows[entry] = Math.max(-outflow, 0);
    // Neumaier's sum (1974): the rounding of a fast flow's divergence could outweigh a weak σ.
    const [before, after] = [rowSums[row], rowSums[row] + outflow];
    lost[row] += Math.abs(before) > Math.abs(outflow) ? before - after + outflow : outflow - after + before;
    rowSums[row] = after;
  };
  for (let link = 0; link < from.length; link++) {
    // On a periodic axis of one cell, what leaves a cell comes straight back.
    if (to[link] === from[link]) continue;
    if (to[link] !== NONE) {
      addEntry(link, from[link], to[link], flows[link]);
      addEntry(link, to[link], from[link], -flows[link]);
      continue;
    }
    const conductance = lowOrderConductances[link];
    const diffusive = Math.max(0, conductance + Math.min(flows[link], 0));
    const wall = directions[link] === WITHIN_CELL ? 0 : shares[link] * diffusive;
    if (wall > 0) walls[3 * from[link] + (directions[link] >> 1)] += wall;
    rowSums[from[link]] += conductance + flows[link] - wall;
  }
  lost.forEach((rounding, row) => (rowSums[row] += rounding));
  const graph = { count, starts, columns, conductances, inflows, axes, rowSums, walls, regions, ...boxesOf(network) };
  return { graph, entryLinks };
}
