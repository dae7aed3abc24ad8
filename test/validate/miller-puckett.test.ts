/** The tables of Miller and Puckett (2013), beside ours. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { differenceNorms, type GridValues } from '../../src/cli/richardson.ts';
import { insideCells } from '../../src/cli/sides.ts';
import type { Problem } from '../../src/index.ts';
import { checkProblem } from '../../src/problem/check.ts';
import { averagingError, centreOf, exactBubble, fivePointBubble, isInBubble } from '../interface/bubble-reference.ts';
import { bubble, FLOW_ANGLE, potentialFlow, tShape, twoWaves } from '../interface/cases.ts';
import { normsOf } from '../support/embedded.ts';
import { useGpu } from '../support/gpu.ts';
import { logLogPlot, type Curve } from '../support/plot.ts';
import { fittedOrder, mean, relativeDifference, reportOn, solveOn, type Solved } from '../support/solving.ts';
import { printTable } from '../../bench/report.ts';

const gpu = useGpu();
const AIR = 1 / 1.2e-3;
const by = (solver: Problem['solver'], problem: Problem): Problem => ({ ...problem, solver });
const beside = (ours: number, theirs?: number): string =>
  `${ours.toExponential(2)} (${theirs?.toExponential(2) ?? '–'})`;

/** For 32 to 256 cells: iterations, then L1 and maximum errors of u, ∂u/∂x and ∂u/∂y. Tables 4, 5 and 6. */
const FLOWS = [
  {
    centre: [0.3, 0.7],
    rows: [
      [3, 9.541e-5, 5.967e-4, 1.39e-3, 1.604e-2, 1.379e-3, 1.332e-2],
      [4, 2.381e-5, 1.127e-4, 3.74e-4, 4.99e-3, 3.684e-4, 4.595e-3],
      [5, 5.99e-6, 2.243e-5, 9.851e-5, 1.338e-3, 9.783e-5, 1.337e-3],
      [6, 1.509e-6, 5.49e-6, 2.54e-5, 3.932e-4, 2.512e-5, 3.751e-4],
    ],
  },
  {
    centre: [0.5, 0.5],
    rows: [
      [2, 6.809e-5, 7.394e-4, 1.524e-3, 1.214e-2, 1.406e-3, 1.152e-2],
      [3, 1.699e-5, 9.687e-5, 4.158e-4, 4.489e-3, 3.957e-4, 4.184e-3],
      [3, 4.299e-6, 1.668e-5, 1.073e-4, 1.291e-3, 1.027e-4, 1.264e-3],
      [4, 1.082e-6, 4.164e-6, 2.742e-5, 3.418e-4, 2.637e-5, 3.44e-4],
    ],
  },
  {
    centre: [0.65, 0.4],
    rows: [
      [3, 6.248e-5, 6.516e-4, 1.441e-3, 1.223e-2, 1.438e-3, 1.44e-2],
      [4, 1.582e-5, 8.223e-5, 3.868e-4, 3.901e-3, 3.936e-4, 4.581e-3],
      [5, 3.996e-6, 1.754e-5, 1.028e-4, 1.305e-3, 1.035e-4, 1.328e-3],
      [8, 1.007e-6, 4.454e-6, 2.639e-5, 3.628e-4, 2.658e-5, 3.559e-4],
    ],
  },
];

