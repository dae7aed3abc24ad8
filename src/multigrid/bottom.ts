/** The last level, solved exactly: the host factors its few rows once, and the GPU applies the inverse. */
import type { Stream } from '../gpu/stream.ts';
import type { Vectors } from './cycle.ts';
import { eliminate, floatingRegionsOf, inverseFactor, type DenseMatrix, type Factors } from './inverse-factor.ts';
import type { Operator } from './operator.ts';

/** A level this small is solved exactly. */
export const BOTTOM_UNKNOWNS = 256;

export interface Bottom {
  /** x = A⁻¹ b. */
  solve(vectors: Vectors): void;
  readonly floatingRegions: number;
  /** A vector with the labels of the floating regions, counted from `firstLabel`, and 0 elsewhere. */
  labels(firstLabel: number): Float32Array<ArrayBuffer>;
}

const END = 0xffffffff;

/** Reads what shaders/hierarchy/list-rows.wgsl writes. */
async function readMatrix(stream: Stream, operator: Operator): Promise<{ matrix: DenseMatrix; slots: number[] }> {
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
  return { matrix: { size, rowSums: Float64Array.from(starts, (start) => floats[start + 1]), conductances }, slots };
}

/** Where a factored matrix lies in the vectors of its level. */
interface Placement {
  /** The slots of b and of x, in the order of elimination. */
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  readonly depth: number;
  /** Then one triangle serves as both. */
  readonly symmetric?: boolean;
}

/** x = A⁻¹ b = Vᵀ (W b), in two dispatches. */
export function directSolver(stream: Stream, factors: Factors, placement: Placement): Bottom['solve'] {
  const { rows, columns, depth, symmetric } = placement;
  const { memory } = stream;
  const count = rows.length;
  const triangle = (of: 'lower' | 'upper'): GPUBuffer =>
    memory.holding('inverse of the last level', inverseFactor(factors, of));
  const lower = triangle('lower');
  const upper = symmetric ? lower : triangle('upper');
  const slots = memory.holding('unknowns of the last level', Uint32Array.from([...rows, ...columns]));
  const between = memory.allocate('vector of the last level', 4 * count);
  const multiply = (factor: GPUBuffer, input: GPUBuffer, output: GPUBuffer, transposed: boolean): void =>
    stream.dispatch('cycle/bottom', {
      resources: { factor, slots, input, output, params: { count, transposed } },
      invocations: count,
      level: depth,
      bytes: 2 * count * count,
    });
  return ({ x, b }) => {
    // On a finest level, x may hold anything where there is no unknown.
    if (depth === 0) stream.clear(x);
    multiply(lower, b, between, false);
    multiply(upper, between, x, true);
  };
}

function isSymmetric({ size, conductances }: DenseMatrix): boolean {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) if (conductances[i * size + j] !== conductances[j * size + i]) return false;
  }
  return true;
}

/** Row sums up to `weakRowSum` are left out. */
export async function factorBottom(stream: Stream, operator: Operator, weakRowSum: number): Promise<Bottom> {
  const { matrix, slots } = await readMatrix(stream, operator);
  matrix.rowSums.set(matrix.rowSums.map((rowSum) => (rowSum > weakRowSum ? rowSum : 0)));
  const regions = floatingRegionsOf(matrix);
  const placement = { rows: slots, columns: slots, depth: operator.depth, symmetric: isSymmetric(matrix) };
  return {
    floatingRegions: Math.max(0, ...regions),
    solve: directSolver(stream, eliminate(matrix), placement),
    labels(firstLabel) {
      const labels = new Float32Array(operator.vectorLength);
      slots.forEach((slot, index) => (labels[slot] = regions[index] && firstLabel + regions[index] - 1));
      return labels;
    },
  };
}
