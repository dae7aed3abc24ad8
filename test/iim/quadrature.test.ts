import { expect, it } from 'vitest';
import { discretise } from '../../src/schemes/iim/discretise.ts';
import { integrateOverPanels } from '../../src/schemes/iim/quadrature.ts';
import { checkProblem } from '../../src/problem/check.ts';

const sum = (values: ArrayLike<number>): number => Array.from(values).reduce((total, value) => total + value, 0);

/** The area, the volume inside, and the integral of a field over the surface. */
function integrals(cells: number[], levelSet: string, fluxJump: string): number[] {
  const grid = { cells, min: cells.map(() => -1), max: cells.map(() => 1) };
  const problem = checkProblem({ grid, interface: { levelSet, fluxJump }, solver: { method: 'iim' } });
  const { geometry } = discretise(problem);
  const { areas, volumes, totals } = integrateOverPanels(geometry, problem.interface!.fluxJump);
  const { pieces, sides, firstPieces } = geometry.cut;
  const whole = sides.filter((side, cell) => side === 0 && firstPieces[cell] === 0).length;
  const flat =
    ((whole + sum(pieces.volumes.filter((_, piece) => pieces.sides[piece] === 0))) * 2 ** cells.length) / sides.length;
  return [sum(areas), flat + sum(volumes), sum(totals)];
}

it('integrates over a tilted ellipse to fourth order, on flat cells', () => {
  // ∮ x·nx is the area inside, which for a·x² + b·x·y + c·y² = 1 is 2π/√(4ac − b²).
  const exact = (2 * Math.PI) / Math.sqrt(4 * 3 * 6 - 2 ** 2);
  for (const size of [24, 48, 96]) {
    const [, volume, total] = integrals([size, 2 * size], '3*(x - 0.05)^2 + 2*(x - 0.05)*y + 6*y^2 - 1', 'x*nx');
    for (const found of [volume, total]) expect(Math.abs(found - exact)).toBeLessThan((2 / size) ** 4 / 4);
  }
});

it('integrates over a sphere to fourth order', () => {
  const radius = 0.6;
  const [area, volume] = [4 * Math.PI * radius ** 2, (4 / 3) * Math.PI * radius ** 3];
  const [coarse, fine] = [10, 20].map((size) => {
    const found = integrals([size, size, size], `(x - 0.03)^2 + y^2 + (z + 0.07)^2 - ${radius ** 2}`, 'y*ny');
    return [area, volume, volume].map((exact, at) => Math.abs(found[at] - exact));
  });
  fine.forEach((error, at) => expect(Math.log2(coarse[at] / error)).toBeGreaterThan(3.5));
});

it('is exact on a square of whole cells, and where φ is a step', () => {
  for (const levelSet of ['max(abs(x), abs(y)) - 0.5', 'max(abs(x), abs(y)) < 0.5 ? -1 : 1']) {
    const found = integrals([16, 16], levelSet, 'x^2');
    [4, 1, 2 / 3].forEach((exact, at) => expect(found[at], levelSet).toBeCloseTo(exact, 5));
  }
});
