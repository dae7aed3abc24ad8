import { describe, expect, it } from 'vitest';
import { curvaturesOf } from '../../src/geometry/curvature.ts';
import { cutCells } from '../../src/geometry/cut-cells.ts';
import { ball, boxOf, levelSetOf, type Phi } from './shapes.ts';

function largestError(phi: Phi, cells: number[], exact: (x: number, y: number) => number): number {
  const [cut] = cutCells([levelSetOf(phi)], boxOf(cells));
  const { positions } = cut.panels;
  const errors = curvaturesOf(cut).map((kappa, panel) =>
    Math.abs(kappa / exact(positions[3 * panel], positions[3 * panel + 1]) - 1),
  );
  return Math.max(...errors);
}

describe('curvature', () => {
  it('is better than second order on an ellipse', () => {
    const [a, b] = [0.4, 0.25];
    const phi: Phi = (x, y) => Math.hypot((x - 0.51) / a, (y - 0.48) / b) - 1;
    const exact = (x: number, y: number): number =>
      1 / (a * b) ** 2 / Math.hypot((x - 0.51) / a ** 2, (y - 0.48) / b ** 2) ** 3;
    const [coarse, fine] = [1, 2].map((factor) => largestError(phi, [48 * factor, 64 * factor], exact));
    expect(coarse / fine).toBeGreaterThan(8);
  });

  it('is 2/R on a sphere that meets a wall, beyond which φ has no value', () => {
    const sphere = ball([0.1, 0.5, 0.5], 0.4);
    expect(
      largestError(
        (x, y, z) => sphere(x, y, z) + 0 * Math.sqrt(x),
        [24, 20, 28],
        () => 5,
      ),
    ).toBeLessThan(0.02);
  });

  it('ignores the kink between two drops', () => {
    const [left, right] = [ball([0.29, 0.5], 0.2), ball([0.71, 0.51], 0.2)];
    expect(
      largestError(
        (x, y, z) => Math.min(left(x, y, z), right(x, y, z)),
        [50, 50],
        () => 5,
      ),
    ).toBeLessThan(0.03);
  });

  it('needs only the sign of φ', () => {
    const circle = ball([0.5, 0.48], 0.25);
    expect(
      largestError(
        (x, y, z) => Math.sign(circle(x, y, z)),
        [32, 32],
        () => 4,
      ),
    ).toBeLessThan(0.01);
  });
});
