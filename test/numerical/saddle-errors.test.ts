import { describe, expect, test } from 'vitest';
import type { PoroelasticProblem, SaddleReport, StokesProblem } from '../../src/saddle/index.ts';
import { errorsOf } from '../saddle/comparing.ts';
import { solveDirect } from '../saddle/direct.ts';
import { judge, ROUNDING_OF_MATRIX } from '../saddle/judging.ts';
import { cavity, manufacturedConsolidation, terzaghi } from '../saddle/problems.ts';
import { randomTwins } from '../saddle/random.ts';
import { solving } from '../saddle/solving.ts';
import { useGpu } from '../support/gpu.ts';
import { largest } from '../support/solving.ts';

const { solve } = solving(useGpu());
const cells = [14, 12];

function netOutflow({ fluxes }: SaddleReport): number {
  return Object.values(fluxes).reduce((sum, flux) => sum + flux, 0);
}

// The last two are confined and all but sealed, so that a slight loss of fluid would move the level of the pressure.
test.each([
  ['stokes', 5],
  ['stokes', 18],
  ['stokes', 22],
  ['poroelasticity', 94],
  ['poroelasticity', 83],
  ['poroelasticity', 86],
] as const)('a random problem with offsets is right, and knows its error: %s, seed %d', async (equation, seed) => {
  const [usual, loose] = await judge(solve, randomTwins(equation, seed), [undefined, 1e-5]);
  expect([usual.converged, loose.converged]).toEqual([true, true]);
  expect(usual.error).toBeLessThan(1e-6);
  expect(usual.fluxError).toBeLessThan(1e-6);
  expect(loose.error).toBeGreaterThan(ROUNDING_OF_MATRIX);
  expect(loose.estimate / loose.error).toBeGreaterThan(0.3);
  expect(loose.estimate / loose.error).toBeLessThan(10);
});

describe('Stokes flow', () => {
  const stratified = (weight: number): StokesProblem => ({ ...cavity(cells), force: [0, `-${weight}*(1 + y^2)`] });

  test('a heavy stratified fluid flows as a weightless one does', async () => {
    const solved = await solve(stratified(1e9));
    expect(solved.report).toMatchObject({ converged: true, warnings: [] });
    expect(errorsOf(solved.fields, solveDirect(cavity(cells))).vector).toBeLessThan(1e-6);
  });

  test('a small residual with a large error has not converged', async () => {
    const { report, fields } = await solve({ ...stratified(1e9), solver: { maxIterations: 7 } });
    expect(report.relativeResidual).toBeLessThan(1e-8);
    expect(report).toMatchObject({ converged: false, reason: 'max-iterations' });
    expect(Math.abs(Math.log(report.errorEstimate / errorsOf(fields, solveDirect(cavity(cells))).vector))).toBeLessThan(
      1,
    );
  });

  test('a flow that the rounding of the pressure spoils says so', async () => {
    const { report } = await solve(stratified(1e15));
    expect(report.warnings).toEqual([expect.stringMatching(/^The velocity .* rounding of the far larger pressure/)]);
  });

  test('a stratified fluid with no drive is at rest', async () => {
    const { report, fields } = await solve({ ...stratified(9810), boundary: {} });
    expect(report).toMatchObject({ converged: true, warnings: [] });
    expect(largest([...fields.u, ...fields.v])).toBeLessThan(1e-11);
  });

  test('plane shear, which has no pressure, takes one solve and its estimate', async () => {
    const boundary = { x: 'periodic', yMax: { velocity: [1, 0] } } as const;
    const { report } = await solve({ ...cavity([32, 32]), boundary, exact: { u: 'y' } });
    expect(report).toMatchObject({ converged: true, warnings: [] });
    expect(report.cycles).toBeLessThanOrEqual(8);
    expect(report.error!.max).toBeLessThan(1e-7);
  });

  test('an answer at the floor of the arithmetic is delivered, unless a tolerance is stated', async () => {
    // The narrow cells magnify the rounding of the velocity into a residual above 1e-8.
    const n = 64;
    const film: StokesProblem = {
      equation: 'stokes',
      grid: { cells: [4, n], max: [1e-4, 1] },
      force: [1, 0],
      boundary: { x: 'periodic', yMax: { slip: true } },
      exact: { u: `y*(2 - y)/2 + ${1 / 8 / n ** 2}` },
    };
    const { report } = await solve(film);
    expect(report).toMatchObject({ converged: true, reason: 'rounding' });
    expect(report.error!.max).toBeLessThan(1e-7);
    const stated = await solve({ ...film, solver: { tolerance: 1e-8 } });
    expect(stated.report).toMatchObject({ converged: false, reason: 'stagnated' });
  });
});

