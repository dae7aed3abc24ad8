/** The errors that Miller and Puckett tabulate. */
import { OUTSIDE } from '../../src/geometry/box.ts';
import { regionBeyond } from '../../src/geometry/regions.ts';
import { CLOSED } from '../../src/geometry/types.ts';
import { type Errors, normsOf, type Solved } from '../support/embedded.ts';
import { FLOW_ANGLE } from './cases.ts';

/**
 * The errors of each component of the potential flow's velocity, over the whole cells outside the circle: central
 * differences of the outside's unknowns, and one-sided differences of third order at the walls.
 */
export function velocityErrors({ discretisation, u }: Solved, [centreX, centreY]: readonly number[]): Errors[] {
  const { grid, cut, numbering } = discretisation;
  const [n, h] = [grid.cells[0], grid.spacing[0]];
  const e = [Math.cos(FLOW_ANGLE), Math.sin(FLOW_ANGLE)];
  const lineFrom = (region: number, direction: number, length = 3): number[] => {
    const beyond = length > 0 ? regionBeyond(cut, region, direction) : CLOSED;
    return beyond === CLOSED ? [] : [u[numbering.unknownOf(beyond)], ...lineFrom(beyond, direction, length - 1)];
  };
  return [0, 1].map((axis) => {
    const errors: number[] = [];
    cut.sides.forEach((side, cell) => {
      if (side !== OUTSIDE || cut.firstPieces[cell] !== 0) return;
      const [down, up] = [0, 1].map((end) => lineFrom(~cell, 2 * axis + end));
      const oneSided = (line: number[]): number => (-11 * u[cell] + 18 * line[0] - 9 * line[1] + 2 * line[2]) / (6 * h);
      const slope = down.length === 0 ? oneSided(up) : up.length === 0 ? -oneSided(down) : (up[0] - down[0]) / (2 * h);
      const d = [((cell % n) + 0.5) * h - centreX, (Math.floor(cell / n) + 0.5) * h - centreY];
      const squared = d[0] ** 2 + d[1] ** 2;
      errors.push(
        slope - e[axis] * (1 + 0.04 / squared) + (0.08 * (d[0] * e[0] + d[1] * e[1]) * d[axis]) / squared ** 2,
      );
    });
    return normsOf(errors);
  });
}

/** Richardson's estimate in 2D: each coarse cell against the mean of its four fine cells, where all lie on one side. */
export function differenceOf(coarse: Solved, fine: Solved): Errors {
  const n = coarse.discretisation.grid.cells[0];
  const differences: number[] = [];
  coarse.discretisation.cut.sides.forEach((side, cell) => {
    const first = 2 * (cell % n) + 4 * n * Math.floor(cell / n);
    const children = [first, first + 1, first + 2 * n, first + 2 * n + 1];
    if (children.some((child) => fine.discretisation.cut.sides[child] !== side)) return;
    differences.push(coarse.u[cell] - children.reduce((sum, child) => sum + fine.u[child], 0) / 4);
  });
  return normsOf(differences);
}
