/** Inputs on which a small residual says nothing of the answer, by the immersed interface method. */
import { describe, expect, it } from 'vitest';
import type { Problem, SolveOptions } from '../../src/index.ts';
import { problemOf, type Side, wave } from '../iim/cases.ts';
import { refine } from '../iim/measure.ts';
import { cases, expectRight, expectWithin, insulated } from '../ordinary/cases.ts';
import { useGpu } from '../support/gpu.ts';
import { largest, mean, relativeDifference, reportOn, solveOn } from '../support/solving.ts';

const gpu = useGpu();
const ELLIPSE = 'hypot((x - 0.03)/0.6, (y + 0.02)/0.4) - 1';
const common = { grid: { cells: [32, 32], min: [-1, -1], max: [1, 1] }, solver: { method: 'iim' } } as const;
const solve = (problem: Partial<Problem>, options?: SolveOptions) => solveOn(gpu, { ...common, ...problem }, options);
const across = (low: number, high: number) => ({ y: insulated, xMin: { dirichlet: low }, xMax: { dirichlet: high } });

describe('the error', () => {
  /** The scheme is exact on planes, so all of the error is the iteration's. The range of u is about 4. */
  function planes(level: number, sigma: string | number = 0): Problem {
    const plane = (a: number, b: number, beta: number) => ({
      u: `${a}*x + ${b}*y + ${level}`,
      gradient: [`${a}`, `${b}`],
      laplacian: '0',
      beta,
      sigma,
    });
    return problemOf({ dimension: 2, levelSet: ELLIPSE, inside: plane(1, 2, 1), outside: plane(-1, 1, 2.5) }, 32);
  }

  it.each([
    ['a loose tolerance', planes(0), { tolerance: 1e-4 }],
    ['an offset of 1e6', planes(1e6), {}],
    ['a penalty of 1e12', planes(300, 'x < -0.75 ? 1e12 : 0'), {}],
  ] satisfies [string, Problem, SolveOptions][])('is estimated, with %s', async (_, problem, options: SolveOptions) => {
    const { report } = await solveOn(gpu, problem, options);
    const error = report.error!.max / 4;
    expect(report.converged).toBe(true);
    expect(error).toBeLessThan(100 * (options.tolerance ?? 1e-8));
    expect(report.errorEstimate / error).toBeGreaterThan(0.1);
    expect(report.errorEstimate / error).toBeLessThan(100);
  });

  it('is removed from a guess whose residual meets the tolerance', async () => {
    const report = await gpu.run(async (lib, device, problem) => {
      const solver = await lib.createSolver(device, problem);
      await solver.solve({ source: 0.01 });
      return solver.solve({ guess: await solver.read() }).finally(() => solver.destroy());
    }, planes(1e6));
    expect(report.converged).toBe(true);
    expect(report.error!.max / 4).toBeLessThan(1e-6);
  });

  it('is large where the surface has not converged, though the grid has', async () => {
    const report = await reportOn(gpu, { ...planes(1e6), solver: { method: 'iim', maxIterations: 1 } });
    expect(report).toMatchObject({ converged: false, reason: 'max-iterations' });
    expect(report.errorEstimate).toBeGreaterThan((0.1 * report.error!.max) / 4);
  });

  it.each([
    ['around a body', { levelSet: ELLIPSE, boundary: { default: insulated } }],
    ['within a body whose walls stay at 0', { levelSet: `-(${ELLIPSE})`, boundary: {} }],
  ])('does not grow with an offset %s', async (_, { levelSet, boundary }) => {
    const at = async (level: number) => {
      const { values, report } = await solve({ boundary, source: 10, body: { levelSet, dirichlet: level } });
      expect(report.converged).toBe(true);
      return values.filter((u) => !Number.isNaN(u)).map((u) => u - level);
    };
    const [plain, raised] = [await at(0), await at(1e6)];
    expect(largest(raised.map((u, cell) => u - plain[cell]))).toBeLessThan(2e-6 * largest(plain));
  });

  it('is at the floor of the arithmetic where σ is tiny, which only a stated tolerance refuses', async () => {
    const problem = {
      boundary: { default: insulated },
      sigma: 1e-6,
      source: '1 + x',
      interface: { levelSet: ELLIPSE },
    };
    const { report, values } = await solve(problem);
    expect(report).toMatchObject({ converged: true, reason: 'rounding' });
    expectWithin(mean(values), 1e6, 1e-9);
    expect((await solve(problem, { tolerance: 1e-8 })).report).toMatchObject({ converged: false, reason: 'stagnated' });
  });
});

