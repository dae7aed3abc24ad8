/** The last level of a graph, solved exactly. It need not be symmetric, so A⁻¹ = U⁻¹·L⁻¹ has two different factors. */
import type { Stream } from '../../gpu/stream.ts';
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

/** The inverse of a unit lower triangle whose entries are minus the shares, each row times a factor. */
function invert(
  count: number,
  shareOf: (i: number, p: number) => number,
  factors?: Float64Array,
): Float32Array<ArrayBuffer> {
  const inverse = new Float64Array(count * count);
  for (let p = 0; p < count; p++) {
    inverse[p * count + p] = 1;
    for (let i = p + 1; i < count; i++) {
      const share = shareOf(i, p);
      for (let j = 0; j <= p && share !== 0; j++) inverse[i * count + j] += share * inverse[p * count + j];
    }
  }
  return new Float32Array(factors ? inverse.map((entry, at) => entry * factors[Math.floor(at / count)]) : inverse);
}

export function factorGraph(stream: Stream, graph: Graph, storage: Storage, level: number): Levels['bottom'] {
  const { count } = graph;
  const { weights, reciprocals } = eliminate(graph, storage.scale);
  const [lower, upper] = [
    invert(count, (i, p) => weights[i * count + p] * reciprocals[p], reciprocals),
    invert(count, (i, p) => weights[p * count + i] * reciprocals[p]),
  ].map((factor) => stream.memory.holding('inverse of the last level', factor));
  const slots = stream.memory.holding('unknowns of the last level', Uint32Array.from(storage.slots));
  const between = stream.memory.allocate('vector of the last level', 4 * storage.vectorLength);
  const multiply = (factor: GPUBuffer, input: GPUBuffer, output: GPUBuffer): void =>
    stream.dispatch('cycle/bottom', {
      resources: { factor, slots, input, output, params: { count, transposed: factor === upper } },
      invocations: count,
      level,
      bytes: factor.size / 2,
    });
  return {
    solve({ x, b }) {
      if (level === 0) stream.clear(x);
      multiply(lower, b, between);
      multiply(upper, between, x);
    },
  };
}