/** Over the uncut cells outside the circle: central differences, and one-sided ones of third order at the walls. */
function velocityErrors({ values, fluxes }: Solved, n: number, centre: number[], axis: number) {
  const e = [Math.cos(FLOW_ANGLE), Math.sin(FLOW_ANGLE)];
  const stride = axis === 0 ? 1 : n;
  const errors = [...values.keys()].flatMap((cell) => {
    const place = [cell % n, Math.floor(cell / n)];
    const d = place.map((index, along) => (index + 0.5) / n - centre[along]);
    if (Math.hypot(...d.map((offset) => Math.max(0, Math.abs(offset) - 0.5 / n))) <= 0.2) return [];
    const inward = place[axis] === 0 ? 1 : place[axis] === n - 1 ? -1 : 0;
    const face = cell + (axis === 0 ? place[1] : 0);
    const slopeAt = (offset: number): number => -fluxes[axis][face + offset * stride];
    const [first, second, third] = inward > 0 ? [1, 2, 3] : [0, -1, -2];
    const slope = inward
      ? (11 * slopeAt(first) - 7 * slopeAt(second) + 2 * slopeAt(third)) / 6
      : (slopeAt(0) + slopeAt(1)) / 2;
    const squared = d[0] ** 2 + d[1] ** 2;
    return slope - e[axis] * (1 + 0.04 / squared) + (0.08 * (d[0] * e[0] + d[1] * e[1]) * d[axis]) / squared ** 2;
  });
  return normsOf(errors);
}

test('potential flow: Tables 4, 5 and 6', async () => {
  const table = [];
  for (const { centre, rows } of FLOWS) {
    for (const [index, [iterations, ...theirs]] of rows.entries()) {
      const n = 32 << index;
      const solved = await solveOn(gpu, potentialFlow(n, centre), { tolerance: 1e-10 });
      const nnis = await reportOn(gpu, by({ method: 'nnis' }, potentialFlow(n, centre)));
      const norms = [solved.report.error!, ...[0, 1].map((axis) => velocityErrors(solved, n, centre, axis))];
      const ours = norms.flatMap(({ l1, max }) => [l1, max]);
      ours.forEach((error, column) => expect.soft(error / theirs[column]).toBeLessThanOrEqual(column < 2 ? 1.1 : 1.25));
      expect.soft(solved.report.converged && nnis.converged).toBe(true);
      const names = ['u, L1', 'u, max', '∂u/∂x, L1', '∂u/∂x, max', '∂u/∂y, L1', '∂u/∂y, max'];
      const errors = Object.fromEntries(names.map((name, column) => [name, beside(ours[column], theirs[column])]));
      table.push({ Centre: centre.join(', '), n, NNIS: `${nnis.iterations} (${iterations})`, ...errors });
    }
  }
  printTable('Potential flow: ours (Tables 4 to 6)', table);
});

/** `factors` are the most by which our differences are measured to exceed the printed ones, in each norm. */
const BUBBLES = [
  {
    name: 'Table 1: bubble, equal β',
    beta: 1,
    iterations: [7, 6, 8, 12, 16],
    l1: [5.018e-5, 1.731e-5, 3.852e-6, 8.79e-7],
    max: [2.573e-2, 1.407e-2, 7.005e-3, 3.448e-3],
    factors: { l1: 60, max: 7 },
    overFivePoint: 1.25,
  },
  {
    name: 'Table 2: bubble, ρ = 1000 inside',
    beta: 1e-3,
    iterations: [4, 5, 7, 11, 15],
    l1: [5.137e-5, 1.259e-5, 2.649e-6, 6.668e-7],
    max: [5.753e-2, 3.136e-2, 1.506e-2, 7.237e-3],
    factors: { l1: 250, max: 10 },
    overFivePoint: 5.5,
  },
];
const TENSION = 0.2;

