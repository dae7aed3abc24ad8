/**
 * Colours for Gauss–Seidel that follow the flow. Each unknown takes the colour after those that feed it, so that one
 * sweep carries a correction through as many cells as there are colours. Red-black order carries it through two.
 */

/** Row i has the entries from `starts[i]` up to `starts[i + 1]`, each with what flows in from its column. */
export interface FlowRows {
  readonly count: number;
  readonly starts: Uint32Array;
  readonly columns: Uint32Array;
  readonly conductances: Float64Array;
  readonly inflows: Float64Array;
}

/** More would carry further, at a dispatch for each. */
export const FLOW_COLOURS = 16;

/** A row is carried by the flow if that has this share of its weights: from a cell Péclet number of about 1. */
export const CARRIED = 0.25;

export function inflowShare({ starts, conductances, inflows }: FlowRows, row: number): number {
  let inflow = 0;
  let total = 0;
  for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
    inflow += inflows[entry];
    total += inflows[entry] + conductances[entry];
  }
  return inflow && inflow / total;
}

/** Visits each row after all that feed it, but for one link of each closed streamline. */
export function forEachDownstream({ count, starts, columns, inflows }: FlowRows, visit: (row: number) => void): void {
  const [met, next, path] = [new Uint8Array(count), starts.slice(), new Uint32Array(count)];
  for (let first = 0; first < count; first++) {
    if (met[first]) continue;
    met[(path[0] = first)] = 1;
    for (let depth = 0; depth >= 0;) {
      const row = path[depth];
      if (next[row] === starts[row + 1]) {
        visit(row);
        depth--;
        continue;
      }
      const entry = next[row]++;
      if (inflows[entry] > 0 && !met[columns[entry]]) met[(path[++depth] = columns[entry])] = 1;
    }
  }
}

/** The free colour, from 1, that keeps the row's inflows waiting least; or 0 if none is free. 0 is also no colour. */
export function colourAfterInflows(
  rows: FlowRows,
  row: number,
  colours: Uint32Array,
  isFree: (colour: number) => boolean,
): number {
  const { starts, columns, inflows } = rows;
  let best = 0;
  let leastWait = Infinity;
  for (let colour = 1; colour <= FLOW_COLOURS; colour++) {
    if (!isFree(colour)) continue;
    let wait = 0;
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const upstream = colours[columns[entry]];
      if (upstream !== 0) wait += inflows[entry] * ((colour - upstream) & (FLOW_COLOURS - 1));
    }
    if (wait < leastWait) {
      best = colour;
      leastWait = wait;
    }
  }
  return best;
}
