import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/study/random.ts';
import type { Problem } from '../../src/problem/types.ts';
import { randomShape } from '../geometry/shapes.ts';
import { errorsOf, normsOf, ordersOf, solveEmbedded } from '../support/embedded.ts';
import { at } from '../support/network.ts';
import { twoWaves, waveAroundBody } from './cases.ts';

const kinds: Record<string, (n: number, levelSet: string) => Problem> = {
  interface: (n, levelSet) => twoWaves(2, n, levelSet, [1, 100]),
  dirichlet: (n, levelSet) => waveAroundBody(2, n, levelSet, 1, 0),
  neumann: (n, levelSet) => waveAroundBody(2, n, levelSet, 0, 1),
  robin: (n, levelSet) => waveAroundBody(2, n, levelSet, 2, 0.5),
};

function orderInL1(problem: (n: number) => Problem): number {
  const [coarse, fine] = [24, 48].map((n) => errorsOf(solveEmbedded(problem(n))));
  return ordersOf(coarse, fine).l1;
}

describe.each(Object.keys(kinds))('%s', (kind) => {
  const problem = kinds[kind];

  it.each(['max(abs(x), abs(y)) - 0.5', 'abs(x) + abs(y) - 0.5', 'hypot(x, y) - 0.625'])(
    'is as accurate on the nodes of %s as off them',
    (shape) => {
      const general = [0.004, 0.014, 0.03, 0.057].map(
        (shift) => errorsOf(solveEmbedded(problem(32, `${shape} - ${shift}`))).max,
      );
      for (const miss of [0, 1e-12, -1e-12, 1e-7, -2e-6]) {
        const solved = solveEmbedded(problem(32, `${shape} - ${miss}`));
        expect(errorsOf(solved).max).toBeLessThan(1.5 * Math.max(...general));
        expect(solved.iterations).toBeLessThanOrEqual(15);
        expect(solved.discretisation.warnings).toEqual([]);
      }
    },
  );

  it('is second order where the surface meets a wall', () => {
    expect(orderInL1((n) => problem(n, 'hypot(x - 0.8, y + 0.1) - 0.6'))).toBeGreaterThan(1.85);
  });

  it('is second order across a periodic side', () => {
    const periodic = (n: number): Problem => {
      const walled = problem(n, 'hypot(abs(x) - 1, y - 0.1) - 0.5 + 0.1*sin(pi*x)');
      return { ...walled, boundary: { ...walled.boundary, x: 'periodic' } };
    };
    expect(orderInL1(periodic)).toBeGreaterThan(1.85);
  });

  it('is second order on flat cells', () => {
    const flat = (n: number): Problem => {
      const square = problem(n, 'hypot(x - 0.03, y) - 0.6');
      return { ...square, grid: { ...square.grid, cells: [n / 2, 6 * n] } };
    };
    expect(orderInL1(flat)).toBeGreaterThan(1.85);
  });

  it.each([
    ['a plate', 'max(abs(0.8*x + 0.6*y - 0.01) - 1/48, abs(0.6*x - 0.8*y) - 0.6)'],
    ['a gap', 'max(1/48 - abs(x - 0.013), hypot(x, y) - 0.6)'],
    ['two drops that almost touch', 'min(hypot(x - 0.311, y - 0.02), hypot(x + 0.291, y - 0.02)) - 0.3'],
    ['a drop a cell wide', 'hypot(x - 0.31, y - 0.02) - 0.022'],
  ])('converges with %s, and says where it is', (_, shape) => {
    const solved = solveEmbedded(problem(48, shape));
    expect(solved.iterations).toBeLessThanOrEqual(22);
    expect(errorsOf(solved).l1).toBeLessThan(3e-4);
    expect(solved.discretisation.warnings).toEqual([expect.stringMatching(/levelSet has .* too thin .* near \(/)]);
  });
});

describe('odd shapes', () => {
  it('no heat leaks through an oblique insulating plate under a cell thick', () => {
    const { discretisation, u } = solveEmbedded({
      grid: { cells: [32, 32] },
      boundary: { default: { neumann: 0 }, xMin: { dirichlet: 1 }, xMax: { dirichlet: 2 } },
      body: { levelSet: 'abs(x - 0.2 - 0.6*y) - 0.014', neumann: 0 },
    });
    const open = u.filter((_, unknown) => !at(discretisation.cells.solid, unknown));
    expect(normsOf(open.map((value) => value - Math.round(value))).max).toBeLessThan(1e-8);
  });

  it.each([2, 3])('any shape converges to a bounded solution in %i dimensions', (dimension) => {
    for (let seed = 0; seed < (dimension === 2 ? 60 : 6); seed++) {
      const levelSet = randomShape(seededRandom(seed), dimension);
      const solved = solveEmbedded({
        grid: { cells: Array(dimension).fill(dimension === 2 ? 16 : 8) },
        boundary: { default: { dirichlet: 'x' } },
        ...(seed % 3
          ? { interface: { levelSet, inside: { beta: 1000 ** (seed % 2 ? 1 : -1) } } }
          : { body: { levelSet, dirichlet: 'y' } }),
      });
      expect(solved.iterations, `seed ${seed}`).toBeLessThanOrEqual(30);
      const cells = solved.u.filter((_, cell) => solved.discretisation.cut.sides[cell] === 1);
      expect(normsOf(cells.map((value) => value - 0.5)).max, `seed ${seed}`).toBeLessThan(0.75);
    }
  });

  it.each([
    ['1', 'outside'],
    ['-1 - x^2', 'inside'],
  ])('the level set %s leaves one material', (levelSet, side) => {
    const solved = solveEmbedded(twoWaves(2, 16, levelSet, [1, 100]));
    expect(errorsOf(solved).max).toBeLessThan(0.02);
    expect(solved.discretisation.warnings).toEqual([expect.stringContaining(`the whole box lies ${side}`)]);
  });
});
