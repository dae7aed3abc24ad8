import { describe, expect, it } from 'vitest';
import { type Case, CIRCLE, ellipsoid, fastStar, li, STAR, tiltedEllipses } from '../iim/cases.ts';
import { measure, type Measured, printTable, refine } from '../iim/measure.ts';
import { slides } from '../iim/slides.ts';
import { useGpu } from '../support/gpu.ts';

const gpu = useGpu();
const KEYS = ['u', 'outside', 'inside'] as const;

/** Prints a case's table, with more columns if there are any, and checks all that its examples have in common. */
async function study(name: string, given: Case, sizes: number[], theirs?: number[][]): Promise<Measured[]> {
  // At 1:10,000 the truncation error is itself below 1e-8.
  const tolerances = theirs ? [1e-6, 1e-8] : [1e-6, 1e-8, 1e-12];
  const { runs, orderOf } = await refine(gpu, given, sizes, { tolerances });
  const iterations = runs.map(({ reports }) => reports[0].iterations);
  const cycles = runs.map(({ reports }) => reports[1].cycles);
  const header = ['N', 'u', '∂u/∂n outside', '∂u/∂n inside', 'GMRES to 1e-6', 'Cycles to 1e-8'];
  const rows = runs.map(({ errors }, at) => [
    sizes[at],
    ...KEYS.map((key) => errors[key]),
    iterations[at],
    cycles[at],
    ...(theirs?.[at] ?? []),
  ]);
  const orders = ['Order', ...KEYS.map((key) => orderOf(key).toFixed(2))];
  printTable(name, theirs ? [...header, 'Li: U', 'Li: Uₙ⁺', 'Li: Uₙ⁻', 'Li: GMRES'] : header, [...rows, orders]);

  for (const key of KEYS) expect.soft(orderOf(key), key).toBeGreaterThanOrEqual(1.85);
  expect.soft(Math.max(...iterations)).toBeLessThanOrEqual(10);
  expect.soft(iterations.at(-1)).toBeLessThanOrEqual(iterations[0]);
  expect.soft(cycles[sizes.indexOf(514)]).toBeLessThanOrEqual(80);
  expect.soft(runs.flatMap(({ reports }) => reports[0].warnings)).toEqual([]);
  return runs;
}

describe("Li's examples", () => {
  it.each(['example-1', 'benchmark', 'general', 'star'] as const)('%s', async (name) => {
    const table = slides[name];
    const runs = await study(
      name,
      li[name],
      table.map(([size]) => size),
      table.map((row) => row.slice(1)),
    );
    runs.forEach(({ errors }, at) => {
      const [, u, plus, minus] = table[at];
      expect.soft(errors.u).toBeLessThanOrEqual(u);
      expect.soft(errors.outside).toBeLessThanOrEqual(plus);
      expect.soft(errors.inside).toBeLessThanOrEqual(minus);
    });
  });

  it.each([
    [1, 2],
    [1, 1e4],
    [1e4, 1],
  ])('fast IIM, β = %d inside and %d outside', async (inside, outside) => {
    await study(`fast IIM, ${inside}:${outside}`, fastStar(inside, outside), [130, 258, 514, 1026]);
  });
});

it.each([
  ['circle', CIRCLE],
  ['star', STAR],
])('needs as many iterations at any contrast on the %s', async (name, levelSet) => {
  const contrasts = [1e-4, 1e-3, 1e-2, 0.1, 0.5, 2, 10, 1e2, 1e3, 1e4];
  const counts: number[] = [];
  for (const contrast of contrasts) {
    const { reports } = await measure(gpu, fastStar(contrast, 1, levelSet), 258, { tolerances: [1e-6] });
    counts.push(reports[0].iterations);
  }
  printTable(`GMRES to 1e-6 on the ${name}, N = 258`, ['β inside', ...contrasts.map(String)], [[name, ...counts]]);
  expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(3);
});

it('has normal derivatives that fall steadily on tilted ellipses', async () => {
  const rows: (string | number)[][] = [];
  for (const [name, given] of Object.entries(tiltedEllipses)) {
    const { runs, orderOf, fallsOf } = await refine(gpu, given, [50, 100, 200, 400], { tolerances: [1e-10] });
    for (const side of ['outside', 'inside'] as const) {
      const [order, falls] = [orderOf(side), fallsOf(side)];
      expect.soft(order, `${name}, ${side}`).toBeGreaterThanOrEqual(1.8);
      // A factor of 2 would be first order.
      expect.soft(Math.min(...falls), `${name}, ${side}`).toBeGreaterThan(2.25);
      const steps = falls.map((fall) => fall.toFixed(1)).join(', ');
      rows.push([name, side, ...runs.map(({ errors }) => errors[side]), steps, order.toFixed(2)]);
    }
  }
  printTable('∂u/∂n on tilted ellipses', ['Case', 'Side', '50', '100', '200', '400', 'Falls by', 'Order'], rows);
});

it('is second order on an ellipsoid with variable β', async () => {
  const sizes = [32, 64, 128];
  const { runs, orderOf } = await refine(gpu, ellipsoid, sizes);
  const rows = runs.map(({ errors, reports: [report] }, at) => [
    sizes[at],
    ...KEYS.map((key) => errors[key]),
    report.iterations,
    report.cycles,
  ]);
  const orders = ['Order', ...KEYS.map((key) => orderOf(key).toFixed(2))];
  printTable('ellipsoid', ['N', 'u', '∂u/∂n outside', '∂u/∂n inside', 'GMRES to 1e-8', 'Cycles'], [...rows, orders]);
  for (const key of KEYS) expect.soft(orderOf(key), key).toBeGreaterThanOrEqual(1.8);
});
