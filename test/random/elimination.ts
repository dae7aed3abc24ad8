/** Gaussian elimination in double-double, within the envelope of the reverse Cuthill–McKee order. It does not pivot. */
import { add, divide, productError, sumError, type Wide, ZERO } from './double-double.ts';

/** For each row, its entries by column. */
export type SparseMatrix = readonly Map<number, Wide>[];

/** Numbers as pairs of high and low parts. */
const read = (pairs: Float64Array, at: number): Wide => ({ high: pairs[2 * at], low: pairs[2 * at + 1] });

function write(pairs: Float64Array, at: number, { high, low }: Wide): void {
  pairs[2 * at] = high;
  pairs[2 * at + 1] = low;
}

/** y −= factor·x over `count` pairs. All the time goes here, so it makes no objects. */
function subtractMultiple(y: Float64Array, yAt: number, factor: Wide, x: Float64Array, xAt: number, count: number) {
  const [high, low] = [-factor.high, -factor.low];
  if (high === 0) return;
  for (let to = 2 * yAt, from = 2 * xAt, end = 2 * (xAt + count); from < end; from += 2, to += 2) {
    if (x[from] === 0) continue;
    const product = high * x[from];
    const sum = y[to] + product;
    const tail = productError(high, x[from], product) + high * x[from + 1] + low * x[from];
    const rest = sumError(y[to], product, sum) + (y[to + 1] + tail);
    y[to] = sum + rest;
    y[to + 1] = sumError(sum, rest, y[to]);
  }
}

function reverseCuthillMcKee(neighbours: readonly Set<number>[]): number[] {
  const breadthFirst = (start: number): number[] => {
    const found = new Set([start]);
    for (const row of found) for (const next of neighbours[row]) found.add(next);
    return [...found];
  };
  const order = new Set<number>();
  neighbours.forEach((_, row) => {
    if (!order.has(row)) for (const next of breadthFirst(breadthFirst(row).at(-1)!)) order.add(next);
  });
  return [...order].reverse();
}

/** Factors A = LU, and returns the function that solves A·u = f. */
export function factorise(matrix: SparseMatrix): (f: readonly Wide[]) => Wide[] {
  const size = matrix.length;
  const neighbours = matrix.map((row) => new Set(row.keys()));
  matrix.forEach((entries, row) => entries.forEach((_, column) => neighbours[column].add(row)));
  const order = reverseCuthillMcKee(neighbours);
  const places = new Int32Array(size);
  order.forEach((row, place) => (places[row] = place));

  // Column j holds the rows from first[j] to last[j], and row i of it is at origins[j] + i.
  const first = order.map((row, place) => Math.min(place, ...Array.from(neighbours[row], (next) => places[next])));
  const last = order.map((_, place) => place);
  first.forEach((top, place) => last.fill(place, top, place));
  let length = 0;
  const origins = first.map((top, column) => (length += last[column] + 1 - top) - last[column] - 1);
  const lu = new Float64Array(2 * length);
  matrix.forEach((entries, row) =>
    entries.forEach((entry, column) => write(lu, origins[places[column]] + places[row], entry)),
  );

  const eliminateBelow = (pivot: number, target: Float64Array, origin: number): void => {
    const factor = read(target, origin + pivot);
    subtractMultiple(target, origin + pivot + 1, factor, lu, origins[pivot] + pivot + 1, last[pivot] - pivot);
  };
  origins.forEach((origin, column) => {
    for (let pivot = first[column]; pivot < column; pivot++) eliminateBelow(pivot, lu, origin);
    const diagonal = read(lu, origin + column);
    for (let at = origin + column + 1; at <= origin + last[column]; at++) write(lu, at, divide(read(lu, at), diagonal));
  });

  return (f) => {
    const u = new Float64Array(2 * size);
    order.forEach((row, place) => write(u, place, f[row]));
    for (let pivot = 0; pivot < size; pivot++) eliminateBelow(pivot, u, 0);
    for (let column = size - 1; column >= 0; column--) {
      const value = divide(read(u, column), read(lu, origins[column] + column));
      write(u, column, value);
      subtractMultiple(u, first[column], value, lu, origins[column] + first[column], column - first[column]);
    }
    return Array.from(places, (place) => read(u, place));
  };
}

export function addEntry(matrix: SparseMatrix, row: number, column: number, value: Wide): void {
  if (value.high !== 0) matrix[row].set(column, add(matrix[row].get(column) ?? ZERO, value));
}
