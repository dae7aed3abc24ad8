import { expect, test } from 'vitest';
import { differenceNorms, type GridValues } from '../../src/cli/richardson.ts';
import { sineProblem, workspace } from './workspace.ts';

test('prints errors and orders against the exact solution', async () => {
  const { status, stdout, stderr } = await workspace({ 'p.json': sineProblem }).run('converge p.json --sizes 32,48');
  expect(status).toBe(0);
  const [header, coarse, fine] = stdout.split('\n').map((line) => line.split(/ {2,}/));
  expect(header).toEqual(['Cells', 'Iterations', 'L1 error', 'Order', 'Max error', 'Order']);
  expect([coarse[0], fine[0]]).toEqual(['32 × 16', '48 × 24']);
  expect(Number(fine[3])).toBeCloseTo(2, 1);
  expect(Number(fine[5])).toBeCloseTo(2, 1);
  expect(stderr).toContain('Solving on 48 × 24 cells');
});

test("Richardson's estimate finds the order and the error at a ratio of 1.5", async () => {
  const here = workspace({ 'p.json': { grid: { cells: [1, 1] }, source: sineProblem.source } });
  const { status, json } = await here.runJson('converge p.json --sizes 32,48,72');
  expect(status).toBe(0);
  expect(json).toMatchObject({ converged: true, backend: 'wasm', method: 'richardson', warnings: [] });
  expect(json.runs[2].order.l1).toBeCloseTo(2, 1);
  // The discrete solution is the exact one times 1 + (πh)²/12.
  expect(json.estimatedError.max / ((Math.PI / 72) ** 2 / 12)).toBeCloseTo(1, 1);
});

function sampled(cells: number[], field: (x: number, y: number, z: number) => number): GridValues {
  const [nx, ny, nz] = cells;
  const values = new Float64Array(nx * ny * nz).map((_, index) =>
    field(
      ((index % nx) + 0.5) / nx,
      ((Math.floor(index / nx) % ny) + 0.5) / ny,
      (Math.floor(index / nx / ny) + 0.5) / nz,
    ),
  );
  return { cells, values };
}

test.each([1.5, 2, 3])('a cubic comes to the coarse grid unchanged at a ratio of %d', (ratio) => {
  const cubic = (x: number, y: number, z: number) => x ** 3 - 2 * x * y ** 2 + y * z ** 3;
  const fine = sampled([4 * ratio, 6 * ratio, 8 * ratio], cubic);
  expect(differenceNorms(sampled([4, 6, 8], cubic), fine).max).toBeLessThan(1e-13);
});

test('solid cells are left out, and their neighbours kept', () => {
  const channel = (offset: number) => (x: number, y: number) => (x > 0.25 && x < 0.5 ? x + y + offset : NaN);
  const { l1, max } = differenceNorms(sampled([4, 4, 1], channel(0)), sampled([8, 8, 1], channel(0.5)));
  expect(l1).toBeCloseTo(0.5, 12);
  expect(max).toBeCloseTo(0.5, 12);
});
