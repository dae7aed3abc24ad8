import { expect, test } from 'vitest';
import type { Problem } from '../../src/index.ts';
import { bubble, mishev, nested, smooth } from '../refinement/cases.ts';
import { hostResidual } from '../refinement/host.ts';
import { solveRefined, totalOutflow } from '../refinement/solving.ts';
import { useGpu } from '../support/gpu.ts';
import { fittedOrder, relativeDifference, reportOn, solveOn } from '../support/solving.ts';
import { printTable } from '../../bench/report.ts';

const gpu = useGpu();

/** Mishev's Tables 1 and 2: n, the ratio, then the iterations and the mean reduction factor for each problem. */
const tables = {
  symmetric: [
    [20, 3, 4, 0.0264, 3, 0.0038],
    [20, 5, 3, 0.0098, 3, 0.0038],
    [20, 7, 4, 0.0229, 3, 0.0036],
    [40, 3, 3, 0.007, 3, 0.0032],
    [40, 5, 3, 0.0055, 3, 0.003],
    [40, 7, 2, 0.0009, 3, 0.0029],
    [80, 3, 2, 0.0006, 2, 0.0009],
    [80, 5, 1, 0.0001, 2, 0.0008],
  ],
  diffusion: [
    [20, 3, 4, 0.0203, 3, 0.0038],
    [20, 5, 3, 0.0093, 3, 0.0038],
    [20, 7, 3, 0.0082, 3, 0.0037],
    [40, 3, 2, 0.0009, 3, 0.0032],
    [40, 5, 2, 0.0006, 3, 0.003],
    [40, 7, 2, 0.0005, 3, 0.0029],
    [80, 3, 2, 0.0004, 2, 0.001],
    [80, 5, 1, 0.0001, 2, 0.0008],
  ],
};

function residualsOf(problem: Problem, guess: Float64Array, tolerance: number) {
  return gpu.run(
    async (lib, device, problem, options) => {
      const solver = await lib.createSolver(device, problem);
      const residuals: number[] = [];
      const { converged } = await solver
        .solve({ ...options, onProgress: ({ relativeResidual }) => residuals.push(relativeResidual) })
        .finally(() => solver.destroy());
      return { converged, residuals };
    },
    problem,
    { guess, tolerance },
  );
}

test.each(['symmetric', 'diffusion'] as const)(
  'BEPS on the %s part is within 2 iterations of Mishev',
  async (coarseMatrix) => {
    const rows = [];
    for (const [n, ratio, ...paper] of tables[coarseMatrix]) {
      const row: Record<string, string | number> = { n, Ratio: ratio };
      for (const number of [1, 2] as const) {
        const { values: guess } = await solveOn(gpu, mishev(number, n));
        const refine = [{ min: [0.5, 0.5], max: [1, 1], ratio }];
        const problem: Problem = { ...mishev(number, n), refine, solver: { method: 'beps', coarseMatrix } };
        // The paper measures the residual against that of the guess.
        const first = hostResidual(problem, (level, [i, j]) => {
          const scale = ratio ** level;
          return guess[Math.floor(i / scale) + n * Math.floor(j / scale)];
        });
        const { converged, residuals } = await residualsOf(problem, guess, 1e-6 * first);
        // The paper stops on the residual alone. A solve may go on after that, for its error.
        const taken = residuals.findIndex((residual) => residual <= 1e-6 * first) + 1 || Infinity;
        const [iterations, factor] = paper.slice(2 * number - 2);
        expect.soft(converged).toBe(true);
        expect.soft(taken, `problem ${number}, ${n}, ${ratio}`).toBeLessThanOrEqual(iterations + 2);
        row[`Problem ${number}`] = `${taken} (${iterations})`;
        row[`Factor ${number}`] = `${((residuals[taken - 1] / first) ** (1 / taken)).toFixed(4)} (${factor})`;
      }
      rows.push(row);
    }
    printTable(`GCG-LS with BEPS on the ${coarseMatrix} part: iterations to 1e-6, with Mishev's in brackets`, rows);
  },
);

test('composite grids converge at second order, in at most 15 iterations, and balance their fluxes', async () => {
  const rows = [];
  const grids: [number, number[]][] = [
    [2, [2, 2, 2]],
    [2, [3, 4]],
    [2, [5]],
    [2, [7, 2]],
    [3, [2, 2, 2]],
    [3, [3]],
  ];
  for (const [dimension, ratios] of grids) {
    for (const flowing of [false, true]) {
      const sizes = dimension === 2 ? [8, 16, 32] : [8, 16];
      const problemOf = (n: number): Problem => ({
        ...smooth(dimension, n, flowing),
        refine: nested(dimension, ratios),
      });
      const reports = [];
      for (const n of sizes) reports.push(await reportOn(gpu, problemOf(n)));
      const order = fittedOrder(
        sizes,
        reports.map(({ error }) => error!.l1),
      );
      const iterations = Math.max(...reports.map((report) => report.iterations));
      const heated = await reportOn(gpu, { ...problemOf(sizes[1]), source: 1, boundary: undefined });
      const imbalance = Math.abs(totalOutflow({ report: heated }) - 1);
      expect.soft([...reports, heated].every(({ converged }) => converged)).toBe(true);
      expect.soft(order).toBeGreaterThanOrEqual(1.9);
      expect.soft(iterations).toBeLessThanOrEqual(15);
      expect.soft(imbalance).toBeLessThanOrEqual(1e-8);
      const name = { Grid: `${dimension}D`, Ratios: ratios.join(', '), Flow: flowing ? 'yes' : 'no' };
      rows.push({
        ...name,
        'Order in L1': order.toFixed(2),
        Iterations: iterations,
        Imbalance: imbalance.toExponential(0),
      });
    }
  }
  printTable('Composite grids, to 1e-8', rows);
});

test('the 3D bubble on 32³ with two levels has the pressure of 128³ within 1%, in a third of the memory', async () => {
  const [refined, uniform] = [await solveRefined(gpu, bubble(3, 32, 2)), await solveRefined(gpu, bubble(3, 128))];
  const differences = (['inside', 'outside'] as const).map((side) =>
    relativeDifference(refined.surface![side]!.values, uniform.surface![side]!.values),
  );
  const rows = Object.entries({ '32³, two levels': refined, '128³': uniform }).map(([Grid, { report, patches }]) => ({
    Grid,
    Patches: patches.length,
    Cells: patches.reduce((sum, { values }) => sum + values.length, 0),
    Iterations: report.iterations,
    'GPU MB': (report.gpuBytes / 1e6).toFixed(0),
  }));
  const [inside, outside] = differences.map((difference) => `${(100 * difference).toFixed(2)}%`);
  printTable(`The 3D bubble: the pressure at the interface differs by ${inside} inside and ${outside} outside`, rows);
  expect(refined.report.converged).toBe(true);
  expect(Math.max(...differences)).toBeLessThanOrEqual(0.01);
  expect(refined.report.gpuBytes / uniform.report.gpuBytes).toBeLessThanOrEqual(1 / 3);
});
