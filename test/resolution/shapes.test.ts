/** Which shapes are too thin for the grid, and which only seem so on flat cells. */
import { expect, test } from 'vitest';
import { discretise as discretiseImmersed } from '../../src/schemes/iim/discretise.ts';
import { discretise } from '../../src/schemes/cut-cell/discretise.ts';
import { checkProblem } from '../../src/problem/check.ts';
import type { Problem } from '../../src/problem/types.ts';
import { between, seeded } from '../problem/support.ts';
import { errorsOf, solveEmbedded } from '../support/embedded.ts';

const warningsOf = (cells: number[], more: Partial<Problem>): readonly string[] =>
  discretise(checkProblem({ grid: { cells }, ...more })).warnings;
const bodyWarnings = (cells: number[], levelSet: string) => warningsOf(cells, { body: { levelSet, dirichlet: 1 } });
const tooThin = [expect.stringMatching(/levelSet has .* wire.* too thin .* near \(.*more cells/)];

test('a wire draws a warning wherever its error is over a tenth, and none from 3.5 cells on', () => {
  const random = seeded(3);
  for (let trial = 0; trial < 24; trial++) {
    const width = trial % 2 ? between(random, 1.5, 2.8) : between(random, 3.5, 6);
    const r = `hypot(x - ${between(random, 0.45, 0.55)}, y - ${between(random, 0.45, 0.55)})`;
    const exact = `log(2*${r})/log(${width / 16})`;
    const solved = solveEmbedded({
      grid: { cells: [16, 16] },
      boundary: { default: { dirichlet: exact } },
      body: { levelSet: `${r} - ${width / 32}`, dirichlet: 1 },
      exact,
    });
    expect(solved.discretisation.warnings, `${width} cells`).toEqual(trial % 2 ? tooThin : []);
    if (trial % 2 === 0) expect(errorsOf(solved).max).toBeLessThan(0.1);
  }
});

test('in 3D a wire of two cells draws one in any direction, and so does a bore', () => {
  const random = seeded(4);
  for (const sign of [1, 1, 1, -1]) {
    const [a, b] = [between(random, -0.4, 0.4), between(random, -0.4, 0.4)];
    const wire = `${sign}*(hypot(x - 0.51 - ${a}*(z - 0.5), y - 0.48 - ${b}*(z - 0.5)) - 1.1/12)`;
    expect(bodyWarnings([12, 12, 12], wire)).toEqual(tooThin);
  }
  expect(bodyWarnings([12, 12, 12], 'hypot(x - 0.51, y - 0.48) - 0.2')).toEqual([]);
});

test('an inclusion draws one by either method', () => {
  const problem = { interface: { levelSet: 'hypot(x - 0.51, y - 0.48) - 1.4/32', inside: { beta: 100 } } };
  expect(warningsOf([32, 32], problem)).toEqual(tooThin);
  const immersed = checkProblem({ grid: { cells: [32, 32] }, ...problem, solver: { method: 'iim' } });
  expect(discretiseImmersed(immersed).warnings).toEqual(expect.arrayContaining(tooThin));
});

test('a plate of two cells, which is accurate, draws none', () => {
  expect(bodyWarnings([32, 32], 'abs(x - 0.4 - 0.2*y) - 1/32')).toEqual([]);
});

test('on cells of 100:1 a round body draws none, and a thin plate still does', () => {
  const random = seeded(6);
  for (let trial = 0; trial < 6; trial++) {
    const disc = `hypot(x - ${between(random, 0.45, 0.55)}, y - 0.5) - ${between(random, 0.2, 0.35)}`;
    expect(bodyWarnings(trial % 2 ? [12, 1200] : [1200, 12], disc), disc).toEqual([]);
  }
  expect(bodyWarnings([12, 1200], 'abs(y - 0.5003) - 0.5/1200')).toEqual(tooThin);
  expect(bodyWarnings([12, 1200], 'abs(x - 0.51) - 0.5/12')).toEqual(tooThin);
});

test('where flat cells leave a side no stencil, the warning blames them and not the shape', () => {
  expect(warningsOf([16, 1600], { interface: { levelSet: 'y - 0.3*x - 0.4' } })).toEqual([
    expect.stringMatching(/too flat.* near \(.*more cells along x/),
  ]);
});
