/** The last grid, solved exactly: the kernels give its matrix, the host inverts it once, and the GPU applies that. */
import type { Levels } from '../multigrid/cycle.ts';
import { largestOf } from '../problem/sample.ts';
import type { Operator } from './operator.ts';

/** Of a matrix whose rows and columns are scaled to 1. Anything less is the rounding of its 48-bit entries. */
const LEAST_PIVOT = 1e-12;

/** Scales each row and then each column to a largest entry of 1, and returns the factors. */
function equilibrate(rows: Float64Array[]): { ofRows: number[]; ofColumns: number[] } {
  const factorFor = (entries: Float64Array): number => 1 / (largestOf(entries) || 1);
  const ofRows = rows.map(factorFor);
  const ofColumns = rows.map((_, j) => factorFor(Float64Array.from(rows, (row, i) => row[j] * ofRows[i])));
  rows.forEach((row, i) => row.forEach((entry, j) => (row[j] = entry * ofRows[i] * ofColumns[j])));
  return { ofRows, ofColumns };
}

/**
 * Gauss–Jordan elimination with row exchanges. A column that depends on those before it keeps a row of zeros, which
 * holds one pressure at 0 in each closed region. It spoils `rows`.
 */
function invert(rows: Float64Array[]): Float64Array[] {
  const size = rows.length;
  const { ofRows, ofColumns } = equilibrate(rows);
  const sides = rows.map((_, i) => new Float64Array(size).fill(ofRows[i], i, i + 1));
  const unused = new Set(rows.keys());
  const pivots = rows.map((_, column) => {
    const pivot = [...unused].reduce((best, i) =>
      Math.abs(rows[i][column]) > Math.abs(rows[best][column]) ? i : best,
    );
    const [pivotRow, pivotSide] = [rows[pivot], sides[pivot]];
    if (Math.abs(pivotRow[column]) < LEAST_PIVOT) return undefined;
    unused.delete(pivot);
    for (let i = 0; i < size; i++) {
      const [row, side] = [rows[i], sides[i]];
      if (i === pivot || row[column] === 0) continue;
      const share = row[column] / pivotRow[column];
      for (let j = column; j < size; j++) row[j] -= share * pivotRow[j];
      for (let j = 0; j < size; j++) side[j] -= share * pivotSide[j];
    }
    return pivot;
  });
  return pivots.map((pivot, column) =>
    pivot === undefined
      ? new Float64Array(size)
      : sides[pivot].map((entry) => (entry * ofColumns[column]) / rows[pivot][column]),
  );
}

export async function invertBottom(operator: Operator): Promise<Levels['bottom']> {
  const { stream } = operator;
  const size = operator.shape.length;
  const bytes = 8 * size * size;
  const buffer = stream.memory.allocate('inverse of the last grid', bytes);
  operator.run('saddle/dense-entries', size * size, { x: null, entries: buffer }, 'probing');
  const words = new Float32Array(await stream.read([{ buffer, bytes }]));
  const rows = Array.from({ length: size }, (_, i) =>
    new Float64Array(size).map((_, j) => words[2 * (i * size + j)] + words[2 * (i * size + j) + 1]),
  );
  invert(rows).forEach((row, i) =>
    row.forEach((entry, j) => {
      words[j * size + i] = entry;
      words[(size + j) * size + i] = entry - Math.fround(entry);
    }),
  );
  await stream.write(buffer, 0, words);
  const quads = size / 4;
  return {
    solve: ({ x, b }) => operator.run('saddle/dense-solve', quads, { x, b, inverse: buffer, params: { quads } }),
  };
}
