import { describe, expect, test } from 'vitest';
import type { HostField } from '../../src/problem/types.ts';
import type { SaddleProblem, StokesProblem } from '../../src/saddle/index.ts';
import { seededRandom } from '../../src/study/random.ts';
import {
  cavity,
  cylinderArray,
  manufacturedConsolidation,
  manufacturedFlow,
  roughStep,
  stretched,
  terzaghi,
} from '../saddle/problems.ts';
import { ordersOf, solving } from '../saddle/solving.ts';
import { useGpu } from '../support/gpu.ts';
import { relativeDifference } from '../support/solving.ts';

const gpu = useGpu();
const { solve, factorOf } = solving(gpu);

async function expectSecondOrder(problemAt: (n: number) => SaddleProblem, n = 16): Promise<void> {
  const { vector, pressure } = ordersOf(await solve(problemAt(n)), await solve(problemAt(2 * n)));
  expect(vector).toBeGreaterThan(1.9);
  expect(pressure).toBeGreaterThan(1.5);
}

describe('Stokes flow', () => {
  test('is of second order', () => expectSecondOrder((n) => manufacturedFlow([n, n])));

  test('is of second order in 3D', () => expectSecondOrder((n) => manufacturedFlow([n, n, n]), 12));

  test.each([{ relaxation: 'box' }, { relaxation: 'box-line' }, { method: 'transformed' }] as const)(
    'is of second order on the collocated grid, by %j',
    (solver) => expectSecondOrder((n) => ({ ...manufacturedFlow([n, n]), layout: 'collocated', solver })),
  );

  test('arrays at the centres serve as well as formulas', async () => {
    const centres = (valueAt: (x: number, y: number) => number, rows: number) =>
      Float64Array.from({ length: 16 * rows }, (_, cell) =>
        valueAt(((cell % 16) + 0.5) / 16, ((cell >> 4) + 0.5) / 16),
      );
    const flowOf = (push: HostField, lid: HostField) =>
      solve({ ...cavity([16, 16]), force: [push, push], boundary: { yMax: { velocity: [lid, 0] } } });
    const formulas = await flowOf('30*x*y', 'x');
    const arrays = await flowOf(
      centres((x, y) => 30 * x * y, 16),
      centres((x) => x, 1),
    );
    arrays.fields.u.forEach((value, cell) => expect(value).toBeCloseTo(formulas.fields.u[cell], 6));
  });

  test.each([[[64, 64]], [[37, 29]], [[3, 200]], [[1, 1]]])(
    'a cavity of %j cells takes few iterations',
    async (cells) => {
      const { report } = await solve(cavity(cells));
      expect(report.converged).toBe(true);
      expect(report.iterations).toBeLessThanOrEqual(10);
      expect(report).not.toHaveProperty('permeability');
    },
  );

  test.each(['distributive', 'box', 'distributive-line', 'box-line'] as const)(
    '%s relaxation converges fast on cells stretched 100:1',
    async (relaxation) => {
      expect(await factorOf({ ...stretched(cavity([24, 24])), solver: { relaxation } })).toBeLessThan(0.3);
    },
  );

  // The midpoint rule gives a slit of n cells the permeability H²/12·(1 + 2/n²).
  test.each([
    ['a drop in pressure', { boundary: { xMin: { pressure: 7 }, xMax: { pressure: 1 } } }, 1],
    ['a force', { force: [3e6, 0], boundary: { x: 'periodic' } }, 1],
    ['a force, beside a plane of symmetry', { force: [3e6, 0], boundary: { x: 'periodic', yMax: { slip: true } } }, 2],
  ] as const)("a slit driven by %s has Poiseuille's permeability", async (_, drive, halves) => {
    const grid = { cells: [21, 16], max: [2e-6, 1e-6] };
    const { report } = await solve({ equation: 'stokes', grid, viscosity: 1e-3, ...drive });
    const expected = ((halves * 1e-6) ** 2 / 12) * (1 + 2 / (16 * halves) ** 2);
    expect(report.permeability! / expected).toBeCloseTo(1, 5);
    if (!('force' in drive)) expect(report.fluxes.xMax! / ((expected * 3e6 * 1e-6) / 1e-3)).toBeCloseTo(1, 5);
  });

  test("an odd periodic box takes Kolmogorov's flow, with a mean of 0", async () => {
    const { report } = await solve({
      equation: 'stokes',
      grid: { cells: [33, 31] },
      force: ['4*pi^2*sin(2*pi*y) + 2*pi*cos(2*pi*x)', 0],
      boundary: { default: 'periodic' },
      exact: { u: 'sin(2*pi*y)', v: 0, p: 'sin(2*pi*x)' },
    });
    expect(report.iterations).toBeLessThanOrEqual(12);
    expect(report.error!.max).toBeLessThan(0.004);
    expect(report.errors!.p!.max).toBeLessThan(0.002);
  });

  test('no data give 0 at once, and a tolerance out of reach is not claimed', async () => {
    const still = await solve({ equation: 'stokes', grid: { cells: [8, 8] } });
    expect(still.report).toMatchObject({ converged: true, iterations: 0 });
    expect(still.fields.p).toEqual(new Float64Array(64));
    const { report } = await solve({ ...cavity([24, 24]), solver: { tolerance: 1e-17 } });
    expect(report).toMatchObject({ converged: false, reason: 'stagnated' });
  });

  test('the array of cylinders has the drag of Sangani and Acrivos', async () => {
    const { report, fields } = await solve(cylinderArray(64, 0.1));
    expect(Math.abs(1 / report.permeability! / 24.83 - 1)).toBeLessThan(0.03);
    expect(fields.u[32 * 64 + 32]).toBeNaN();
  });

  test('solids make walls like those of the box, and a sealed pocket is at rest with a mean pressure of 0', async () => {
    const pocket = 'abs(x - 0.5) < 0.125 && abs(y - 0.75) < 0.125';
    const problem: StokesProblem = {
      ...cylinderArray(32, 0),
      solid: `y > 0.5 && !(${pocket})`,
      exact: { u: 'y < 0.5 ? y*(0.5 - y)/2 + 1/8192 : 0', v: 0, p: 'y < 0.5 ? 0 : x - 0.5' },
    };
    const { report } = await solve(problem);
    expect(report.error!.max).toBeLessThan(1e-8);
    expect(report.errors!.p!.max).toBeLessThan(1e-7);
  });

  test('a solver repeats its solve, stops on a signal, and refuses what it cannot do', async () => {
    const outcome = await gpu.run(
      async (lib, device, problem) => {
        const failure = (call: Promise<unknown>) => call.then(String, (error) => error.code ?? error);
        const solver = await lib.saddle.createSolver(device, problem);
        const early = await failure(solver.read());
        const controller = new AbortController();
        const stopped = await failure(
          solver.solve({ signal: controller.signal, onProgress: () => controller.abort('stop') }),
        );
        const residuals = [(await solver.solve()).relativeResidual, (await solver.solve()).relativeResidual];
        solver.destroy();
        const huge = await failure(lib.saddle.createSolver(device, { ...problem, grid: { cells: [1e5, 1e5] } }));
        return { failures: [early, stopped, await failure(solver.solve()), huge], residuals };
      },
      cavity([24, 24]),
    );
    expect(outcome.failures).toEqual(['invalid-input', 'stop', 'destroyed', 'too-large']);
    expect(outcome.residuals[0]).toBeLessThan(1e-8);
    expect(outcome.residuals[1]).toBe(outcome.residuals[0]);
  });
});

