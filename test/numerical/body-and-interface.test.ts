/** A body and an interface in one problem, against exact solutions with jumps in u and in its flux. */
import { expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { twoWaves, twoWavesAroundBody } from '../interface/cases.ts';
import { useGpu } from '../support/gpu.ts';
import { fittedOrder, largest, relativeDifference, reportOn, solveOn } from '../support/solving.ts';

const gpu = useGpu();
const BODY = 'hypot(x + 0.2, y - 0.03, z) - 0.37';
const interfaces = {
  surrounds: 'hypot(x + 0.1, y, z) - 0.8',
  meets: 'hypot(x - 0.25, y + 0.1, z) - 0.48',
  'joins the walls to': 'y - 0.2 - 0.3*x',
};
const conditions = { Dirichlet: [1, 0], Neumann: [0, 1], Robin: [2, 1] } as const;

function waves(dimension: number, n: number, shape: string, betas: number[], [a, b]: readonly number[]): Problem {
  return twoWavesAroundBody(twoWaves(dimension, n, shape, betas), BODY, a, b);
}

async function expectSecondOrder(sizes: number[], problemOf: (n: number) => Problem, mostIterations = 20) {
  const errors = [];
  for (const n of sizes) {
    const report = await reportOn(gpu, problemOf(n));
    expect(report).toMatchObject({ converged: true, warnings: [] });
    expect(report.iterations).toBeLessThanOrEqual(mostIterations);
    errors.push(report.error!);
  }
  for (const norm of ['l1', 'max'] as const) {
    const sizesOfError = errors.map((error) => error[norm]);
    expect(fittedOrder(sizes, sizesOfError), norm).toBeGreaterThan(1.8);
  }
}

test.for([
  ['surrounds', 'Dirichlet', [1000, 1]],
  ['surrounds', 'Neumann', [1, 1000]],
  ['meets', 'Dirichlet', [1, 1000]],
  ['meets', 'Neumann', [1000, 1]],
  ['joins the walls to', 'Robin', [1000, 1]],
] as const)('an interface that %s a %s body is second order, with β = %j', ([shape, condition, betas]) =>
  expectSecondOrder([32, 64, 128], (n) => waves(2, n, interfaces[shape], [...betas], conditions[condition])),
);

test.for(['Dirichlet', 'Neumann'] as const)('a drop on a %s ball is second order', (condition) =>
  expectSecondOrder([16, 28], (n) => waves(3, n, interfaces.meets, [100, 1], conditions[condition])),
);

test('surfaces that lie on grid lines and meet at nodes are second order', () =>
  expectSecondOrder([32, 64], (n) =>
    twoWavesAroundBody(twoWaves(2, n, 'y', [1000, 1]), 'max(abs(x), abs(y)) - 0.5', 1, 0),
  ));

test('the heat equation is second order', () => {
  const [inner, outer] = ['exp(-2*t)*sin(x)*cos(y)', 'cos(t)*(x^2 + y)'];
  const problemOf = (n: number): Problem => ({
    grid: { cells: [n, n], min: [-1, -1], max: [1, 1] },
    boundary: { default: { dirichlet: outer } },
    body: { levelSet: BODY, dirichlet: `${interfaces.meets} < 0 ? ${inner} : ${outer}` },
    interface: {
      levelSet: interfaces.meets,
      inside: { beta: 40, source: `78*${inner}`, exact: inner, initial: 'sin(x)*cos(y)' },
      outside: { source: '-sin(t)*(x^2 + y) - 2*cos(t)', exact: outer, initial: 'x^2 + y' },
      jump: `${outer} - ${inner}`,
      fluxJump: 'cos(t)*(2*x*nx + ny) - 40*exp(-2*t)*(nx*cos(x)*cos(y) - ny*sin(x)*sin(y))',
    },
    time: { end: 0.5, steps: n / 8 },
  });
  return expectSecondOrder([32, 64], problemOf, 8 * 20);
});

test.for(['nnis', 'ccg'] as const)('%s finds the solution of the coupled method', async (method) => {
  const problem = waves(2, 24, interfaces.meets, [1, 1000], conditions.Robin);
  const coupled = await solveOn(gpu, problem, { tolerance: 1e-11 });
  const other = await solveOn(gpu, { ...problem, solver: { method, tolerance: 1e-10, maxIterations: 1000 } });
  expect(other.report.converged).toBe(true);
  expect(relativeDifference(other.values, coupled.values)).toBeLessThan(1e-7);
});

/**
 * The line y = 0.03 passes through the centre of a round body. With r the distance from it, u = ln r below the line and
 * 1 + 2·ln r above. So π·(β inside + 2·β outside) flows into the body.
 */
function halves(n: number): Problem {
  const log = 'log(hypot(x + 0.2, y - 0.03))';
  const exact = `y < 0.03 ? ${log} : 1 + 2*${log}`;
  return {
    grid: { cells: [n, n], min: [-1, -1], max: [1, 1] },
    exact,
    boundary: { default: { dirichlet: exact } },
    body: { levelSet: BODY, dirichlet: exact },
    interface: { levelSet: 'y - 0.03', inside: { beta: 50 }, jump: `1 + ${log}` },
  };
}

test('the flux into the body is that of both materials, and the walls supply it', async () => {
  const { report, values } = await solveOn(gpu, halves(64), { tolerance: 1e-11 });
  expect(report.fluxes.body! / (52 * Math.PI)).toBeCloseTo(1, 3);
  expect(Object.values(report.fluxes).reduce((sum, flux) => sum + flux)).toBeCloseTo(0, 6);
  expect(values.filter(Number.isNaN).length / 32 ** 2).toBeCloseTo(Math.PI * 0.37 ** 2, 2);
});

test('the surface results are those of the interface, where the body leaves it open', async () => {
  const [all, moved] = await gpu.run(async (lib, device, problem) => {
    const solver = await lib.createSolver(device, problem);
    await solver.solve();
    return [await solver.readInterface(), await solver.readInterface([0.6, 0.2, 0]).finally(() => solver.destroy())];
  }, halves(64));
  const errors = [...all.areas.keys()].flatMap((point) => {
    const x = all.positions[3 * point] + 0.2;
    const log = Math.log(Math.abs(x));
    const slope = all.inside!.gradients[3 * point];
    return [all.inside!.values[point] - log, all.outside.values[point] - 1 - 2 * log, (slope * x - 1) / 10];
  });
  expect(largest(errors)).toBeLessThan(2e-3);
  // The interface ends on two chords of the circle, each at most h²/8R from it.
  expect(Math.abs(all.areas.reduce((sum, area) => sum + area) - (2 - 2 * 0.37))).toBeLessThan(32 ** -2 / (4 * 0.37));
  expect(moved.inside!.values[0]).toBeCloseTo(Math.log(0.8), 3);
  expect(moved.normals[1]).toBeCloseTo(1, 6);
});

test('levels round both surfaces converge, and keep the balance', async () => {
  const errors = [];
  for (const n of [24, 48]) {
    const { converged, fluxes, error } = await reportOn(gpu, {
      ...halves(n),
      refine: [{ interface: true, levels: 2 }],
    });
    expect(converged).toBe(true);
    expect(Object.values(fluxes).reduce((sum, flux) => sum + flux)).toBeCloseTo(0, 4);
    errors.push(error!.l1);
  }
  // The patches get narrower as the grid gets finer, so the order comes to 2 from below.
  expect(fittedOrder([24, 48], errors)).toBeGreaterThan(1.4);
});

test('a level that also covers the whole box gives the fluxes of the finer grid', async () => {
  const refine: Problem['refine'] = [
    { interface: true, levels: 1 },
    { min: [-1, -1], max: [1, 1] },
  ];
  const [refined, fine] = [await reportOn(gpu, { ...halves(16), refine }), await reportOn(gpu, halves(32))];
  expect(relativeDifference(Object.values(refined.fluxes), Object.values(fine.fluxes))).toBeLessThan(1e-6);
});

test('an interface that the body covers leaves one material, with a warning', async () => {
  const plain: Problem = { grid: halves(24).grid, source: 1, body: { levelSet: BODY, dirichlet: 1 } };
  const { report, values } = await solveOn(gpu, { ...plain, interface: { levelSet: BODY, inside: { beta: 9 } } });
  expect(report.warnings).toEqual([expect.stringContaining('never changes sign outside body.levelSet')]);
  expect(relativeDifference(values, (await solveOn(gpu, plain)).values)).toBeLessThan(1e-7);
});
