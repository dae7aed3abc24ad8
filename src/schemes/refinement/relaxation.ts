/** In what order the rows of a graph are relaxed, and how far. */
import { CARRIED, colourAfterInflows, forEachDownstream, inflowShare } from '../convection/downstream.ts';
import { diagonalOf, type Graph } from './graph.ts';

/** The over-relaxation of diffusion in red-black order, by dimension. */
const OMEGA = [1, 1, 1.15, 1.25];
/** Undamped, a sweep would only move an error round a closed streamline. */
const FLOW_OMEGA = 0.9;

export interface Relaxation {
  /** From 1; and 0 for a row with no merged unknown within reach, which a coarser level relaxes. */
  readonly colours: Uint32Array;
  /** ω over the diagonal. */
  readonly steps: Float64Array;
  /** Whether the flow outweighs diffusion in some row. */
  readonly carried: boolean;
}

function stepOf(graph: Graph, row: number, omega: number): number {
  const { starts, conductances, inflows, regions } = graph;
  const diagonal = diagonalOf(graph, row);
  if (starts[row] === starts[row + 1]) return regions[row] === 0 && diagonal > 0 ? 1 / diagonal : 0;
  let total = 0;
  for (let entry = starts[row]; entry < starts[row + 1]; entry++) total += inflows[entry] + conductances[entry];
  // Where a flow gathers the diagonal may all but vanish, and the step is kept within bounds.
  const divisor = Math.max(diagonal, total / 4);
  return divisor > 0 ? omega / divisor : 0;
}

export function relaxationOf(graph: Graph, merged: Uint8Array, dimension: number): Relaxation {
  const { count, starts, columns, parities } = graph;
  const [colours, steps] = [new Uint32Array(count), new Float64Array(count)];
  const takenBeside: number[] = [];
  let carried = false;
  let current = 0;
  const isFree = (colour: number): boolean => takenBeside[colour] !== current;

  forEachDownstream(graph, (row) => {
    current = row;
    let relaxed = merged[row];
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      relaxed |= merged[columns[entry]];
      takenBeside[colours[columns[entry]]] = row;
    }
    if (!relaxed) return;
    const flow = Math.min(1, inflowShare(graph, row) / CARRIED);
    let colour = (flow === 1 && colourAfterInflows(graph, row, colours, isFree)) || 1 + parities[row];
    if (!isFree(colour)) for (colour = 3; !isFree(colour);) colour++;
    colours[row] = colour;
    steps[row] = stepOf(graph, row, OMEGA[dimension] + flow * (FLOW_OMEGA - OMEGA[dimension]));
    carried ||= flow === 1;
  });
  return { colours, steps, carried };
}