describe('poroelasticity', () => {
  test.each([false, true])('is of second order; loaded: %s', (loaded) =>
    expectSecondOrder((n) => manufacturedConsolidation([n, n], { loaded })),
  );

  test.each([
    [0.2, 1],
    [0.2, 1e-10],
    [0.499, 1],
    [0.499, 1e-10],
  ])("distributive relaxation contracts by 0.2 at Poisson's ratio %d and mobility × step %d", async (poisson, step) => {
    expect(await factorOf(roughStep([32, 32], poisson, step))).toBeLessThan(0.2);
  });

  test("Terzaghi's column is of second order in space and time together", () =>
    expectSecondOrder((n) => terzaghi(n, 0.2, n / 4)));

  test('data that grow from 0 by many powers of two are followed, and what is injected drains', async () => {
    // The last steps are so long that the flow is steady: the pressure of a slab with a uniform source.
    const { report } = await solve({
      equation: 'poroelasticity',
      grid: { cells: [1, 32], max: [3, 1] },
      mobility: 4e20,
      source: 't < 1.5 ? 0 : t < 2.5 ? 1e-20 : 8e20',
      boundary: { x: 'periodic' },
      time: { end: 4, steps: 4, scheme: 'implicit-euler' },
      exact: { p: 'y*(1 - y) + 1/4096' },
    });
    expect(report.error!.max).toBeLessThan(1e-6);
    expect(report.fluxes.yMax! / 12e20).toBeCloseTo(1, 6);
  });

  test('a tiny step leaves the load on the fluid, with no wiggle', async () => {
    const { fields } = await solve({ ...terzaghi(32, 1e-7, 2), exact: undefined });
    const column = fields.p.filter((_, cell) => cell % 4 === 0);
    expect(column[0]).toBeCloseTo(1, 6);
    expect(column[31]).toBeLessThan(0.9999);
    expect(Math.max(...column.slice(1).map((pressure, row) => pressure - column[row]))).toBeLessThan(1e-6);
  });
});

