import { describe, expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { bubble, cube, flows, mishev, nested, overshootOf, smooth, transport } from '../refinement/cases.ts';
import { solveRefined, totalOutflow } from '../refinement/solving.ts';
import { useGpu } from '../support/gpu.ts';
import { largest, mean, relativeDifference, reportOn, solveOn } from '../support/solving.ts';

const gpu = useGpu();
const solver = { tolerance: 1e-12 };

describe('boxes', () => {
  test.each([
    [1, 7],
    [2, 2],
    [2, 5],
    [2, 7],
    [3, 3],
    [3, 4],
  ])('in %iD with ratio %i keep a linear u and its flux, against walls and each other', async (dimension, ratio) => {
    const exact = ['1 + 2*x', '3*y', '4*z'].slice(0, dimension).join(' + ');
    const slab = (low: number, high: number, top: number, by = ratio) => ({
      min: cube(dimension, 0).with(0, low),
      max: cube(dimension, top).with(0, high),
      ratio: by,
    });
    // The last is flush with the edge of its parent, so that it meets the base grid.
    const refine = [slab(0, 0.25, 0.5), slab(0.25, 0.5, 0.75), slab(0.25, 0.5, 0.25 + 0.25 / ratio, 2)];
    const grid = { cells: cube(dimension, 4) };
    const { report, fluxes } = await solveOn(gpu, {
      grid,
      refine,
      exact,
      boundary: { default: { dirichlet: exact } },
      solver,
    });
    expect(report.converged).toBe(true);
    expect(report.error!.max).toBeLessThan(1e-7);
    fluxes.forEach((faces, axis) => expect(largest(faces.map((flux) => flux + 2 + axis))).toBeLessThan(1e-6));
  });

  test('that tile the box give the plain solver on the fine grid, and its averages', async () => {
    const problem: Problem = {
      grid: { cells: [18, 12] },
      beta: 'x > 0.6 ? 100 : 1 + y',
      source: 'sin(7*x)*y',
      solid: 'hypot(x - 0.3, y - 0.4) < 0.2',
      boundary: { x: 'periodic', y: { neumann: 0 } },
      solver,
    };
    const halves = [0, 0.5].map((low) => ({ min: [0, low], max: [1, low + 0.5], ratio: 3 }));
    const fine = await solveOn(gpu, problem);
    const { values, patches, report } = await solveRefined(gpu, {
      ...problem,
      grid: { cells: [6, 4] },
      refine: halves,
    });
    expect(report.warnings).toEqual(fine.report.warnings);
    expect(patches.map(({ level, grid }) => ({ level, ...grid }))).toEqual([
      { level: 0, cells: [6, 4], min: [0, 0], max: [1, 1] },
      ...halves.map(({ min, max }) => ({ level: 1, cells: [18, 6], min, max })),
    ]);
    expect(relativeDifference([...patches[1].values, ...patches[2].values], fine.values)).toBeLessThan(1e-9);
    const childrenOf = (cell: number): Float64Array =>
      fine.values.filter((_, at) => Math.floor((at % 18) / 3) + 6 * Math.floor(at / 54) === cell);
    expect(
      relativeDifference(
        values,
        values.map((_, cell) => mean(childrenOf(cell))),
      ),
    ).toBeLessThan(1e-9);
  });

  test.each([false, true])('converge at second order on three levels; with a flow: %s', async (flowing) => {
    const solve = (n: number) => reportOn(gpu, { ...smooth(2, n, flowing), refine: nested(2, [2, 3, 2]) });
    const [coarse, fine] = [await solve(8), await solve(16)];
    expect(Math.log2(coarse.error!.l1 / fine.error!.l1)).toBeGreaterThan(1.9);
    expect(fine.iterations).toBeLessThanOrEqual(15);
  });

  test('balance the source in every cell of the base grid, across a jump and a seam', async () => {
    const refine = [
      { min: [0, 0.25], max: [0.5, 0.75], ratio: 3 },
      ...nested(2, [2]).map((box) => ({ ...box, max: [0.5, 0.5] })),
    ];
    const boundary = { x: 'periodic' } as const;
    const problem = {
      grid: { cells: [8, 8] },
      beta: 'y > 0.45 ? 50 : 1',
      velocity: [9, 'x'],
      source: 2,
      refine,
      boundary,
    };
    const solved = await solveOn(gpu, { ...problem, solver });
    const [alongX, alongY] = solved.fluxes;
    const divergences = solved.values.map((_, cell) => {
      const face = cell + Math.floor(cell / 8);
      return 8 * (alongX[face + 1] - alongX[face] + alongY[cell + 8] - alongY[cell]);
    });
    expect(largest(divergences.map((divergence) => divergence - 2))).toBeLessThan(1e-9);
    expect(totalOutflow(solved)).toBeCloseTo(2, 10);
  });

  test('let a fast flow through without overshoot', async () => {
    const { report, patches } = await solveRefined(gpu, {
      ...transport(16, 300, flows.oblique),
      refine: nested(2, [3, 2]),
    });
    expect(report.converged).toBe(true);
    for (const { values } of patches) expect(overshootOf(values)).toBeLessThan(1e-7);
  });

  test('step in time at second order', async () => {
    const heat = (n: number): Problem => ({
      grid: { cells: [n, n] },
      refine: nested(2, [2]),
      boundary: { default: { dirichlet: 'exp(x + y + 2*t)' } },
      time: { end: 0.1, steps: n / 4, initial: 'exp(x + y)' },
      exact: 'exp(x + y + 2*t)',
    });
    const [coarse, fine] = [await reportOn(gpu, heat(8)), await reportOn(gpu, heat(16))];
    expect(Math.log2(coarse.error!.l1 / fine.error!.l1)).toBeGreaterThan(1.85);
  });

  test('take a buffer and an update, hold nothing if all is solid, and refuse to be recorded', async () => {
    const outcome = await gpu.run(
      async (lib, device, problem) => {
        const source = lib.bufferOf(device, Array(64).fill(6));
        const solver = await lib.createSolver(device, problem);
        const solve = async (options = {}) => (await solver.solve(options)).converged && solver.read();
        const first = await solve();
        await solver.update({ beta: 6 });
        const second = await solve({ source });
        await solver.update({ solid: 1 });
        const closed = await solve();
        const recorded = await lib.failureOf(async () => solver.encodeUpdate(device.createCommandEncoder(), {}));
        solver.destroy();
        return { first, second, closed, recorded };
      },
      { grid: { cells: [8, 8] }, source: 1, refine: nested(2, [2]) },
    );
    expect(relativeDifference(outcome.second || [], outcome.first || [1])).toBeLessThan(1e-7);
    expect(outcome.closed).toEqual(new Float64Array(64).fill(NaN));
    expect(JSON.stringify(outcome.recorded)).toContain('unsupported');
  });

  test.each(['symmetric', 'diffusion'] as const)(
    'give the same with BEPS on the %s coarse matrix',
    async (coarseMatrix) => {
      const problem = { ...mishev(2, 10), refine: [{ min: [0.5, 0.5], max: [1, 1], ratio: 3 }] };
      const beps = await solveOn(gpu, { ...problem, solver: { ...solver, method: 'beps', coarseMatrix } });
      expect(beps.report.converged).toBe(true);
      expect(beps.report.iterations).toBeLessThanOrEqual(12);
      expect(beps.report.cycles).toBeGreaterThanOrEqual(3 * beps.report.iterations);
      expect(relativeDifference(beps.values, (await solveOn(gpu, { ...problem, solver })).values)).toBeLessThan(1e-7);
    },
  );
});

describe('patches round a surface', () => {
  test.each(['coupled', 'nnis'] as const)(
    'give the uniform grid’s bubble by %s, on far fewer cells',
    async (method) => {
      const uniform = await solveRefined(gpu, bubble(2, 128));
      const { report, surface, patches } = await solveRefined(gpu, { ...bubble(2, 32, 2), solver: { method } });
      expect(report.converged).toBe(true);
      expect(report.iterations).toBeLessThanOrEqual(15);
      expect(surface!.positions).toEqual(uniform.surface!.positions);
      expect(relativeDifference(surface!.outside.values, uniform.surface!.outside.values)).toBeLessThan(0.01);
      expect(relativeDifference(surface!.inside!.values, uniform.surface!.inside!.values)).toBeLessThan(0.01);
      expect(patches.reduce((sum, { values }) => sum + values.length, 0)).toBeLessThan(128 ** 2 / 3);
    },
  );

  test('converge at second order for varying materials that meet the walls, with a box besides', async () => {
    const problem = (n: number): Problem => ({
      grid: { cells: [n, n] },
      interface: {
        levelSet: 'y - 0.3 - 0.37*x',
        inside: { beta: '10*exp(x)', exact: 'x^2', source: '-20*exp(x)*(1 + x)' },
        outside: { beta: '1 + y', exact: 'y^2', source: '-2 - 4*y' },
        jump: 'y^2 - x^2',
        fluxJump: '2*y*(1 + y)*ny - 20*exp(x)*x*nx',
      },
      boundary: { default: { dirichlet: 'y < 0.3 + 0.37*x ? x^2 : y^2' } },
      refine: [
        { interface: true, levels: 2 },
        { min: [0, 0.75], max: [0.25, 1] },
      ],
    });
    const [coarse, fine] = [await reportOn(gpu, problem(16)), await reportOn(gpu, problem(32))];
    expect(Math.log2(coarse.error!.l1 / fine.error!.l1)).toBeGreaterThan(1.7);
  });

  test('give the flux into a sphere, all of which the walls supply', async () => {
    const exact = '0.2/hypot(x - 0.5, y - 0.5, z - 0.5)';
    const problem = {
      grid: { cells: [12, 12, 12] },
      body: { levelSet: 'hypot(x - 0.5, y - 0.5, z - 0.5) - 0.2', dirichlet: 1 },
      boundary: { default: { dirichlet: exact } },
      exact,
    };
    const solved = await solveRefined(gpu, { ...problem, refine: [{ interface: true }] });
    const unrefined = await solveRefined(gpu, problem);
    expect(solved.report.fluxes.body! / (-0.8 * Math.PI)).toBeCloseTo(1, 1);
    expect(Math.abs(totalOutflow(solved))).toBeLessThan(1e-6);
    expect(solved.report.error!.max).toBeLessThan(unrefined.report.error!.max / 4);
    expect(solved.values[6 + 12 * (6 + 12 * 6)]).toBeNaN();
  });
});

test('a refined cell holds the side of an interface that its centre lies on', async () => {
  const { values } = await solveRefined(gpu, {
    grid: { cells: [12, 12] },
    interface: { levelSet: 'hypot(x - 0.5, y - 0.5) - 0.27', jump: 1 },
    refine: [{ interface: true, levels: 2 }],
  });
  values.forEach((u, cell) => {
    const radius = Math.hypot((cell % 12) - 5.5, Math.floor(cell / 12) - 5.5) / 12;
    expect(u).toBeCloseTo(radius < 0.27 ? -1 : 0, 6);
  });
});
