import { describe, expect, it } from 'vitest';
import { bandRows } from '../../src/schemes/cut-cell/closures.ts';
import { discretise } from '../../src/schemes/cut-cell/discretise.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { errorsOf, normsOf, ordersOf, solveEmbedded } from '../support/embedded.ts';
import { assemble } from '../support/network.ts';

describe('materials', () => {
  it.each([[[9]], [[9, 14]], [[9, 14, 1]], [[12, 10, 11]]])(
    'linear solutions beside a plane balance every inner row on %j',
    (cells) => {
      const slopes = [0.8, 0.5, cells[2] > 1 ? 0.3 : 0];
      const levelSet = `${slopes[0]}*x + ${slopes[1]}*y + ${slopes[2]}*z - 0.67`;
      const problem = {
        grid: { cells },
        boundary: { default: { neumann: 0 } },
        interface: { levelSet, inside: { beta: 7 } },
      };
      const checked = checkProblem(problem);
      const discretisation = { ...discretise(checked), boxWalls: checked.walls };
      const { blocks, diagonal, apply } = assemble(discretisation, bandRows(discretisation, 'coupled'));
      const u = Float64Array.from(blocks, (block) => {
        const phi = cells.reduce((sum, count, axis) => sum + (slopes[axis] * (block[axis] + 0.5)) / count, -0.67);
        return block[3] === 0 ? phi / 7 : phi;
      });
      const isInner = (row: number): boolean =>
        cells.every((count, axis) => count === 1 || (blocks[row][axis] > 1 && blocks[row][axis] < count - 2));
      const residuals = apply(u).map((value, row) => value / diagonal[row]);
      expect(normsOf(residuals.filter((_, row) => isInner(row))).max).toBeLessThan(1e-6);
    },
  );

  it('closes the faces of solid cells that the interface runs into', () => {
    const blocked = new Uint8Array(400).fill(1, 300);
    const solved = solveEmbedded(
      {
        grid: { cells: [20, 20] },
        boundary: { default: { neumann: 0 }, x: { dirichlet: 'x' } },
        interface: {
          levelSet: 'x - 0.52',
          inside: { beta: 13 / 12, exact: 'x/1.04' },
          outside: { exact: '0.5 + (x - 0.52)/0.96' },
        },
      },
      blocked,
    );
    expect(errorsOf(solved).max).toBeLessThan(1e-7);
    expect(solved.discretisation.cut.panels.areas).toHaveLength(15);
  });

  it('reads arrays only where their centres lie outside a body', () => {
    const [coarse, fine] = [32, 64].map((n) => {
      const beta = Float64Array.from({ length: n * n }, (_, cell) => {
        const [x, y] = [cell % n, Math.floor(cell / n)].map((index) => (2 * index + 1) / n - 1);
        return Math.hypot(x, y) < 0.4 ? NaN : 1 + x * x + y * y;
      });
      const exact = 'x^2 + y^2';
      const body = { levelSet: 'hypot(x, y) - 0.4', neumann: -0.8 };
      return errorsOf(
        solveEmbedded({
          grid: { cells: [n, n], min: [-1, -1], max: [1, 1] },
          beta,
          source: `-4 - 8*(${exact})`,
          exact,
          boundary: { default: { dirichlet: exact } },
          body,
        }),
      );
    });
    expect(ordersOf(coarse, fine).l1).toBeGreaterThan(1.8);
  });
});
