import { expect, test } from 'vitest';
import { NONE, type BandRows } from '../../src/operator/band-rows.ts';
import { symmetricPart } from '../../src/schemes/refinement/beps.ts';
import { linkFlux } from '../../src/operator/links.ts';
import { nested, smooth } from './cases.ts';
import { networkOf, productOf } from './host.ts';

function matrixOf(network: BandRows): Float64Array[] {
  return Array.from(network.reactions, (_, column) =>
    productOf(
      network,
      network.reactions.map((_, row) => Number(row === column)),
    ),
  );
}

function largestGap(one: Float64Array[], other: (i: number, j: number) => number): number {
  return Math.max(...one.map((column, i) => Math.max(...column.map((entry, j) => Math.abs(entry - other(i, j))))));
}

test('the symmetric coarse matrix is (A + Aᵀ)/2', () => {
  const network = networkOf(smooth(2, 5, true));
  const matrix = matrixOf(network);
  expect(largestGap(matrix, (i, j) => matrix[j][i])).toBeGreaterThan(1);
  expect(largestGap(matrixOf(symmetricPart(network)), (i, j) => (matrix[i][j] + matrix[j][i]) / 2)).toBeLessThan(1e-12);
});

test('diffusion on a composite grid is symmetric, and moves nothing where u is constant', () => {
  const network = networkOf({ ...smooth(2, 8), refine: nested(2, [3]) });
  const matrix = matrixOf(network);
  expect(largestGap(matrix, (i, j) => matrix[j][i]) / matrix[0][0]).toBeLessThan(1e-7);
  const inner = Array.from(network.links.to).flatMap((to, link) =>
    to === NONE ? [] : linkFlux(network.links, network.probes, link, () => 3),
  );
  expect(new Set(inner)).toEqual(new Set([0]));
});
