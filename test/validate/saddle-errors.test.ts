import { afterAll, expect, test } from 'vitest';
import { printTable } from '../../bench/report.ts';
import { judge, ROUNDING_OF_MATRIX, type Judged } from '../saddle/judging.ts';
import { randomTwins } from '../saddle/random.ts';
import { solving } from '../saddle/solving.ts';
import { useGpu } from '../support/gpu.ts';

const { solve } = solving(useGpu());
const rows: Record<string, string | number>[] = [];

afterAll(() => printTable('Random problems against a direct solve', rows));

test.each([
  ['stokes', 2, 150],
  ['stokes', 3, 20],
  ['poroelasticity', 2, 100],
  ['poroelasticity', 3, 15],
] as const)('random problems: %s in %dD', async (equation, dimension, count) => {
  const usual: Judged[] = [];
  const ratios: number[] = [];
  for (let seed = 1; seed <= count; seed++) {
    const [tight, loose] = await judge(solve, randomTwins(equation, seed, dimension), [undefined, 1e-5]);
    usual.push(tight);
    expect.soft([tight.converged, loose.converged], `seed ${seed}`).toEqual([true, true]);
    expect.soft(tight.error, `the fields of seed ${seed}`).toBeLessThan(1e-5);
    expect.soft(tight.fluxError, `the fluxes of seed ${seed}`).toBeLessThan(1e-5);
    if (loose.error > ROUNDING_OF_MATRIX) ratios.push(loose.estimate / loose.error);
  }
  const [least, most] = [Math.min(...ratios), Math.max(...ratios)];
  rows.push({
    Problem: `${equation}, ${dimension}D`,
    Count: count,
    Converged: usual.filter(({ converged }) => converged).length,
    'Largest error': Math.max(...usual.map(({ error }) => error)).toExponential(0),
    'Of a flux': Math.max(...usual.map(({ fluxError }) => fluxError)).toExponential(0),
    'Estimate over error': `${least.toPrecision(2)} to ${most.toPrecision(2)}`,
  });
  expect(ratios.length).toBeGreaterThan(count / 4);
  expect(least).toBeGreaterThan(0.1);
  expect(most).toBeLessThan(100);
});
