import { describe, expect, test } from 'vitest';
import { medium, mediumNames } from '../../src/study/media.ts';
import { referenceFluxes } from '../../bench/reference.ts';
import type { BoundaryCondition, Problem } from '../../src/index.ts';
import { solveDirect } from '../support/direct.ts';
import { useGpu } from '../support/gpu.ts';
import { fittedOrder, relativeDifference, reportOn, solveOn } from '../support/solving.ts';

const gpu = useGpu();

describe('order of accuracy', () => {
  // u has the period 1, and β = 2 + cos 2πx is level at the walls, as a Neumann or Robin side needs for second order.
  const [X, Y] = ['(2*pi*x + 0.3)', '(2*pi*y + 0.8)'];
  const u = `sin${X}*sin${Y}`;
  const slopes = { x: `2*pi*cos${X}*sin${Y}`, y: `2*pi*sin${X}*cos${Y}` };
  const conditions: Record<string, (outwardSlope: string) => BoundaryCondition> = {
    dirichlet: () => ({ dirichlet: u }),
    neumann: (slope) => ({ neumann: slope }),
    robin: (slope) => ({ robin: { a: '1 + x', b: 0.5, value: `(1 + x)*${u} + 0.5*${slope}` } }),
    periodic: () => 'periodic',
  };

  test.for(Object.keys(conditions))('is 2 with %s sides', async (kind) => {
    const on = conditions[kind];
    const sizes = [48, 96, 192];
    const errors = [];
    for (const n of sizes) {
      const report = await reportOn(gpu, {
        grid: { cells: [n, n] },
        beta: '2 + cos(2*pi*x)',
        sigma: 3,
        source: `(8*pi^2*(2 + cos(2*pi*x)) + 3)*${u} + 2*pi*sin(2*pi*x)*${slopes.x}`,
        boundary: { xMin: on(`-${slopes.x}`), xMax: on(slopes.x), yMin: on(`-${slopes.y}`), yMax: on(slopes.y) },
        exact: u,
        solver: { tolerance: 1e-10 },
      });
      errors.push(report.error!);
    }
    expect(
      fittedOrder(
        sizes,
        errors.map(({ l1 }) => l1),
      ),
    ).toBeGreaterThanOrEqual(1.95);
    expect(
      fittedOrder(
        sizes,
        errors.map(({ max }) => max),
      ),
    ).toBeGreaterThanOrEqual(1.95);
  });
});

describe('iterations to 1e-8', () => {
  test.for([[32, 32, 32], [64, 64, 64], [97, 61, 53], [509, 251], [1000]])(
    'are at most 9 on %j uniform cells',
    async (cells) => {
      const report = await reportOn(gpu, { grid: { cells }, source: 'sin(1e4*x*(1 + y)*(1 + z))' });
      expect(report.converged).toBe(true);
      expect(report.iterations).toBeLessThanOrEqual(9);
    },
  );

  test.for(mediumNames)('are at most 12 on the %s medium', async (name) => {
    const report = await reportOn(gpu, medium(name, 64, 1));
    expect(report.converged).toBe(true);
    expect(report.iterations).toBeLessThanOrEqual(12);
    expect(report.gpuBytes / 64 ** 3).toBeLessThanOrEqual(80);
  });
});

