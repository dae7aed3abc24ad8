import { describe, expect, test } from 'vitest';
import { eliminate, floatingRegionsOf, inverseFactor, type DenseMatrix } from '../../src/multigrid/inverse-factor.ts';

function matrixOf(rowSums: number[], weights: number[][]): DenseMatrix {
  return { size: rowSums.length, rowSums: Float64Array.from(rowSums), conductances: Float64Array.from(weights.flat()) };
}

/** Forms b = A x, and returns Vᵀ W b. */
function roundTrip(rowSums: number[], weights: number[][], x: number[]): number[] {
  const b = weights.map((row, i) => row.reduce((sum, weight, j) => sum + weight * (x[i] - x[j]), rowSums[i] * x[i]));
  const factors = eliminate(matrixOf(rowSums, weights));
  const [lower, upper] = [inverseFactor(factors, 'lower'), inverseFactor(factors, 'upper')];
  const between = b.map((_, i) => b.reduce((sum, entry, j) => sum + lower[i * b.length + j] * entry, 0));
  return b.map((_, i) => between.reduce((sum, entry, j) => sum + upper[j * b.length + i] * entry, 0));
}

describe('the factors of a matrix that is not symmetric', () => {
  // Unknown 1 depends on no other, and the others depend on it.
  const oneWay = [
    [0, 3, 0, 0.5],
    [0, 0, 0, 0],
    [2, 0, 0, 7],
    [0, 1, 4, 0],
  ];

  test('invert it', () => {
    const x = [1, -2, 3, 5];
    roundTrip([0, 0.25, 0, 1], oneWay, x).forEach((value, i) => expect(value).toBeCloseTo(x[i], 5));
  });

  test('hold one unknown of a floating region at 0', () => {
    const expected = [3, 0, 5, 7];
    roundTrip([0, 0, 0, 0], oneWay, [1, -2, 3, 5]).forEach((value, i) => expect(value).toBeCloseTo(expected[i], 5));
  });

  test('keep a pivot that is far below the rounding of the diagonal', () => {
    const weights = [
      [0, 3],
      [1, 0],
    ];
    expect(eliminate(matrixOf([3e-30, 0], weights)).reciprocals[1] / 1e30).toBeCloseTo(1, 12);
  });

  test('count a link either way as joining a region', () => {
    const weights = [
      [0, 0, 1, 0],
      [0, 0, 0, 0],
      [0, 0, 0, 0],
      [0, 1, 0, 0],
    ];
    expect([...floatingRegionsOf(matrixOf([0, 0, 0, 0], weights))]).toEqual([2, 1, 2, 1]);
    expect([...floatingRegionsOf(matrixOf([0, 0, 0, 1], weights))]).toEqual([1, 0, 1, 0]);
  });
});