describe('a pressure that moves nothing', () => {
  test('leaves a slow channel flow as it is', async () => {
    const u = '4*y*(1e-3 - y)';
    const channel = (outlet: string | number, gravity: number): SaddleProblem => ({
      equation: 'stokes',
      grid: { cells: [32, 16], max: [2e-3, 1e-3] },
      viscosity: 1e-3,
      force: [0, gravity],
      boundary: { xMin: { velocity: [u, 0] }, xMax: { pressure: outlet } },
    });
    const [plain, loaded] = [await solve(channel(0, 0)), await solve(channel('101325 - 9810*y', -9810))];
    expect(relativeDifference(loaded.fields.u, plain.fields.u)).toBeLessThan(1e-5);
    const hydrostatic = plain.fields.p.map((p, cell) => p + 101325 - (9810e-3 * ((cell >> 5) + 0.5)) / 16);
    expect(relativeDifference(loaded.fields.p, hydrostatic)).toBeLessThan(1e-12);
  });

  test('is all that gravity gives in a closed box', async () => {
    const { report, fields } = await solve({ equation: 'stokes', grid: { cells: [4, 2] }, force: [0, -8] });
    expect(report).toMatchObject({ converged: true, iterations: 0 });
    expect([...fields.p]).toEqual([2, 2, 2, 2, -2, -2, -2, -2]);
  });
});

test('a periodic rock with odd counts converges, and its sides carry the flow that its permeability says', async () => {
  const random = seededRandom(1);
  const cells = [17, 13, 11];
  const solid = new Uint8Array(17 * 13 * 11).map(() => Number(random() < 0.5));
  const boundary = { default: 'periodic' } as const;
  const { report } = await solve({
    equation: 'stokes',
    grid: { cells, max: cells },
    solid,
    force: [1, 0, 0],
    boundary,
  });
  expect(report.converged).toBe(true);
  expect(report.iterations).toBeLessThanOrEqual(40);
  expect(report.fluxes.xMax! / (13 * 11) / report.permeability!).toBeCloseTo(1, 4);
});