describe('a sample', () => {
  const drop = { xMin: { pressure: 1e7 + 1 }, xMax: { pressure: 1e7 } };
  const sample = (solid: string, rest: Partial<StokesProblem> = { boundary: drop }): StokesProblem => ({
    equation: 'stokes',
    grid: { cells: [16, 16], max: [16, 16] },
    solid,
    ...rest,
  });

  test('with one narrow throat lets out what it takes in', async () => {
    const problem = sample('abs(x - 8) < 5 && abs(y - 8.5) > 0.5');
    const { report } = await solve(problem);
    expect(report.fluxes.xMax! / solveDirect(problem).fluxes.xMax!).toBeCloseTo(1, 5);
    expect(Math.abs(netOutflow(report) / report.fluxes.xMax!)).toBeLessThan(1e-6);
  });

  test.each([
    ['a plate', sample('abs(x - 8) < 2')],
    ['cells that meet at their corners', sample('abs(x - y) < 0.5')],
    ['a plate in a periodic box', sample('abs(x - 8) < 2', { force: [3, 0], boundary: { default: 'periodic' } })],
  ])('blocked by %s is at rest, and has a permeability of 0', async (_, problem) => {
    const { report, fields } = await solve(problem);
    expect(report).toMatchObject({ converged: true, permeability: 0 });
    expect(report.warnings).toContainEqual(expect.stringMatching(/^No path of open cells joins xMin to xMax/));
    expect(largest([...fields.u, ...fields.v, ...Object.values(report.fluxes)])).toBe(0);
    expect(errorsOf(fields, solveDirect(problem)).pressure).toBeLessThan(1e-7);
  });

  test('that is blocked has a permeability of 0 even while gravity stirs its inlet', async () => {
    const problem = sample('abs(x - 8) < 2', { force: [0, -1], boundary: drop });
    const { report, fields } = await solve(problem);
    expect(report.permeability).toBe(0);
    expect(errorsOf(fields, solveDirect(problem)).worst).toBeLessThan(1e-6);
  });
});

describe('poroelasticity', () => {
  const footing = (level: number, rest: Partial<PoroelasticProblem> = {}): PoroelasticProblem => ({
    ...terzaghi(12, 0.4, 4),
    grid: { cells },
    exact: undefined,
    boundary: {
      x: { slip: true, flux: 0 },
      yMin: { flux: 0 },
      yMax: { traction: [0, `${-level} - exp(-9*x^2)`], pressure: level },
    },
    ...rest,
  });

  test('a pore pressure of 1e7 leaves a load of 1 its effect', async () => {
    const { report, fields } = await solve(footing(1e7));
    expect(report).toMatchObject({ converged: true, warnings: [] });
    expect(errorsOf(fields, solveDirect(footing(0)), { shift: [0, 0], level: 1e7 }).worst).toBeLessThan(1e-6);
  });

  test('once the flow is steady, what is injected leaves, whatever the level', async () => {
    const time = { end: 1e9, steps: 2, scheme: 'implicit-euler' } as const;
    const { report } = await solve(footing(1e6, { source: '6*x', time }));
    expect(netOutflow(report) / 3).toBeCloseTo(1, 6);
  });

  test.each([
    ['crank-nicolson', 1],
    ['implicit-euler', 4],
  ] as const)('steps of %s that are too long draw a warning, whose cure works', async (scheme, steps) => {
    const column = (steps: number) => solve({ ...terzaghi(16, 0.5, steps), time: { end: 0.5, steps, scheme } });
    const { report } = await column(steps);
    const [, percent, enough] = report.warnings.join().match(/^The steps are too long.* (\S+)% .* to (\d+) or more/)!;
    // The load is 1, and so is the change that the pressure makes.
    expect(Math.abs(Math.log(Number(percent) / 100 / report.errors!.p!.max))).toBeLessThan(Math.log(3));
    const cured = await column(Number(enough));
    expect(cured.report.warnings).toEqual([]);
    expect(cured.report.errors!.p!.max).toBeLessThan(0.006);
  });

  test('a step so long that the run has settled draws none', async () => {
    const { report } = await solve(terzaghi(16, 1000, 2));
    expect(report).toMatchObject({ converged: true, warnings: [] });
  });

  test('a step that repeats the last increment takes next to no cycles', async () => {
    const growing = manufacturedConsolidation(cells, { loaded: true });
    const run = (steps: number) => solve({ ...growing, mobility: 1e6, time: { ...growing.time, end: steps, steps } });
    const [short, long] = [(await run(3)).report, (await run(7)).report];
    expect(long.converged).toBe(true);
    expect((long.cycles - short.cycles) / 4).toBeLessThanOrEqual(3);
  });
});
