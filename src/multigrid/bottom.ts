/** The last level, solved exactly: the host factors its few rows once, and the GPU applies the inverse. */
import type { Stream } from '../gpu/stream.ts';
import { inverseFactor, type Network } from './inverse-factor.ts';
import type { Vectors } from './cycle.ts';
import type { Operator } from './operator.ts';

export interface Bottom {
  /** x = A⁻¹ b. */
  solve(vectors: Vectors): void;
  readonly floatingRegions: number;
  /** A vector with the labels of the floating regions, counted from `firstLabel`, and 0 elsewhere. */
  labels(firstLabel: number): Float32Array<ArrayBuffer>;
}

const END = 0xffffffff;

/** Reads what shaders/hierarchy/list-rows.wgsl writes. */
async function readNetwork(stream: Stream, operator: Operator): Promise<{ network: Network; slots: number[] }> {
  const bytes = 4 * (15 * operator.unknowns + 2 * (operator.band?.edges ?? 0) + 1);
  const buffer = stream.memory.allocate('rows of the last level', bytes);
  stream.dispatch('hierarchy/list-rows', operator.on({ resources: { words: buffer }, invocations: 1 }));
  const data = await stream.read([{ buffer, bytes }]);
  stream.memory.free(buffer);
  const [words, floats] = [new Uint32Array(data), new Float32Array(data)];

  const starts: number[] = [];
  for (let start = 0; words[start] !== END; start += 3 + 2 * words[start + 2]) starts.push(start);
  const slots = starts.map((start) => words[start]);
  const indices = new Map(slots.map((slot, index) => [slot, index]));
  const size = slots.length;
  const conductances = new Float64Array(size * size);
  starts.forEach((start, row) => {
    for (let edge = start + 3; edge < start + 3 + 2 * words[start + 2]; edge += 2) {
      if (floats[edge + 1] > 0) conductances[row * size + indices.get(words[edge])!] += floats[edge + 1];
    }
  });
  return { network: { size, rowSums: Float64Array.from(starts, (start) => floats[start + 1]), conductances }, slots };
}

/** RowSums up to `weakRowSum` are left out. */
export async function factorBottom(stream: Stream, operator: Operator, weakRowSum: number): Promise<Bottom> {
  const { network, slots } = await readNetwork(stream, operator);
  const rowSums = network.rowSums.map((rowSum) => (rowSum > weakRowSum ? rowSum : 0));
  const { factor, regions, regionCount } = inverseFactor({ ...network, rowSums });
  const resources = {
    factor: stream.memory.holding('inverse of the last level', factor),
    slots: stream.memory.holding('unknowns of the last level', Uint32Array.from(slots)),
  };
  const between = stream.memory.allocate('vector of the last level', 4 * operator.vectorLength);
  const multiply = (input: GPUBuffer, output: GPUBuffer, transposed: boolean): void =>
    stream.dispatch('cycle/bottom', {
      resources: { ...resources, input, output, params: { count: slots.length, transposed } },
      invocations: slots.length,
      level: operator.depth,
      bytes: factor.byteLength / 2,
    });

  return {
    floatingRegions: regionCount,
    solve({ x, b }) {
      // On a finest level, x may hold anything where there is no unknown.
      if (operator.depth === 0) stream.clear(x);
      multiply(b, between, false);
      multiply(between, x, true);
    },
    labels(firstLabel) {
      const labels = new Float32Array(operator.vectorLength);
      slots.forEach((slot, index) => (labels[slot] = regions[index] && firstLabel + regions[index] - 1));
      return labels;
    },
  };
}
