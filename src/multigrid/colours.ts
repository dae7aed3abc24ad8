/**
 * Colours for Gauss–Seidel on a graph: red and black where it is a chequerboard, and more where it is not. In a fast flow
 * each unknown takes the colour after those that feed it, so that one sweep carries a correction through many cells.
 */
import type { PlacedGraph } from './band.ts';
import { beyond, outflowAt } from './graph.ts';
import { NONE } from './groups.ts';

/** More would carry further, at a dispatch for each. */
const FLOW_COLOURS = 16;
/** A row is carried by the flow if that has this share of its weights: from a cell Péclet number of about 1. */
const CARRIED = 0.2;

type Rows = Pick<PlacedGraph, 'graph' | 'ends'>;

/** Visits each unknown after all that feed it, but for one link of each closed streamline. */
function forEachDownstream({ graph, ends }: Rows, unknowns: Uint32Array, visit: (unknown: number) => void): void {
  const [waiting, next, path] = [
    new Uint8Array(graph.rowSums.length),
    ends.starts.slice(),
    new Uint32Array(unknowns.length),
  ];
  for (const unknown of unknowns) waiting[unknown] = 1;
  for (const first of unknowns) {
    if (!waiting[first]) continue;
    waiting[(path[0] = first)] = 0;
    for (let depth = 0; depth >= 0;) {
      const unknown = path[depth];
      if (next[unknown] === ends.starts[unknown + 1]) {
        visit(path[depth--]);
        continue;
      }
      const end = ends.members[next[unknown]++];
      if (outflowAt(graph, end) < 0 && waiting[beyond(graph, end)]) waiting[(path[++depth] = beyond(graph, end))] = 0;
    }
  }
}

/** For each unknown its colour, counted from 1; or 0 if it is not among `unknowns`. `parityOf` is its first choice. */
export function coloursOf(rows: Rows, unknowns: Uint32Array, parityOf: (unknown: number) => number): Uint32Array {
  const { graph, ends } = rows;
  const colours = new Uint32Array(graph.rowSums.length);
  const takenBeside: number[] = [];
  const waits = new Float64Array(FLOW_COLOURS + 1);
  forEachDownstream(rows, unknowns, (unknown) => {
    let [inflow, conductance] = [0, 0];
    if (graph.flows) waits.fill(0);
    for (let at = ends.starts[unknown]; at < ends.starts[unknown + 1]; at++) {
      const end = ends.members[at];
      if (beyond(graph, end) === NONE) continue;
      const [taken, entering] = [colours[beyond(graph, end)], Math.max(-outflowAt(graph, end), 0)];
      takenBeside[taken] = unknown;
      inflow += entering;
      conductance += graph.conductances[end >> 1];
      for (let colour = 1; colour <= FLOW_COLOURS && entering > 0 && taken > 0; colour++) {
        waits[colour] += entering * ((colour - taken) & (FLOW_COLOURS - 1));
      }
    }
    let best = 1 + parityOf(unknown);
    if (takenBeside[best] === unknown) for (best = 3; takenBeside[best] === unknown;) best++;
    for (let colour = 1; colour <= FLOW_COLOURS && inflow > CARRIED * (inflow + conductance); colour++) {
      if (takenBeside[colour] !== unknown && waits[colour] < waits[best]) best = colour;
    }
    colours[unknown] = best;
  });
  return colours;
}
