import { expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { flows, overshootOf, smooth, transport } from '../refinement/cases.ts';
import { hostResidual } from '../refinement/host.ts';
import { totalOutflow } from '../refinement/solving.ts';
import { useGpu } from '../support/gpu.ts';
import { largest, mean, relativeDifference, reportOn, solveOn } from '../support/solving.ts';

const gpu = useGpu();

test.each([0.5, 40, -3000])('a boundary layer at a speed of %d is exact at the centres, with its flux', async (b) => {
  const exact = b > 0 ? `(exp(${b}*(x - 1)) - exp(${-b}))/(1 - exp(${-b}))` : `(1 - exp(${b}*x))/(1 - exp(${b}))`;
  const boundary = { xMax: { dirichlet: 1 } };
  const problem = { grid: { cells: [300] }, velocity: [b], boundary, exact, solver: { tolerance: 1e-12 } };
  const { report, fluxes } = await solveOn(gpu, problem);
  expect(report.converged).toBe(true);
  expect(report.error!.max).toBeLessThan(1e-9);
  expect(largest(fluxes[0].map((flux) => flux + b / Math.expm1(b)))).toBeLessThan(1e-8 * (1 + Math.abs(b)));
});

test('no velocity gives the plain box, with solids, a sealed pocket and every kind of wall', async () => {
  const problem: Problem = {
    grid: { cells: [13, 10, 5], max: [1, 2, 0.5] },
    beta: 'x < 0.4 ? 1000 : 1 + y',
    source: 'sin(5*x) + y*z',
    solid: 'abs(max(abs(x - 0.5), abs(y - 1)/2) - 0.22) < 0.06',
    boundary: { xMin: { neumann: 'y' }, xMax: { robin: { a: '1 + y', b: 2, value: 'z' } }, z: 'periodic' },
    solver: { tolerance: 1e-11 },
  };
  const [plain, still] = [await solveOn(gpu, problem), await solveOn(gpu, { ...problem, velocity: [0, 0, 0] })];
  expect(still.report.converged).toBe(true);
  expect(still.report.warnings).toHaveLength(1);
  expect(relativeDifference(still.values, plain.values)).toBeLessThan(1e-8);
  still.fluxes.forEach((faces, axis) => expect(relativeDifference(faces, plain.fluxes[axis])).toBeLessThan(1e-6));
});

test.each([2, 3])('a smooth solution in %iD converges at second order', async (dimension) => {
  const [coarse, fine] = [
    await reportOn(gpu, smooth(dimension, 8, true)),
    await reportOn(gpu, smooth(dimension, 16, true)),
  ];
  expect(Math.log2(coarse.error!.l1 / fine.error!.l1)).toBeGreaterThan(1.9);
});

test.each(['oblique', 'vortex'] as const)('a fast %s flow converges without overshoot', async (name) => {
  const problem = transport(48, 1000, flows[name]);
  const { report, values } = await solveOn(gpu, problem);
  expect(report.converged).toBe(true);
  expect(report.iterations).toBeLessThanOrEqual(20);
  expect(overshootOf(values)).toBeLessThan(1e-7);
  expect(hostResidual(problem, (_, [i, j]) => values[i + 48 * j]) / report.relativeResidual).toBeCloseTo(1, 2);
});

test('the fluxes of a potential flow round a solid carry a tracer past it, and lose none', async () => {
  const box = { grid: { cells: [32, 16], max: [2, 1] }, solid: 'hypot(x - 0.8, y - 0.5) < 0.25' };
  const sealed = { y: { neumann: 0 } };
  const potential = { ...box, boundary: { ...sealed, xMin: { dirichlet: 1 } }, solver: { tolerance: 1e-12 } };
  const { fluxes: velocity } = await solveOn(gpu, potential);
  const boundary = { ...sealed, xMin: { dirichlet: 'y > 0.5' }, xMax: { neumann: 0 } };
  const tracer = await solveOn(gpu, { ...box, beta: 1e-4, velocity, boundary });
  expect(overshootOf(tracer.values.filter((value) => !Number.isNaN(value)))).toBeLessThan(1e-7);
  expect(tracer.report.fluxes.xMax).toBeGreaterThan(0.1);
  expect(Math.abs(totalOutflow(tracer))).toBeLessThan(1e-8);
});

test('an array at the centres gives what its formula gives, for a linear velocity', async () => {
  const problem = { grid: { cells: [12, 12] }, source: 1, beta: 0.05 };
  const shear = new Float64Array(144).map((_, cell) => (Math.floor(cell / 12) + 0.5) / 12);
  const { values } = await solveOn(gpu, { ...problem, velocity: [shear, 0.2] });
  expect(relativeDifference(values, (await solveOn(gpu, { ...problem, velocity: ['y', 0.2] })).values)).toBeLessThan(
    1e-7,
  );
});

test('a wave travels round a periodic box, at second order in space and time', async () => {
  const wave = (n: number): Problem => ({
    grid: { cells: [n] },
    beta: 0.1,
    velocity: [1],
    boundary: { x: 'periodic' },
    time: { end: 0.25, steps: n / 4, initial: 'sin(2*pi*x)' },
    exact: 'sin(2*pi*(x - t))*exp(-0.4*pi^2*t)',
  });
  const [coarse, fine] = [await reportOn(gpu, wave(16)), await reportOn(gpu, wave(32))];
  expect(Math.log2(coarse.error!.l1 / fine.error!.l1)).toBeGreaterThan(1.9);
});

test('a closed box has the solution of zero mean if its flow has no divergence, and is refused otherwise', async () => {
  const closed = { grid: { cells: [24, 24] }, beta: 0.01, source: 'x - 0.5', boundary: { default: { neumann: 0 } } };
  const { report, values } = await solveOn(gpu, { ...closed, velocity: flows.vortex });
  expect(report.converged).toBe(true);
  expect(Math.abs(mean(values))).toBeLessThan(1e-10 * largest(values));
  await expect(solveOn(gpu, { ...closed, velocity: ['x*(1 - x)', 0] })).rejects.toThrow(/^velocity: .*Dirichlet/);
});

test('a velocity that is not a number says where', async () => {
  const problem = { grid: { cells: [4, 4] }, velocity: [0, 'sqrt(x - 0.5)'] };
  await expect(solveOn(gpu, problem)).rejects.toThrow(/^velocity\[1\]: is NaN at .*x = 0.125/);
});