test.for([
  ...BUBBLES.map((table) => ({ ...table, problem: (n: number) => bubble(2, n, table.beta, 1, TENSION), order: 1.8 })),
  {
    name: 'Table 3: T shape',
    problem: tShape,
    order: 1.5,
    iterations: [14, 15, 20, 16, 22],
    l1: [2.485e-3, 7.303e-4, 2.334e-4, 8.001e-5],
    max: [4.551e-2, 2.596e-2, 1.551e-2, 9.484e-3],
    factors: { l1: 1, max: 1 },
  },
])('$name', async ({ name, problem, order, iterations, l1, max, factors }) => {
  const sizes = [64, 128, 256, 512, 1024];
  const [table, differences] = [[] as Record<string, string | number>[], [] as number[]];
  let coarser: GridValues | undefined;
  for (const [index, n] of sizes.entries()) {
    const { report, values } = await solveOn(gpu, by({ method: 'nnis' }, problem(n)));
    expect.soft(report.converged).toBe(true);
    expect.soft(report.iterations).toBeLessThanOrEqual(iterations[index] + 2);
    const finer = { cells: [n, n], values, inside: insideCells(checkProblem(problem(n))) };
    const difference = coarser && differenceNorms(coarser, finer);
    if (difference) {
      differences.push(difference.l1);
      expect.soft(difference.l1 / l1[index - 1]).toBeLessThanOrEqual(factors.l1);
      expect.soft(difference.max / max[index - 1]).toBeLessThanOrEqual(factors.max);
    }
    const norms = difference && {
      L1: beside(difference.l1, l1[index - 1]),
      Max: beside(difference.max, max[index - 1]),
    };
    table.push({ n, NNIS: `${report.iterations} (${iterations[index]})`, Cycles: report.cycles, ...norms });
    coarser = finer;
  }
  const fitted = fittedOrder(sizes.slice(1), differences);
  printTable(`${name}: ours (theirs). Order in L1: ${fitted.toFixed(2)}`, table);
  expect(fitted).toBeGreaterThanOrEqual(order);
});

test.for(BUBBLES)('$name, against its exact solution', async ({ name, beta, l1, max, overFivePoint }) => {
  const { solution, misfit } = exactBubble(beta, TENSION);
  expect(misfit).toBeLessThan(1e-6);
  const table = [];
  let coarser: GridValues | undefined;
  for (const [index, n] of [64, 128, 256, 512].entries()) {
    const centres = Array.from({ length: n * n }, (_, cell) => centreOf(n, cell));
    const inside = Uint8Array.from(centres, (centre) => Number(isInBubble(centre)));
    const exact = Float64Array.from(centres, (centre, cell) => solution(centre, inside[cell] === 1));
    const errorOf = (values: Float64Array): number => mean(values.map((value, cell) => Math.abs(value - exact[cell])));
    const ours = errorOf((await solveOn(gpu, bubble(2, n, beta, 1, TENSION))).values);
    const finer = { cells: [n, n], values: fivePointBubble(n, exact), inside };
    expect.soft(ours / errorOf(finer.values)).toBeLessThanOrEqual(overFivePoint);
    const row = { n, 'Our error': ours.toExponential(2), 'Five-point error': errorOf(finer.values).toExponential(2) };

    // Neither of the paper's columns can be that of the problem as it is stated.
    const overPaper = coarser && [
      differenceNorms(coarser, finer).l1 / l1[index - 1],
      averagingError(n / 2, solution) / max[index - 1],
    ];
    for (const factor of overPaper ?? []) expect.soft(factor).toBeGreaterThan(30);
    const [overL1, overMax] = overPaper?.map((factor) => factor.toFixed(0)) ?? ['', ''];
    table.push({ ...row, 'Five-point difference over L1': overL1, 'Averaging over Max': overMax });
    coarser = finer;
  }
  printTable(`${name}: mean errors, and references over the paper's columns`, table);
});

