import { expect, it } from 'vitest';
import { type Case, fastStar, li, wave } from '../iim/cases.ts';
import { measure, printTable, refine } from '../iim/measure.ts';
import { useGpu } from '../support/gpu.ts';
import { fittedOrder, reportOn } from '../support/solving.ts';

const gpu = useGpu();
const ELLIPSE = 'hypot((x - 0.03)/0.6, (y + 0.02)/0.4) - 1';

it.each([
  ['slab', [16, 32, 64, 128]],
  ['disc', [16, 32, 64]],
] as const)('melts a %s to second order', async (shape, sizes) => {
  const errors: number[] = [];
  for (const size of sizes)
    errors.push(await gpu.run((lib, device, ...args) => lib.stefan.frontError(device, ...args), shape, size));
  const order = fittedOrder(sizes, errors);
  printTable('Error of the front', ['N', ...sizes.map(String), 'Order'], [[shape, ...errors, order.toFixed(2)]]);
  expect(order).toBeGreaterThanOrEqual(1.8);
});

it('has the more exact gradients of the methods on the same problems', async () => {
  const body: Case = { dimension: 2, levelSet: ELLIPSE, outside: wave([2, 1], 0.3, 3) };
  const cases = { general: li.general, star: li.star, 'star, 1e4:1': fastStar(1e4, 1), 'Dirichlet body': body };
  const rows: (string | number)[][] = [];
  for (const [name, given] of Object.entries<Case>(cases)) {
    const gradients = new Map<string, number>();
    for (const method of given.inside ? (['iim', 'coupled', 'nnis'] as const) : (['iim', 'auto'] as const)) {
      const {
        errors,
        reports: [report],
      } = await measure(gpu, given, 130, { method });
      gradients.set(method, errors.gradient);
      rows.push([
        name,
        method,
        errors.u,
        Math.max(errors.inside, errors.outside),
        errors.gradient,
        report.iterations,
        report.cycles,
      ]);
    }
    expect.soft(gradients.get('iim'), name).toBe(Math.min(...gradients.values()));
  }
  printTable('Methods at N = 130', ['Problem', 'Method', 'u', '∂u/∂n', '∇u', 'Iterations', 'Cycles'], rows);
});

it('conserves only to second order, where the cut cells conserve to the tolerance', async () => {
  const sizes = [32, 64, 128];
  const losses = { iim: [] as number[], coupled: [] as number[], nnis: [] as number[] };
  for (const method of ['iim', 'coupled', 'nnis'] as const) {
    for (const size of sizes) {
      const { fluxes } = await reportOn(gpu, {
        grid: { cells: [size, size], min: [-1, -1], max: [1, 1] },
        boundary: { xMin: { dirichlet: 1 }, y: { neumann: 0 } },
        interface: { levelSet: 'hypot((x - 0.3)/0.4, (y + 0.2)/0.6) - 1', inside: { beta: '10*exp(x)' } },
        solver: { method },
      });
      losses[method].push(Math.abs(1 + fluxes.xMin! / fluxes.xMax!));
    }
  }
  const rows = Object.entries(losses).map(([method, shares]) => [method, ...shares]);
  printTable('Share of the flux that is lost', ['Method', ...sizes.map(String)], rows);
  // The parts of the loss cancel erratically from size to size, so it has a bound of second order but no steady fall.
  sizes.forEach((size, at) => expect(losses.iim[at]).toBeLessThan(0.3 / size ** 2));
  expect(Math.max(...losses.coupled, ...losses.nnis)).toBeLessThan(1e-5);
});

it.each([
  ['a Neumann body', { dimension: 2, levelSet: ELLIPSE, outside: wave([2, 1], 0.3, 3), robin: [0, 1] }],
  ['the inside of an ellipse', { dimension: 2, levelSet: `-(${ELLIPSE})`, outside: wave([2, 1], 0.3, 3) }],
  [
    'a Robin body in 3D',
    {
      dimension: 3,
      levelSet: 'hypot(x, y - 0.02, z) - 0.5',
      outside: wave([2, 1, -1], 0.3, 3, [1, 0.5, 0]),
      robin: [2, 1],
    },
  ],
] satisfies [string, Case][])('is second order on %s', async (_, given) => {
  const { orderOf } = await refine(gpu, given, given.dimension === 2 ? [64, 128, 256] : [24, 48]);
  for (const key of ['u', 'gradient'] as const) expect(orderOf(key), key).toBeGreaterThan(1.8);
});
