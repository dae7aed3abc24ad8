import { describe, expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { bubble, tShape, twoWaves, waveAroundBody } from '../interface/cases.ts';
import { solveEmbedded } from '../support/embedded.ts';
import { useGpu } from '../support/gpu.ts';
import { fittedOrder, largest, relativeDifference, reportOn, solveOn } from '../support/solving.ts';

const gpu = useGpu();
const CIRCLE = 'hypot(x - 0.1, y + 0.05) - 0.5';

function surfaceOf(problem: Problem) {
  return gpu.run(async (lib, device, problem) => {
    const solver = await lib.createSolver(device, problem);
    const report = await solver.solve();
    return { report, surface: await solver.readInterface().finally(() => solver.destroy()) };
  }, problem);
}

async function ordersOf(sizes: number[], problemOf: (n: number) => Problem) {
  const reports = [];
  for (const n of sizes) reports.push(await reportOn(gpu, problemOf(n)));
  expect(reports.map(({ converged }) => converged)).not.toContain(false);
  return fittedOrder(
    sizes,
    reports.map(({ error }) => error!.l1),
  );
}

describe('the coupled method', () => {
  test.for<[string, Problem]>([
    ['a circle', twoWaves(2, 37, CIRCLE, [1000, 1])],
    ['a sphere', twoWaves(3, 14, 'hypot(x, y, z - 0.1) - 0.55', [1, 50])],
    ['a grid that is its own last level', twoWaves(2, 9, CIRCLE, [3, 1])],
    ['one dimension', twoWaves(1, 400, 'abs(x) - 0.4321', [1e-4, 1])],
  ])('solves the float64 equations on %s', async ([, problem]) => {
    const { report, values } = await solveOn(gpu, problem, { tolerance: 1e-11 });
    expect(report.converged).toBe(true);
    expect(relativeDifference(values, solveEmbedded(problem).u.subarray(0, values.length))).toBeLessThan(1e-8);
  });

  test.for([833, 1 / 833, 1e9, 1e-9])(
    'needs at most 20 cycles, and finds the level of the bubble, at a contrast of %d',
    async (inside) => {
      const problem = bubble(2, 64, inside, 1);
      const [usual, tight] = [await solveOn(gpu, problem), await solveOn(gpu, problem, { tolerance: 1e-12 })];
      expect(usual.report.converged && tight.report.converged).toBe(true);
      expect(usual.report.cycles).toBeLessThanOrEqual(20);
      expect(relativeDifference(usual.values, tight.values)).toBeLessThan(1e-6);
    },
  );

  test('gives Laplace’s law in a closed box, with zero mean', async () => {
    const { report, values } = await solveOn(gpu, {
      grid: { cells: [48, 48] },
      boundary: { default: { neumann: 0 } },
      interface: { levelSet: 'hypot(x - 0.5, y - 0.5) - 0.25', inside: { beta: 833 }, jump: '-2*kappa' },
    });
    expect(report).toMatchObject({ converged: true, warnings: [] });
    expect(values[24 * 48 + 24] - values[0]).toBeCloseTo(8, 3);
    expect(values[0]).toBeCloseTo(-8 * Math.PI * 0.25 ** 2, 2);
  });

  test('conserves: what the sides let out is the source, where the interface meets them too', async () => {
    const { report, fluxes } = await solveOn(gpu, {
      grid: { cells: [30, 20] },
      source: 2,
      boundary: { x: 'periodic' },
      interface: { levelSet: 'hypot(sin(pi*x)/pi, y - 0.1) - 0.27', inside: { beta: 30 } },
    });
    expect(report.fluxes.yMin! + report.fluxes.yMax!).toBeCloseTo(2, 6);
    expect(report.fluxes.xMin! + report.fluxes.xMax!).toBeCloseTo(0, 12);
    const outflows = Array.from({ length: 600 }, (_, cell) => {
      const face = cell + Math.floor(cell / 30);
      return 30 * (fluxes[0][face + 1] - fluxes[0][face]) + 20 * (fluxes[1][cell + 30] - fluxes[1][cell]) - 2;
    });
    expect(largest(outflows)).toBeLessThan(1e-4);
  });

  test('gives values and gradients on each side', async () => {
    const { surface } = await surfaceOf({
      grid: { cells: [64, 64], min: [-1, -1], max: [1, 1] },
      boundary: { default: { dirichlet: 'x*y' } },
      interface: { levelSet: CIRCLE, inside: { beta: 5 }, jump: 'x*y - 3*x', fluxJump: 'nx*y + ny*x - 15*nx' },
    });
    const { positions, inside, outside, areas } = surface;
    const errors = [...areas.keys()].flatMap((point) => {
      const x = positions[3 * point];
      return [inside!.values[point] - 3 * x, inside!.gradients[3 * point] - 3, outside.gradients[3 * point + 1] - x];
    });
    expect(largest(errors)).toBeLessThan(5e-3);
    expect(areas.reduce((sum, area) => sum + area)).toBeCloseTo(Math.PI, 2);
  });
});

test('what enters through a wall that a body meets leaves through the body', async () => {
  const { fluxes } = await reportOn(gpu, {
    grid: { cells: [16, 16] },
    boundary: { default: { neumann: 0 }, xMin: { robin: { a: 1, b: 0.2, value: 'y' } } },
    body: { levelSet: 'hypot(x, y - 0.5) - 0.3', dirichlet: 2 },
  });
  expect(fluxes.xMin).toBeGreaterThan(1);
  expect(fluxes.body).toBeCloseTo(-fluxes.xMin!, 6);
});

test('a solver keeps copies of its arrays, and frees the vectors that an update outgrows', async () => {
  const { before, after, peaks } = await gpu.run(async (lib, device, levelSet) => {
    const beta = new Float64Array(256).fill(2);
    const grid = { cells: [16, 16], min: [-1, -1] };
    const solver = await lib.createSolver(device, { grid, beta, source: 1, interface: { levelSet } });
    await solver.solve();
    const [before, peaks] = [await solver.read(), [] as number[]];
    beta.fill(5);
    for (const edge of [0.4, 0.3, 0.2, 0.1, 0, -0.1, -0.2, -0.3, -0.4, 2]) {
      await solver.update({ solid: `x > ${edge}` });
      peaks.push((await solver.solve()).gpuBytes);
    }
    return { before, after: await solver.read().finally(() => solver.destroy()), peaks };
  }, CIRCLE);
  expect(after).toEqual(before);
  expect(peaks.at(-1)).toBeLessThan(1.2 * peaks[0]);
});

test.for([
  [833, 1],
  [1, 833],
  [1, 1],
])('the three methods agree, for β = %d inside and %d outside', async ([inside, outside]) => {
  const problem = bubble(2, 32, inside, outside);
  const coupled = await solveOn(gpu, problem, { tolerance: 1e-11 });
  // On the bubble the simple iteration needs hundreds of thousands of cycles.
  for (const method of inside > outside ? (['nnis'] as const) : (['nnis', 'ccg'] as const)) {
    const { report, values } = await solveOn(gpu, {
      ...problem,
      solver: { method, tolerance: 1e-10, maxIterations: 3000 },
    });
    expect(report.converged).toBe(true);
    expect(relativeDifference(values, coupled.values)).toBeLessThan(1e-7);
    if (method === 'nnis') expect(report.cycles).toBeLessThanOrEqual(400);
  }
});

describe('a body', () => {
  test.for([
    [1, 0],
    [0, 1],
    [2, 1],
  ])('is second order with %d·u + %d·∂u/∂n given', async ([a, b]) => {
    expect(await ordersOf([32, 64, 128], (n) => waveAroundBody(2, n, CIRCLE, a, b))).toBeGreaterThanOrEqual(1.9);
  });

  test('has its total flux in the report, and NaN inside', async () => {
    const exact = 'log(hypot(x - 0.1, y + 0.05))';
    const grid = { cells: [64, 64], min: [-1, -1], max: [1, 1] };
    const { report, values } = await solveOn(gpu, {
      grid,
      body: { levelSet: CIRCLE, dirichlet: exact },
      boundary: { default: { dirichlet: exact } },
    });
    expect(report.fluxes.body).toBeCloseTo(2 * Math.PI, 2);
    expect(Object.values(report.fluxes).reduce((sum, flux) => sum + flux)).toBeCloseTo(0, 5);
    expect(values.filter(Number.isNaN).length / 64 ** 2).toBeCloseTo(Math.PI / 16, 2);
  });
});

describe('the heat equation is second order', () => {
  const [inner, outer] = ['exp(-2*t)*sin(x)*cos(y)', 'cos(t)*(x^2 + y)'];
  const common = (n: number) => ({
    grid: { cells: [n, n], min: [-1, -1], max: [1, 1] },
    source: '-sin(t)*(x^2 + y) - 2*cos(t)',
    exact: outer,
    boundary: { default: { dirichlet: outer } },
    time: { end: 0.5, steps: n / 8, initial: 'x^2 + y' },
  });

  test('around a body', async () => {
    expect(
      await ordersOf([16, 32, 64], (n) => ({ ...common(n), body: { levelSet: CIRCLE, dirichlet: outer } })),
    ).toBeGreaterThan(1.85);
  });

  test('across jumps', async () => {
    const surface = {
      levelSet: CIRCLE,
      inside: { beta: 4, source: `6*${inner}`, exact: inner, initial: 'sin(x)*cos(y)' },
      jump: `${outer} - ${inner}`,
      fluxJump: 'cos(t)*(2*x*nx + ny) - 4*exp(-2*t)*(nx*cos(x)*cos(y) - ny*sin(x)*sin(y))',
    };
    expect(await ordersOf([16, 32, 64], (n) => ({ ...common(n), interface: surface }))).toBeGreaterThan(1.85);
  });
});

describe('inputs that break other solvers', () => {
  test.for([
    ['on grid lines', (shift: number) => `max(abs(x), abs(y)) - 0.5 - ${shift}`],
    ['through nodes', (shift: number) => `x + y - ${shift}`],
    ['touching nodes', (shift: number) => `hypot(x, y) - 0.625 - ${shift}`],
  ] as const)(
    'an interface %s, or 1e-12 beside them, does as well as one in general position',
    async ([, levelSet]) => {
      const reportAt = (shift: number) => reportOn(gpu, twoWaves(2, 64, levelSet(shift), [10, 1]));
      const general = [await reportAt(0.0113), await reportAt(0.02)];
      for (const shift of [0, 1e-12, -1e-12, 1e-6]) {
        const report = await reportAt(shift);
        expect(report.converged).toBe(true);
        expect(report.error!.l1).toBeLessThan(2 * general[0].error!.l1);
        // A shift of 1e-6 is just too large to be snapped, and leaves the least slivers that there can be.
        const allowed = shift === 1e-6 ? 24 : Math.max(...general.map(({ iterations }) => iterations)) + 2;
        expect(report.iterations).toBeLessThanOrEqual(allowed);
      }
    },
  );

  test('the T shape, whose corners lie on nodes, converges', async () => {
    expect((await reportOn(gpu, tShape(64))).iterations).toBeLessThanOrEqual(20);
  });

  test.for<[string, Problem, boolean]>([
    ['a body that vanishes on coarse levels', waveAroundBody(2, 128, 'hypot(x - 0.1, y) - 0.03', 1, 0), false],
    ['a plate a cell thick', twoWaves(2, 64, 'max(abs(x - 0.3*y) - 0.016, abs(y) - 0.6)', [100, 1]), true],
    ['two drops almost touching', twoWaves(2, 64, 'hypot(abs(x - 0.01) - 0.308, y) - 0.3', [100, 1]), true],
  ])('%s converges', async ([, problem, warns]) => {
    const report = await reportOn(gpu, problem);
    expect(report.converged).toBe(true);
    expect(report.iterations).toBeLessThanOrEqual(30);
    expect(report.error!.l1).toBeLessThan(0.1);
    if (warns) expect(report.warnings).toEqual([expect.stringMatching(/x = |\(-?\d/)]);
  });

  test('an interface that meets a wall or crosses a periodic side is second order', async () => {
    const levelSet = 'y - 0.75 - 0.4*sin(pi*x + 1)';
    const periodic = (n: number): Problem => {
      const problem = twoWaves(2, n, levelSet, [10, 1]);
      return { ...problem, boundary: { ...problem.boundary, x: 'periodic' } };
    };
    expect(await ordersOf([33, 65, 129], periodic)).toBeGreaterThanOrEqual(1.85);
  });

  test.for(['coupled', 'nnis', 'ccg'] as const)(
    '%s solves a level set that never changes sign as one material',
    async (method) => {
      const plain = { grid: { cells: [20, 20] }, source: 1 };
      const { report, values } = await solveOn(gpu, {
        ...plain,
        interface: { levelSet: '-1 - x', inside: { beta: 2 } },
        solver: { method },
      });
      expect(report).toMatchObject({ converged: true, warnings: [expect.stringContaining('sign')] });
      expect(relativeDifference(values, (await solveOn(gpu, { ...plain, beta: 2 })).values)).toBeLessThan(1e-7);
    },
  );
});
