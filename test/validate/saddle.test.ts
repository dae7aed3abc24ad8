import { afterAll, expect, test } from 'vitest';
import type { SaddleProblem } from '../../src/saddle/index.ts';
import { medium } from '../../src/study/media.ts';
import {
  cavity,
  cylinderArray,
  cylinderDrags,
  manufacturedConsolidation,
  manufacturedFlow,
  roughStep,
  stretched,
  terzaghi,
} from '../saddle/problems.ts';
import { ordersOf, solving } from '../saddle/solving.ts';
import { useGpu } from '../support/gpu.ts';
import { printTable } from '../../bench/report.ts';

const gpu = useGpu();
const { solve, factorOf } = solving(gpu);
const tables = new Map<string, Record<string, string | number>[]>();

function record(title: string, row: Record<string, string | number>): void {
  tables.set(title, [...(tables.get(title) ?? []), row]);
}

afterAll(() => tables.forEach((rows, title) => printTable(title, rows)));

const collocated = (problem: SaddleProblem): SaddleProblem => ({ ...problem, layout: 'collocated' });

test.each<[string, number, (n: number) => SaddleProblem]>([
  ['Stokes, staggered, 2D', 32, (n) => manufacturedFlow([n, n])],
  ['Stokes, staggered, 3D', 12, (n) => manufacturedFlow([n, n, n])],
  ['Stokes, collocated', 32, (n) => collocated(manufacturedFlow([n, n]))],
  ['Biot, staggered, 2D', 32, (n) => manufacturedConsolidation([n, n])],
  ['Biot, staggered, 2D, loaded', 32, (n) => manufacturedConsolidation([n, n], { loaded: true })],
  ['Biot, staggered, 3D, loaded', 12, (n) => manufacturedConsolidation([n, n, n], { loaded: true })],
  ['Biot, collocated', 32, (n) => collocated(manufacturedConsolidation([n, n]))],
  ["Terzaghi's column", 32, (n) => terzaghi(n, 0.2, n / 4)],
])('order: %s', async (name, n, problemAt) => {
  const { vector, pressure } = ordersOf(await solve(problemAt(n)), await solve(problemAt(2 * n)));
  record('Orders', { Problem: name, n: `${n}, ${2 * n}`, u: vector.toFixed(2), p: pressure.toFixed(2) });
  expect(vector).toBeGreaterThanOrEqual(1.9);
  expect(pressure).toBeGreaterThanOrEqual(1.5);
});

test.each([
  ['implicit-euler', 1],
  ['crank-nicolson', 2],
] as const)('order in time: %s', async (scheme, expected) => {
  const growing = manufacturedConsolidation([12, 12], { loaded: true, growth: 'sin(2*t)', rate: '2*cos(2*t)' });
  const pressures: Float64Array[] = [];
  for (const steps of [8, 16, 32])
    pressures.push((await solve({ ...growing, time: { end: 1, steps, scheme } })).fields.p);
  const change = (run: number) => Math.hypot(...pressures[run].map((value, cell) => value - pressures[run + 1][cell]));
  const order = Math.log2(change(0) / change(1));
  record('Orders', { Problem: `Biot in time, ${scheme}`, n: '8, 16, 32 steps', p: order.toFixed(2) });
  expect(Math.abs(order - expected)).toBeLessThan(0.15);
});

const methods = [
  ['staggered', { relaxation: 'distributive' }],
  ['staggered', { relaxation: 'box' }],
  ['staggered', { relaxation: 'distributive-line' }],
  ['staggered', { relaxation: 'box-line' }],
  ['collocated', { relaxation: 'box' }],
  ['collocated', { relaxation: 'box-line' }],
  ['collocated', { method: 'transformed' }],
] as const;