test('cycles to 1e-8 on the air bubble and the water drop', async () => {
  const table = [];
  for (const [dimension, n] of [
    [2, 64],
    [2, 256],
    [2, 1024],
    [3, 64],
    [3, 128],
  ]) {
    const row: Record<string, string | number> = { Cells: `${n}${dimension === 2 ? '²' : '³'}` };
    for (const [name, inside, outside] of [
      ['Bubble', AIR, 1],
      ['Drop', 1, AIR],
    ] as const) {
      const problem = bubble(dimension, n, inside, outside);
      const [coupled, nnis] = [await solveOn(gpu, problem), await solveOn(gpu, by({ method: 'nnis' }, problem))];
      expect.soft(coupled.report.converged && nnis.report.converged).toBe(true);
      expect.soft(coupled.report.cycles).toBeLessThanOrEqual(40);
      expect.soft(nnis.report.cycles).toBeLessThanOrEqual(400);
      expect.soft(relativeDifference(nnis.values, coupled.values)).toBeLessThan(1e-5);
      Object.assign(row, { [`${name}, coupled`]: coupled.report.cycles, [`${name}, nnis`]: nnis.report.cycles });
    }
    table.push(row);
  }
  printTable('Cycles to 1e-8', table);
});

test('the cycles of the simple iteration grow as 1/h', async () => {
  const sizes = [32, 64, 128];
  const cycles = [];
  for (const n of sizes) {
    const report = await reportOn(
      gpu,
      by({ method: 'ccg', maxIterations: 5000, tolerance: 1e-12 }, bubble(2, n, 1, AIR)),
    );
    expect(report.converged).toBe(true);
    cycles.push(report.cycles);
  }
  printTable(
    'ccg on the drop, to 1e-12',
    sizes.map((n, index) => ({ n, Cycles: cycles[index] })),
  );
  expect(-fittedOrder(sizes, cycles)).toBeCloseTo(1, 0);
});

test('error against cycles, for the three methods', async () => {
  const problem = bubble(2, 64, 1, AIR);
  const { values: converged } = await solveOn(gpu, problem, { tolerance: 1e-13 });
  const limits = { coupled: [1, 2, 3, 5, 7, 10, 13, 16], nnis: [1, 2], ccg: [1, 3, 10, 30, 100, 200, 400, 800] };
  const curves: Curve[] = [];
  for (const method of ['coupled', 'nnis', 'ccg'] as const) {
    const points: Curve['points'] = [];
    for (const maxIterations of limits[method]) {
      const tolerance = method === 'nnis' ? 1e-5 ** maxIterations : 1e-13;
      const { report, values } = await solveOn(gpu, by({ method, maxIterations, tolerance }, problem));
      points.push([
        report.cycles,
        mean(values.map((value, cell) => Math.abs(value - converged[cell]))) / mean(converged.map(Math.abs)),
      ]);
    }
    expect(points.at(-1)![1]).toBeLessThan(1e-6);
    curves.push({ name: method, points });
  }
  mkdirSync('out', { recursive: true });
  writeFileSync('out/error-against-cycles.svg', logLogPlot(curves, 'Multigrid cycles', 'Relative error in L1'));
});

test('an ellipsoid is second order at any contrast', async () => {
  const sizes = [24, 48, 96];
  const table = [];
  for (const contrast of [1e-6, 1e-3, 1, 1e3, 1e6]) {
    const reports = [];
    for (const n of sizes) {
      const problem = twoWaves(3, n, '(x/0.7)^2 + ((y - 0.05)/0.5)^2 + (z/0.4)^2 - 1', [contrast, 1]);
      reports.push(await reportOn(gpu, by({ tolerance: 1e-9 }, problem)));
    }
    const [l1, max] = (['l1', 'max'] as const).map((norm) =>
      fittedOrder(
        sizes,
        reports.map(({ error }) => error![norm]),
      ),
    );
    expect.soft(reports.every(({ converged }) => converged)).toBe(true);
    expect.soft(l1).toBeGreaterThanOrEqual(1.9);
    expect.soft(max).toBeGreaterThanOrEqual(1.7);
    const iterations = reports.map((report) => report.iterations).join(', ');
    table.push({
      'β inside': contrast.toExponential(),
      'Order, L1': l1.toFixed(2),
      'Order, max': max.toFixed(2),
      Iterations: iterations,
    });
  }
  printTable('Ellipsoid, 24³ to 96³, to 1e-9', table);
});
