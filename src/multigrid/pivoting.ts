/** Gaussian elimination with complete pivoting, in float64, for small matrices that are not M-matrices. */
import type { Factors } from './inverse-factor.ts';

/** The factors of A with its rows and columns in these orders. */
export interface PivotedFactors extends Factors {
  readonly rows: number[];
  readonly columns: number[];
}

/** Of a matrix whose rows and columns are scaled to 1. Anything less is the rounding of 48-bit entries. */
const LEAST_PIVOT = 1e-12;

/** Factors that scale each row, and then each column, to a largest entry of 1. */
function equilibrate(size: number, entries: Float64Array): Float64Array[] {
  const [inRows, inColumns] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 0; i < size; i++) {
    const row = entries.subarray(i * size, (i + 1) * size);
    for (let j = 0; j < size; j++) inRows[i] = Math.max(inRows[i], Math.abs(row[j]));
    for (let j = 0; j < size; j++) inColumns[j] = Math.max(inColumns[j], Math.abs(row[j]) / inRows[i] || 0);
  }
  return [inRows, inColumns].map((largest) => largest.map((entry) => 1 / (entry || 1)));
}

/** `entries` is by rows. The softest modes are eliminated last, and one unknown is held at 0 for each null vector. */
export function eliminateWithPivoting(size: number, entries: Float64Array): PivotedFactors {
  const [ofRows, ofColumns] = equilibrate(size, entries);
  const weights = entries.map((entry) => -entry);
  const [rows, columns] = [[...ofRows.keys()], [...ofColumns.keys()]];
  const reciprocals = new Float64Array(size);

  function swap(list: number[] | Float64Array, one: number, other: number): void {
    [list[one], list[other]] = [list[other], list[one]];
  }

  for (let p = 0; p < size; p++) {
    let [largest, row, column] = [0, p, p];
    for (let i = p; i < size; i++) {
      for (let j = p; j < size; j++) {
        const scaled = Math.abs(weights[i * size + j]) * ofRows[i] * ofColumns[j];
        if (scaled > largest) [largest, row, column] = [scaled, i, j];
      }
    }
    if (largest < LEAST_PIVOT) break;
    for (const list of [rows, ofRows]) swap(list, p, row);
    for (const list of [columns, ofColumns]) swap(list, p, column);
    for (let j = 0; j < size; j++) swap(weights, p * size + j, row * size + j);
    for (let i = 0; i < size; i++) swap(weights, i * size + p, i * size + column);

    reciprocals[p] = -1 / weights[p * size + p];
    for (let i = p + 1; i < size; i++) {
      const share = weights[i * size + p] * reciprocals[p];
      if (share === 0) continue;
      for (let j = p + 1; j < size; j++) weights[i * size + j] += share * weights[p * size + j];
    }
  }
  return { weights, reciprocals, rows, columns };
}

/** A⁻¹ b on the host. */
export function substitute({ weights, reciprocals, rows, columns }: PivotedFactors, b: Float64Array): Float64Array {
  const size = b.length;
  const y = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    y[i] = b[rows[i]];
    for (let p = 0; p < i; p++) y[i] += weights[i * size + p] * reciprocals[p] * y[p];
  }
  const x = new Float64Array(size);
  for (let i = size - 1; i >= 0; i--) {
    for (let j = i + 1; j < size; j++) y[i] += weights[i * size + j] * y[j];
    x[columns[i]] = y[i] *= reciprocals[i];
  }
  return x;
}
