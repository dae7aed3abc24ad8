/** A graph's matrix with its columns scaled, A·W, or its rows, Y·A. Either is again a graph. */
import { rowSumOf, type Graph } from './graph.ts';

/** For the entry of j in row i, that of i in row j. */
export function oppositesOf({ count, starts, columns }: Graph): Int32Array {
  const opposites = new Int32Array(starts[count]).fill(-1);
  for (let row = 0; row < count; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      if (opposites[entry] >= 0) continue;
      let opposite = starts[columns[entry]];
      while (columns[opposite] !== row || opposites[opposite] >= 0) opposite++;
      opposites[entry] = opposite;
      opposites[opposite] = entry;
    }
  }
  return opposites;
}

/** With u = w·v, what w carries both ways along a link is the conductance for v, and the rest is its flow. */
export function scaledLinks(
  { count, starts, columns, ...given }: Graph,
  opposites: Int32Array,
  w: Float64Array,
  scaled: 'columns' | 'rows' = 'columns',
): Pick<Graph, 'conductances' | 'inflows'> {
  const [conductances, inflows] = [new Float64Array(starts[count]), new Float64Array(starts[count])];
  for (let row = 0; row < count; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const opposite = opposites[entry];
      if (opposite < entry) continue;
      const inward = (given.conductances[entry] + given.inflows[entry]) * w[scaled === 'rows' ? row : columns[entry]];
      const outward =
        (given.conductances[entry] + given.inflows[opposite]) * w[scaled === 'rows' ? columns[entry] : row];
      const both = Math.min(inward, outward);
      conductances[entry] = conductances[opposite] = both;
      inflows[entry] = inward - both;
      inflows[opposite] = outward - both;
    }
  }
  return { conductances, inflows };
}

/** `losses` are the sums of the columns of A. */
export function scaleColumns(graph: Graph, losses: Float64Array, w: Float64Array): Graph {
  const { conductances, inflows } = scaledLinks(graph, oppositesOf(graph), w);
  const walls = graph.walls.map((wall, at) => wall * w[Math.floor(at / 3)]);
  const rowSums = losses.map((loss, row) => loss * w[row] - walls[3 * row] - walls[3 * row + 1] - walls[3 * row + 2]);
  for (let row = 0; row < graph.count; row++) {
    for (let entry = graph.starts[row]; entry < graph.starts[row + 1]; entry++) {
      rowSums[row] -= inflows[entry];
      rowSums[graph.columns[entry]] += inflows[entry];
    }
  }
  return { ...graph, conductances, inflows, rowSums, walls };
}

export function scaleRows(graph: Graph, y: Float64Array): Graph {
  const walls = graph.walls.map((wall, at) => wall * y[Math.floor(at / 3)]);
  const rowSums = graph.rowSums.map((rowSum, row) => rowSum * y[row]);
  return { ...graph, ...scaledLinks(graph, oppositesOf(graph), y, 'rows'), rowSums, walls };
}

export function columnSumsOf(graph: Graph): Float64Array {
  const { starts, columns, inflows } = graph;
  const sums = graph.rowSums.map((_, row) => rowSumOf(graph, row));
  for (let row = 0; row < graph.count; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      sums[row] += inflows[entry];
      sums[columns[entry]] -= inflows[entry];
    }
  }
  return sums;
}

/** The links of Aᵀ. */
export function transposed(graph: Graph): Graph {
  return { ...graph, inflows: Float64Array.from(oppositesOf(graph), (opposite) => graph.inflows[opposite]) };
}
