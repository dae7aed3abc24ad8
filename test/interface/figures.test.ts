import { describe, expect, it } from 'vitest';
import { surfaceResults } from '../../src/schemes/cut-cell/results.ts';
import { errorsOf, ordersOf, solveEmbedded } from '../support/embedded.ts';
import { bubble, potentialFlow, tShape, twoWaves } from './cases.ts';
import { differenceOf, velocityErrors } from './figures.ts';

describe("Miller and Puckett's problems", () => {
  // Their Tables 4, 5 and 6: L1 and the maximum, for u and then each component of its gradient.
  it.each([
    { centre: [0.3, 0.7], n: 32, printed: [9.541e-5, 5.967e-4, 1.39e-3, 1.604e-2, 1.379e-3, 1.332e-2] },
    { centre: [0.3, 0.7], n: 64, printed: [2.381e-5, 1.127e-4, 3.74e-4, 4.99e-3, 3.684e-4, 4.595e-3] },
    { centre: [0.5, 0.5], n: 32, printed: [6.809e-5, 7.394e-4, 1.524e-3, 1.214e-2, 1.406e-3, 1.152e-2] },
    { centre: [0.5, 0.5], n: 64, printed: [1.699e-5, 9.687e-5, 4.158e-4, 4.489e-3, 3.957e-4, 4.184e-3] },
    { centre: [0.65, 0.4], n: 32, printed: [6.248e-5, 6.516e-4, 1.441e-3, 1.223e-2, 1.438e-3, 1.44e-2] },
    { centre: [0.65, 0.4], n: 64, printed: [1.582e-5, 8.223e-5, 3.868e-4, 3.901e-3, 3.936e-4, 4.581e-3] },
  ])('potential flow about $centre on $n cells', ({ centre, n, printed }) => {
    const solved = solveEmbedded(potentialFlow(n, centre));
    const ours = [errorsOf(solved), ...velocityErrors(solved, centre)].flatMap(({ l1, max }) => [l1, max]);
    ours.forEach((error, column) => expect(error / printed[column]).toBeLessThan(column < 2 ? 1.1 : 1.25));
    expect(solved.iterations).toBeLessThanOrEqual(15);
    expect(solved.discretisation.warnings).toEqual([]);
  });

  it.each([
    { name: 'bubble', problem: (n: number) => bubble(2, n, 1 / 1.2e-3, 1), sizes: [64, 128, 256], order: 1.8 },
    { name: 'T shape', problem: tShape, sizes: [16, 32, 64], order: 1.5 },
  ])('$name converges at order $order', ({ problem, sizes, order }) => {
    const [coarse, middle, fine] = sizes.map((n) => solveEmbedded(problem(n)));
    expect(ordersOf(differenceOf(coarse, middle), differenceOf(middle, fine)).l1).toBeGreaterThan(order);
    expect(fine.iterations).toBeLessThanOrEqual(15);
  });

  it('the bubble and the drop take few iterations in 3D', () => {
    for (const inside of [833, 1 / 833])
      expect(solveEmbedded(bubble(3, 20, inside, 1)).iterations).toBeLessThanOrEqual(15);
  });
});

describe('known solutions', () => {
  it.each([2, 3])("Laplace's law holds in %i dimensions", (dimension) => {
    const { discretisation, u } = solveEmbedded({
      grid: { cells: Array(dimension).fill(20) },
      interface: {
        levelSet: `hypot(x - 0.5, y - 0.52, z - ${0.47 * (dimension - 2)}) - 0.35`,
        inside: { beta: 833 },
        jump: '-0.7*kappa',
      },
    });
    const pressure = 2 * (dimension - 1);
    const errors = Array.from(discretisation.cut.sides, (side, cell) => Math.abs(u[cell] / pressure - (1 - side)));
    expect(Math.max(...errors)).toBeLessThan(1e-3);
    const [inside] = surfaceResults(discretisation, (unknown) => u[unknown]);
    expect(inside?.values[0]).toBeCloseTo(pressure, 2);
  });

  it.each([1e-6, 1, 1e6])('an ellipsoid of contrast %d is second order', (contrast) => {
    const ellipsoid = 'hypot((x - 0.03)/0.7, (y + 0.02)/0.5, z/0.6) - 1';
    const [coarse, fine] = [16, 32].map((n) => errorsOf(solveEmbedded(twoWaves(3, n, ellipsoid, [contrast, 1]))));
    expect(ordersOf(coarse, fine).l1).toBeGreaterThan(1.9);
    expect(ordersOf(coarse, fine).max).toBeGreaterThan(1.7);
  });
});
