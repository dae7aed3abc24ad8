import { describe, expect, it } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { type Case, CIRCLE, ellipsoid, fastStar, li, problemOf, tiltedEllipses, wave } from '../iim/cases.ts';
import { evaluate } from '../iim/errors.ts';
import { measure, refine } from '../iim/measure.ts';
import { slides } from '../iim/slides.ts';
import { useGpu } from '../support/gpu.ts';
import { fittedOrder, largest, relativeDifference, reportOn, solveOn } from '../support/solving.ts';

const gpu = useGpu();
const ELLIPSE = 'hypot((x - 0.03)/0.6, (y + 0.02)/0.4) - 1';
const grid = { cells: [32, 32], min: [-1, -1], max: [1, 1] };
const solver = { method: 'iim' } as const;
const constant: Case = { dimension: 2, levelSet: ELLIPSE, inside: wave([1, 2], 0.3, 5), outside: wave([2, -1], 1, 1) };

/** Points of a square grid on [−1, 1]²: the cells' centres, or the faces across x. */
function lattice(size: number, faces = false): Float64Array {
  const columns = size + Number(faces);
  return new Float64Array(3 * columns * size).map((_, at) => {
    const point = Math.floor(at / 3);
    const places = [(point % columns) + (faces ? 0 : 0.5), Math.floor(point / columns) + 0.5, size / 2];
    return (2 * places[at % 3]) / size - 1;
  });
}

describe('accuracy', () => {
  it.each([
    [
      '1D',
      { dimension: 1, levelSet: 'x - 1/3', inside: wave([2], 0.3, 10, [1], 2), outside: wave([-3], 1, 1, [-0.5]) },
      [32, 128, 512],
    ],
    ['variable β and σ', li.general, [32, 64]],
    ['a Dirichlet body', { dimension: 2, levelSet: ELLIPSE, outside: wave([2, 1], 0.3, 3) }, [32, 64]],
    [
      'a Robin body',
      { dimension: 2, levelSet: CIRCLE, outside: wave([2, 1], 0.3, 3, [1, 0.5], 2), robin: [2, 1] },
      [32, 64],
    ],
  ] satisfies [string, Case, number[]][])('is second order in u and ∇u: %s', async (_, given, sizes) => {
    const { runs, orderOf } = await refine(gpu, given, sizes);
    for (const key of ['u', 'gradient'] as const) expect(orderOf(key), key).toBeGreaterThan(1.75);
    expect(runs.flatMap(({ reports }) => reports[0].warnings)).toEqual([]);
  });

  it('has normal derivatives that fall steadily on a tilted ellipse that conducts well', async () => {
    const { fallsOf } = await refine(gpu, tiltedEllipses['ellipse 1, 150:1'], [50, 100]);
    expect(Math.min(...fallsOf('outside'), ...fallsOf('inside'))).toBeGreaterThan(3);
  });

  it("is within Li's error on the inside of Example I, where β is steep", async () => {
    const [size, , , inside] = slides['example-1'][0];
    expect((await measure(gpu, li['example-1'], size)).errors.inside).toBeLessThan(inside);
  });

  it('keeps the error of the far field out of a dielectric cylinder', async () => {
    const exact = 'x*(1 - 79/81*0.43^2/(x^2 + y^2))';
    const { error } = await reportOn(gpu, {
      grid: { cells: [64, 64], min: [-1, -1] },
      boundary: { default: { dirichlet: exact } },
      interface: { levelSet: 'hypot(x, y) - 0.43', inside: { beta: 80, exact: '2*x/81' }, outside: { exact } },
      solver: { method: 'iim' },
    });
    expect(error!.max).toBeLessThan(3e-4);
  });

  it('solves in 3D', async () => {
    expect(largest(Object.values((await measure(gpu, ellipsoid, 20)).errors))).toBeLessThan(0.1);
  });

  it('is exact for a straight interface between planes, through walls and on flat cells', async () => {
    const plane = (a: number, b: number, c: number, beta: number) => ({
      u: `${a}*x + ${b}*y + ${c}`,
      gradient: [`${a}`, `${b}`],
      laplacian: '0',
      beta,
    });
    for (const levelSet of ['y - 0.3*x - 0.05', 'x - 0.25', 'x - y']) {
      const given = { dimension: 2, levelSet, inside: plane(1, 2, 3, 100), outside: plane(-2, 1, 0, 1) };
      const { errors } = await measure(gpu, given, [16, 48], { tolerances: [1e-11] });
      expect(largest(Object.values(errors)), levelSet).toBeLessThan(1e-5);
    }
  });

  it('takes one solve for a singular source', async () => {
    const same = { ...constant, inside: wave([1, 2], 0.3, 2, [1, 1]), outside: wave([2, -1], 1, 2, [1, 1]) };
    const { reports, errors } = await measure(gpu, same, 48);
    expect(reports[0].iterations).toBe(0);
    expect(errors.gradient).toBeLessThan(0.01);
  });

  it('finds the level of a drop that conducts far better than its surroundings', async () => {
    for (const contrast of [1e4, 1e9]) {
      const { reports, errors } = await measure(gpu, fastStar(contrast, 1, ELLIPSE), 48);
      expect(errors.u).toBeLessThan(5e-3);
      expect(errors.inside * contrast).toBeLessThan(0.02);
      expect(reports[0].iterations).toBeLessThanOrEqual(10);
    }
  });

  it("gives Laplace's law across a periodic side, with nothing to fix the level", async () => {
    const { values, report } = await solveOn(gpu, {
      grid,
      boundary: { default: 'periodic' },
      interface: { levelSet: 'hypot(abs(x) - 1, y) - 0.5', inside: { beta: 50 }, jump: '-2*kappa' },
      solver,
    });
    expect(report.converged).toBe(true);
    expect(values[32 * 16] - values[16]).toBeCloseTo(4, 2);
  });

  it('gives second-order fluxes through the faces, each of the side that it lies on', async () => {
    const errors: number[] = [];
    for (const size of [32, 64]) {
      const { fluxes } = await solveOn(gpu, problemOf(constant, size));
      const [inside, outside] = [constant.inside!, constant.outside].map(
        ({ beta, gradient }) => `-${beta}*${gradient[0]}`,
      );
      errors.push(
        relativeDifference(fluxes[0], evaluate(`${ELLIPSE} < 0 ? ${inside} : ${outside}`, lattice(size, true))),
      );
    }
    expect(fittedOrder([32, 64], errors)).toBeGreaterThan(1.6);
  });

  it('takes arrays as it takes formulas', async () => {
    const problem = problemOf(li.general, 48);
    const { inside, outside } = problem.interface!;
    const asArrays = (side: typeof inside) =>
      Object.fromEntries(Object.entries(side!).map(([key, field]) => [key, evaluate(String(field), lattice(48))]));
    const sides = { levelSet: evaluate(CIRCLE, lattice(48)), inside: asArrays(inside), outside: asArrays(outside) };
    const report = await reportOn(gpu, { ...problem, interface: { ...problem.interface, ...sides } });
    expect(report.error!.max).toBeLessThan(1e-3);
  });
});

