import { expect, it } from 'vitest';
import { valueAt } from '../../src/operator/coefficients.ts';
import { discretise } from '../../src/schemes/iim/discretise.ts';
import { checkProblem } from '../../src/problem/check.ts';

const CELLS = 20;

/** Σ h/β over the cells of [0, 1]. */
function resistance(beta: string): number {
  const problem = { grid: { cells: [CELLS] }, beta, interface: { levelSet: 'x - 0.33' } };
  const { cells } = discretise(checkProblem({ ...problem, solver: { method: 'iim' } })).media;
  const inner = Array.from({ length: CELLS }, (_, cell) => 1 / valueAt(cells.beta, cell) / CELLS);
  // From the first centre to the last.
  return inner.reduce((sum, part) => sum + part, 0) - inner[0] / 2 - inner[CELLS - 1] / 2;
}

it('gives an exponential β its exact resistance, to fourth order', () => {
  const exact = (Math.exp(-5 / CELLS) - Math.exp(5 / CELLS - 10)) / 10;
  // The plain harmonic mean is off by 2%.
  expect(resistance('exp(10*x)') / exact).toBeCloseTo(1, 3);
});

it('leaves a step in β as it is', () => {
  expect(resistance('x < 0.7 ? 1 : 100')).toBeCloseTo(0.675 + 0.275 / 100, 12);
});