describe('a σ of 1e-12 in an insulated box', () => {
  /** The scheme's level is the mean source over σ, and what is left does not depend on a σ this weak. */
  it.each([
    ['a drop', { interface: { levelSet: ELLIPSE, inside: { beta: 2 } } }],
    ['a good conductor', { interface: { levelSet: ELLIPSE, inside: { beta: 1e4 } } }],
    ['a poor conductor', { interface: { levelSet: ELLIPSE, inside: { beta: 0.01 } } }],
    ['a varying β', { interface: { levelSet: ELLIPSE, inside: { beta: '10*exp(x)' } } }],
    ['an insulating body', { body: { levelSet: ELLIPSE, neumann: 0 } }],
  ] satisfies [string, Partial<Problem>][])(
    'gives the level and the variation of the cut cells: %s',
    async (_, surface) => {
      const problem = { boundary: { default: insulated }, sigma: 1e-12, source: '1 + x', ...surface };
      const [found, expected] = [await solve(problem), await solve({ ...problem, solver: {} })];
      expect(found.report.converged).toBe(true);
      expect(found.report.warnings.join()).toMatch(/level may be off.*u varies by/);
      const [ours, theirs] = [found, expected].map(({ values }) => values.filter((u) => !Number.isNaN(u)));
      expectWithin(ours[0], theirs[0], 2e-3);
      expect(
        relativeDifference(
          ours.map((u) => u - ours[0]),
          theirs.map((u) => u - theirs[0]),
        ),
      ).toBeLessThan(0.02);
    },
  );

  it('is as none where a body fixes the level', async () => {
    const problem = { boundary: { default: insulated }, source: '1 + x', body: { levelSet: ELLIPSE, dirichlet: 1 } };
    const [weak, none] = [await solve({ ...problem, sigma: 1e-12 }), await solve(problem)];
    expect(weak.report).toMatchObject({ reason: 'tolerance', warnings: [] });
    expect(largest(weak.values.map((u, cell) => u - none.values[cell] || 0))).toBeLessThan(1e-6);
  });
});

it.each([1e3, 1e8])('has second-order fluxes within a cylinder of β = %d in a uniform field', async (beta) => {
  const radius = 0.43;
  const far = `x*(1 - ${((beta - 1) / (beta + 1)) * radius ** 2}/(x^2 + y^2))`;
  const errors: number[] = [];
  for (const size of [32, 64]) {
    const { fluxes } = await solve({
      grid: { ...common.grid, cells: [size, size] },
      boundary: { default: { dirichlet: far } },
      interface: { levelSet: `hypot(x, y) - ${radius}`, inside: { beta } },
    });
    const isInside = (face: number): boolean =>
      Math.hypot((face % (size + 1)) - size / 2, Math.floor(face / (size + 1)) + 0.5 - size / 2) < (radius * size) / 2;
    // The field inside is uniform.
    errors.push(largest(fluxes[0].map((flux, face) => (isInside(face) ? flux + (2 * beta) / (beta + 1) : 0))));
  }
  expect(errors[1]).toBeLessThan(3e-3);
  expect(errors[0] / errors[1]).toBeGreaterThan(3);
});

describe('the flux through a side', () => {
  it.each(['the flux through an interface to β = 1e8', 'the flux through an interface to β = 1e12 at 300 K'])(
    'is right: %s',
    async (name) => {
      const { report, values } = await solve({ ...cases[name].problem, grid: { cells: [32, 32] } });
      expectRight(cases[name], report, values);
    },
  );

  it('balances in a curved conductor with a source and a sink', async () => {
    const { report } = await solve({
      boundary: across(1, 0),
      interface: { levelSet: 'x + 0.5 + 0.1*cos(pi*y)', inside: { beta: 1e10, sigma: 2, source: 5 } },
    });
    // The conductor has the area 1, and u = 1 in it.
    expectWithin(report.fluxes.xMin! + report.fluxes.xMax!, 5 - 2, 2e-3);
    expect(report.warnings).toEqual([]);
  });

  it('is right where a formula puts β = 1e12 on the wall', async () => {
    const outside = { beta: 'x < -0.75 ? 1e12 : 1' };
    const { report } = await solve({
      boundary: across(301, 300),
      interface: { levelSet: '0.25 - x', inside: { beta: 3 }, outside },
    });
    expectWithin(-report.fluxes.xMin!, 2 / (1 + 0.75 / 3), 1e-6);
  });

  it('draws a warning where a conductor lies on two sides', async () => {
    const { report } = await solve({
      source: 1,
      interface: { levelSet: 'hypot(x + 1, y + 1) - 0.9', inside: { beta: 1e8 } },
    });
    expect(report.warnings).toEqual([expect.stringMatching(/conductor lies on the sides xMin, yMin.*"coupled"/)]);
  });
});

it.each([
  ['Neumann', 0],
  ['Robin', 2],
])('is second order with %s walls across which β varies', async (_, a) => {
  const [inside, outside] = [wave([1, 2], 0.3, 2, [0.5, -0.3]), wave([1, -1], 1, 1, [1.5, 0])];
  const levelSet = 'y - 0.3*x - 0.05';
  const bySide = (of: (side: Side) => string): string => `${levelSet} < 0 ? ${of(inside)} : ${of(outside)}`;
  const wall = (sign: number) => ({
    robin: { a, b: 1, value: bySide(({ u, gradient }) => `${a}*${u} + ${sign}*${gradient[0]}`) },
  });
  const boundary = { xMin: wall(-1), xMax: wall(1), y: { dirichlet: bySide(({ u }) => u) } };
  const { orderOf } = await refine(gpu, { dimension: 2, levelSet, inside, outside, boundary }, [32, 64]);
  expect(orderOf('u')).toBeGreaterThan(1.9);
});