test.each([
  ['Stokes', cavity([64, 64])],
  ['Biot', roughStep([64, 64], 0.3, 1e-4)],
])('every grid and relaxation: %s', async (name, base) => {
  let defaultMs: number | undefined;
  for (const [layout, solver] of methods) {
    const problem = { ...base, layout, solver };
    // The first solve warms the pipelines.
    await solve(problem);
    const { report } = await solve(problem);
    const factors = 'method' in solver ? [] : [await factorOf(problem), await factorOf(stretched(problem))];
    defaultMs ??= report.solveMs;
    record('Methods at 64²', {
      System: name,
      Grid: layout,
      Method: Object.values(solver)[0],
      Factor: factors[0]?.toFixed(2),
      'At 100:1': factors[1]?.toFixed(2),
      Iterations: report.iterations,
      'Time to 1e-8': (report.solveMs / defaultMs).toFixed(1),
    });
    expect.soft(report.converged).toBe(true);
    for (const factor of factors) expect.soft(factor).toBeLessThan(0.3);
  }
});

test.each([
  [
    [64, 64],
    [0, 0.3, 0.49, 0.499],
    [1, 1e-2, 1e-4, 1e-6, 1e-8, 1e-10],
  ],
  [
    [16, 16, 16],
    [0.3, 0.499],
    [1, 1e-4, 1e-10],
  ],
])('distributive relaxation on %j cells, whatever the moduli and the step', async (cells, ratios, steps) => {
  for (const poisson of ratios) {
    const row: Record<string, string | number> = { Cells: cells.join(' × '), ν: poisson };
    for (const step of steps) {
      const factor = await factorOf(roughStep(cells, poisson, step));
      row[step.toExponential()] = factor.toFixed(2);
      expect.soft(factor).toBeLessThan(0.2);
    }
    record('Factor of distributive relaxation, by mobility × step', row);
  }
});

test.each([
  ['Poisson', 0],
  ['Helmholtz', 1e3],
])("the transformed systems' scalar cycle: %s", async (name, sigma) => {
  const { relativeResidual, iterations } = await gpu.run(
    async (lib, device, problem) => {
      const solver = await lib.createSolver(device, problem);
      return solver.solve().finally(() => solver.destroy());
    },
    {
      grid: { cells: [64, 64] },
      sigma,
      source: roughStep([64, 64], 0.3, 1).source,
      solver: { krylov: 'none', cycle: 'W' },
    } as const,
  );
  const factor = relativeResidual ** (1 / iterations);
  record('Scalar cycles at 64²', { Equation: name, Factor: factor.toFixed(3) });
  expect(factor).toBeLessThan(0.1);
});

test.each(cylinderDrags)('the array of cylinders at a solid fraction of %d', async (fraction, published) => {
  const { report } = await solve(cylinderArray(256, fraction));
  const drag = 1 / report.permeability!;
  record('Cylinders at 256²', {
    Fraction: fraction,
    Drag: drag.toFixed(2),
    Published: published,
    Iterations: report.iterations,
  });
  expect(Math.abs(drag / published - 1)).toBeLessThan(0.03);
});

async function iterationsOn(name: string, problem: SaddleProblem): Promise<number> {
  const { cells } = problem.grid;
  const { converged, iterations, gpuBytes } = (await solve(problem)).report;
  const bytes = gpuBytes / cells.reduce((product, count) => product * count);
  record('Stokes flow', {
    Problem: name,
    Cells: cells.join(' × '),
    Iterations: iterations,
    'Bytes a cell': Math.round(bytes),
  });
  expect(converged).toBe(true);
  if (cells.length === 3) expect(bytes).toBeLessThanOrEqual(300);
  return iterations;
}

test('large: the porous medium', async () => {
  const solid = medium('porous', 64, 1).solid as Uint8Array;
  const boundary = { xMin: { pressure: 1 }, xMax: { pressure: 0 } };
  const grid = { cells: [64, 64, 64] };
  const problem = { equation: 'stokes', grid, solid, boundary, solver: { tolerance: 1e-6 } } as const;
  expect(await iterationsOn('porous, to 1e-6', problem)).toBeLessThanOrEqual(60);
});

test.each([
  [2, [64, 128, 256, 512]],
  [3, [32, 64, 128]],
])('large: the iterations in %dD do not grow', async (dimension, sizes) => {
  const counts: number[] = [];
  for (const n of sizes) counts.push(await iterationsOn('cavity', cavity(new Array(dimension).fill(n))));
  expect(Math.max(...counts)).toBeLessThanOrEqual(Math.min(14, counts[0] + 1));
});
