/**
 * 2,000 random problems against a direct solve. To run only some, and print a line for each:
 *
 *     RANDOM_SEEDS=3,10-40 npm run validate -- random
 */
import { expect, test } from 'vitest';
import { judge, lineOf, type Verdict } from '../random/judge.ts';
import { useGpu } from '../support/gpu.ts';
import { seedsFrom } from '../support/seeds.ts';
import { largest } from '../support/solving.ts';

const chosen = process.env.RANDOM_SEEDS;
const seeds = seedsFrom('RANDOM_SEEDS', '0-1999');

const gpu = useGpu();
const verdicts: Verdict[] = [];

function summaryOf(group: Verdict[]) {
  const converged = group.filter((verdict) => verdict.converged);
  const measurable = converged.filter(({ error, rounding }) => error > rounding);
  const ratios = measurable.map(({ error, errorEstimate }) => errorEstimate / error);
  const rounded = (value: number) => Number(value.toPrecision(2));
  return {
    problems: group.length,
    converged: converged.length,
    'at rounding': group.filter(({ reason }) => reason === 'rounding').length,
    misjudged: converged.filter(({ isEstimated }) => !isEstimated).length,
    faulty: group.filter(({ faults }) => faults.length > 0).length,
    'most iterations': largest(converged.map(({ iterations }) => iterations)),
    'worst error': rounded(largest(measurable.map(({ error }) => error))),
    'worst flux': rounded(largest(converged.map(({ fluxError }) => fluxError))),
    'estimate/error': ratios.length ? `${rounded(Math.min(...ratios))} to ${rounded(Math.max(...ratios))}` : '',
  };
}

test.for(seeds)('random problem %i is right, or says that it is not', async (seed) => {
  const verdict = await judge(gpu, seed);
  verdicts.push(verdict);
  if (chosen || !verdict.converged || !verdict.isEstimated) console.log(lineOf(verdict));
  expect(verdict.faults, lineOf(verdict)).toEqual([]);
});

test('at least 99% of the random problems converge', () => {
  const groupOf = ({ kind, inTime }: Verdict) => (inTime ? `${kind} in time` : kind);
  const names = [...new Set(verdicts.map(groupOf))].sort();
  const rows = names.map((name) => [name, summaryOf(verdicts.filter((verdict) => groupOf(verdict) === name))]);
  console.table({ ...Object.fromEntries(rows), all: summaryOf(verdicts) });
  expect(verdicts.filter(({ converged }) => converged).length).toBeGreaterThanOrEqual(0.99 * seeds.length);
});

// docs/library.md gives the two causes of the exceptions.
test('errorEstimate is 0.1 to 100 times the error in 99.5% of them, and never hides one above 1e-6', () => {
  const misjudged = verdicts.filter(({ converged, isEstimated }) => converged && !isEstimated);
  expect(misjudged.length).toBeLessThanOrEqual(0.005 * seeds.length);
  expect(misjudged.filter(({ error }) => !(error < 1e-6)).map(lineOf)).toEqual([]);
});
