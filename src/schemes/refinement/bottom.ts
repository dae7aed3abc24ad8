/** The last level of a graph, solved exactly. It need not be symmetric, so A⁻¹ = U⁻¹·L⁻¹ has two different factors. */
import type { Stream } from '../../gpu/stream.ts';
import { directSolver } from '../../multigrid/bottom.ts';
import type { Levels } from '../../multigrid/cycle.ts';
import { rowSumOf, type Graph } from './graph.ts';
import type { Storage } from './rows.ts';

/**
 * Eliminates in difference form, which keeps every pivot accurate at any contrast. It leaves the weights of U above
 * the diagonal and those of L, times their pivots, below. The last unknown of a floating region has no pivot.
 */
export function eliminate(graph: Graph, scale: number): { weights: Float64Array; reciprocals: Float64Array } {
  const { count, starts, columns, conductances, inflows, regions } = graph;
  const weights = new Float64Array(count * count);
  const rowSums = new Float64Array(count).map((_, row) => scale * rowSumOf(graph, row));
  for (let row = 0; row < count; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      weights[row * count + columns[entry]] += scale * (conductances[entry] + inflows[entry]);
    }
  }
  const reciprocals = new Float64Array(count);
  for (let p = 0; p < count; p++) {
    const pivot = weights
      .subarray(p * count + p + 1, (p + 1) * count)
      .reduce((sum, weight) => sum + weight, rowSums[p]);
    const isFree = regions[p] !== 0 && regions.lastIndexOf(regions[p]) === p;
    reciprocals[p] = isFree || Math.abs(pivot) < 1e-30 ? 0 : 1 / pivot;
    for (let i = p + 1; i < count; i++) {
      const share = weights[i * count + p] * reciprocals[p];
      if (share === 0) continue;
      rowSums[i] += share * rowSums[p];
      for (let j = p + 1; j < count; j++) weights[i * count + j] += share * weights[p * count + j];
    }
  }
  return { weights, reciprocals };
}

export function factorGraph(stream: Stream, graph: Graph, storage: Storage, depth: number): Levels['bottom'] {
  const slots = Array.from(storage.slots);
  return { solve: directSolver(stream, eliminate(graph, storage.scale), { rows: slots, columns: slots, depth }) };
}
