/** A multigrid cycle for a graph's matrix that merges the unknowns of one side in each block of 2ᴰ cells. */
import { NONE } from '../../src/operator/band-rows.ts';

/** Row i is leakᵢ·xᵢ + Σ weight·(xᵢ − xⱼ), over its entries from `starts[i]`. */
export interface Graph {
  readonly leaks: Float64Array;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly weights: Float64Array;
}

/** Links to NONE are passed over: they belong in `leaks`. */
export function graphOf(
  leaks: Float64Array,
  from: ArrayLike<number>,
  to: ArrayLike<number>,
  conductances: ArrayLike<number>,
): Graph {
  const starts = new Int32Array(leaks.length + 1);
  const forEachEntry = (visit: (row: number, column: number, weight: number) => void): void => {
    for (let link = 0; link < from.length; link++) {
      if (to[link] === NONE) continue;
      visit(from[link], to[link], conductances[link]);
      visit(to[link], from[link], conductances[link]);
    }
  };
  forEachEntry((row) => starts[row]++);
  for (let row = 1; row < starts.length; row++) starts[row] += starts[row - 1];
  const [columns, weights] = [new Int32Array(starts[leaks.length]), new Float64Array(starts[leaks.length])];
  forEachEntry((row, column, weight) => {
    columns[--starts[row]] = column;
    weights[starts[row]] = weight;
  });
  return { leaks, starts, columns, weights };
}

export function applyGraph({ leaks, starts, columns, weights }: Graph, x: Float64Array): Float64Array {
  const y = new Float64Array(x.length);
  for (let row = 0; row < y.length; row++) {
    let sum = leaks[row] * x[row];
    for (let at = starts[row]; at < starts[row + 1]; at++) sum += weights[at] * (x[row] - x[columns[at]]);
    y[row] = sum;
  }
  return y;
}

function sweep({ leaks, starts, columns, weights }: Graph, f: Float64Array, x: Float64Array, step: number): void {
  for (let row = step > 0 ? 0 : x.length - 1; row >= 0 && row < x.length; row += step) {
    let sum = f[row];
    let diagonal = leaks[row];
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      sum += weights[at] * x[columns[at]];
      diagonal += weights[at];
    }
    if (diagonal > 0) x[row] = sum / diagonal;
  }
}

/** A symmetric V-cycle. `blocks` holds i, j, k and the side of each unknown. */
export function aggregationCycle(
  graph: Graph,
  blocks: readonly (readonly number[])[],
): (f: Float64Array) => Float64Array {
  const coarseBlocks: number[][] = [];
  const numbers = new Map<number, number>();
  const parents = Int32Array.from(blocks, ([i, j, k, side]) => {
    const key = side + 2 * ((i >> 1) + 1024 * ((j >> 1) + 1024 * (k >> 1)));
    if (!numbers.has(key)) numbers.set(key, coarseBlocks.push([i >> 1, j >> 1, k >> 1, side]) - 1);
    return numbers.get(key) ?? 0;
  });
  const size = coarseBlocks.length;
  const leaks = new Float64Array(size);
  const joined = new Map<number, number>();
  parents.forEach((parent, row) => {
    leaks[parent] += graph.leaks[row];
    for (let at = graph.starts[row]; at < graph.starts[row + 1]; at++) {
      const [other, key] = [parents[graph.columns[at]], parent * size + parents[graph.columns[at]]];
      if (other > parent) joined.set(key, (joined.get(key) ?? 0) + graph.weights[at]);
    }
  });
  const keys = [...joined.keys()];
  const coarse = graphOf(
    leaks,
    keys.map((key) => Math.floor(key / size)),
    keys.map((key) => key % size),
    [...joined.values()],
  );
  const descend = size < blocks.length ? aggregationCycle(coarse, coarseBlocks) : undefined;
  return (f) => {
    const x = new Float64Array(f.length);
    sweep(graph, f, x, 1);
    if (descend) {
      const [image, restricted] = [applyGraph(graph, x), new Float64Array(size)];
      for (let row = 0; row < x.length; row++) restricted[parents[row]] += f[row] - image[row];
      const correction = descend(restricted);
      // Constant interpolation makes the coarse matrix about twice too stiff.
      for (let row = 0; row < x.length; row++) x[row] += 1.7 * correction[parents[row]];
    }
    sweep(graph, f, x, -1);
    return x;
  };
}