describe('the solver', () => {
  it.each(['iim', 'coupled'] as const)(
    'moves points to the surface, and gives the solution of %s there',
    async (method) => {
      const points = [0.3, 0.1, 0, -0.9, 0.8, 0, 0.02, -0.03, 0, 3, 4, 0];
      const { surface, errors } = await measure(gpu, li.general, 48, { points, method });
      const feet = points.map((part, at) => (0.5 * part) / Math.hypot(...points.slice(at - (at % 3)).slice(0, 3)));
      expect(relativeDifference(surface.positions, feet)).toBeLessThan(1e-5);
      expect(errors.trace).toBeLessThan(3e-4);
      expect(errors.gradient).toBeLessThan(5e-3);
    },
  );

  it('reports a solve that falls short, solves again, and refuses bad points', async () => {
    const results = await gpu.run(
      async (lib, device, problem) => {
        const solver = await lib.createSolver(device, problem);
        const short = await solver.solve({ tolerance: 1e-12 });
        const again = await solver.solve({ tolerance: 1e-3, guess: await solver.read() });
        const refusals = [];
        for (const points of [
          [0.5, 0],
          [0.5, NaN, 0],
        ])
          refusals.push(await solver.readInterface(points).catch((error) => error.field));
        solver.destroy();
        return { short, again, refusals };
      },
      problemOf(constant, 32, { maxIterations: 4 }),
    );
    expect(results.short).toMatchObject({ converged: false, reason: 'max-iterations', iterations: 4 });
    expect(results.again).toMatchObject({ converged: true, iterations: 0 });
    expect(results.refusals).toEqual(['points', 'points[1]']);
  });

  it('needs no iteration without data or without a surface, and as many in any units', async () => {
    const solved = (levelSet: string, source: number) =>
      solveOn(gpu, { grid, source, interface: { levelSet, inside: { beta: 20 } }, solver });
    const empty = await solved(CIRCLE, 0);
    expect([empty.report.converged, empty.report.iterations, largest(empty.values)]).toEqual([true, 0, 0]);
    expect((await solved('x + 5', 1)).report).toMatchObject({ converged: true, iterations: 0 });
    const [unit, huge] = [await solved(CIRCLE, 1), await solved(CIRCLE, 1e25)];
    expect(huge.report.iterations).toBe(unit.report.iterations);
    expect(
      relativeDifference(
        huge.values.map((value) => value / 1e25),
        unit.values,
      ),
    ).toBeLessThan(1e-6);
  });

  it('moves a melting front to second order', async () => {
    const errors: number[] = [];
    for (const size of [16, 32])
      errors.push(await gpu.run((lib, device, size) => lib.stefan.frontError(device, 'slab', size), size));
    expect(fittedOrder([16, 32], errors)).toBeGreaterThan(1.8);
  });

  it.each([
    ['solid', { solid: 'x > 0.9' }],
    ['time', { time: { end: 1, steps: 2 } }],
    ['solver.krylov', { solver: { ...solver, krylov: 'bicgstab' } }],
    ['solver.method', { boundary: { default: { neumann: 0 } } }],
    ['solver.method', { interface: undefined, body: { levelSet: `-(${CIRCLE})`, neumann: 0 } }],
  ] satisfies [string, Partial<Problem>][])('refuses by name: %s', async (field, change) => {
    const problem = { grid, interface: { levelSet: CIRCLE, inside: { beta: 'exp(x)' } }, solver, ...change };
    const refusal = await gpu.run(
      (lib, device, problem) => lib.createSolver(device, problem).catch((error) => [error.code, error.field]),
      problem,
    );
    expect(refusal).toEqual(['unsupported', field]);
  });
});