describe('methods', () => {
  const problem = medium('lognormal', 16, 2);
  const choices = (['cg', 'bicgstab', 'fgmres', 'none'] as const).flatMap((krylov) =>
    (['V', 'W', 'full'] as const).map((cycle) => ({ krylov, cycle })),
  );

  test.for(choices)('$krylov with the $cycle cycle agrees with a direct solve', async (solver) => {
    const { report, values } = await solveOn(gpu, { ...problem, solver });
    expect(report.converged).toBe(true);
    // One more cycle estimates the error.
    expect(report.cycles).toBe(report.iterations * (solver.krylov === 'bicgstab' ? 2 : 1) + 1);
    expect(relativeDifference(values, solveDirect(problem))).toBeLessThan(1e-6);
  });

  const harmonic = 'exp(x)*sin(y) + z^2';
  test.for<Problem>([
    {
      grid: { cells: [64, 64, 64] },
      source: '3*pi^2*sin(pi*x)*sin(pi*y)*sin(pi*z)',
      exact: 'sin(pi*x)*sin(pi*y)*sin(pi*z)',
    },
    {
      grid: { cells: [45, 37, 51] },
      source: -2,
      exact: harmonic,
      boundary: { default: { dirichlet: harmonic }, zMax: { neumann: 2 } },
    },
    {
      grid: { cells: [200, 200] },
      beta: '1 + x',
      source: '2*pi^2*(1 + x)*sin(pi*x)*sin(pi*y) - pi*cos(pi*x)*sin(pi*y)',
      exact: 'sin(pi*x)*sin(pi*y)',
    },
  ])('one pass of full multigrid is within twice the discretisation error on $grid.cells', async (problem) => {
    const converged = await reportOn(gpu, problem);
    const onePass = await reportOn(gpu, { ...problem, solver: { cycle: 'full', krylov: 'none', maxIterations: 1 } });
    expect(onePass).toMatchObject({ iterations: 1, cycles: 2 });
    expect(onePass.error!.l1).toBeLessThanOrEqual(2 * converged.error!.l1);
    expect(onePass.error!.max).toBeLessThanOrEqual(2 * converged.error!.max);
  });
});

describe('fluxes', () => {
  test('give the effective conductivity of layers in series', async () => {
    const boundary = { default: { neumann: 0 }, xMin: { dirichlet: 1 }, xMax: { dirichlet: 0 } };
    const report = await reportOn(gpu, {
      grid: { cells: [20, 6, 5], max: [2, 3, 1] },
      beta: 'x < 0.5 ? 10 : 1',
      boundary,
    });
    const expected = 3 / (0.5 / 10 + 1.5);
    expect(report.fluxes.xMax).toBeCloseTo(expected, 6);
    expect(report.fluxes.xMin).toBeCloseTo(-expected, 6);
    expect(report.fluxes.yMin).toBe(0);
  });

  test('through the sides are those of the float64 reference', async () => {
    const problem = {
      ...medium('porous', 16, 1),
      boundary: { y: 'periodic', zMin: { robin: { a: 1, b: 2, value: 3 } } },
    } as const;
    const { report, values } = await solveOn(gpu, problem);
    for (const [side, flux] of Object.entries(referenceFluxes(problem, values).sides)) {
      expect(report.fluxes).toHaveProperty(side, expect.closeTo(flux, 10));
    }
  });
});

describe('the heat equation', () => {
  const heat = (steps: number, solver = {}): Problem => ({
    // Second differences are exact on a quadratic, and so is a Neumann wall: the whole error is that of the steps.
    grid: { cells: [24, 20] },
    beta: 0.5,
    source: '-3*sin(3*t)*(x^2 + y) - cos(3*t)',
    boundary: {
      xMin: { neumann: 0 },
      xMax: { neumann: '2*cos(3*t)' },
      yMin: { neumann: '-cos(3*t)' },
      yMax: { neumann: 'cos(3*t)' },
    },
    time: { end: 1, steps, initial: 'x^2 + y' },
    exact: 'cos(3*t)*(x^2 + y)',
    solver,
  });

  test('is second order in time', async () => {
    const steps = [10, 20, 40];
    const errors = [];
    for (const count of steps) errors.push((await reportOn(gpu, heat(count))).error!.l1);
    expect(fittedOrder(steps, errors)).toBeGreaterThanOrEqual(1.85);
  });

  test('is L-stable: one long step damps a rough start', async () => {
    const time = { end: 1e6, steps: 1, initial: 'sign(sin(40*x)*sin(40*y))' };
    const report = await reportOn(gpu, { grid: { cells: [32, 32] }, time, exact: 0 });
    expect(report.converged).toBe(true);
    expect(report.error!.max).toBeLessThan(1e-6);
  });

  test('stops at a step that does not converge, and says which', async () => {
    const report = await reportOn(gpu, heat(5, { maxIterations: 1 }));
    expect(report).toMatchObject({ converged: false, warnings: [expect.stringContaining('step 1')] });
  });
});
