/** β at the faces of the walls, over the β that the grid has in the cells behind them. */
import { valueAt } from '../../operator/coefficients.ts';
import { cellBehind, wallRatiosOf } from '../../operator/wall-beta.ts';
import { phiAt, placeIn, sideOf } from '../../geometry/box.ts';
import type { CheckedHostField, CheckedProblem, WallRatios } from '../../problem/checked.ts';
import type { Samples } from '../../problem/sample.ts';
import type { Geometry } from './sampling.ts';

/** Whether the centre of a cell's face lies on the other side of the surface. */
export function liesAcross({ cut }: Geometry, cell: number, direction: number): boolean {
  if (cut.firstPieces[cell] === 0) return false;
  const face = new Float64Array(3);
  placeIn(cut.box, cell, face, 0);
  face[direction >> 1] += (direction & 1) - 0.5;
  return sideOf(phiAt(cut.levelSet, cut.box, face, 'exact')[0]) !== cut.sides[cell];
}

/** A side's formula need not hold across the surface, so a face that lies there keeps the β of its cell. */
export function wallRatiosOver(
  problem: CheckedProblem,
  geometry: Geometry,
  betas: readonly CheckedHostField[],
  cells: { readonly sampled: Samples; readonly raised: Samples },
): WallRatios | undefined {
  return wallRatiosOf(problem, betas, geometry.cut.sides)?.map((ratios, direction) => {
    const wall = problem.walls.find(({ axis, end }) => 2 * axis + end === direction)!;
    return ratios?.map((ratio, face) => {
      const cell = cellBehind(problem.grid, wall, face);
      if (liesAcross(geometry, cell, direction)) return 1;
      return (ratio * valueAt(cells.sampled, cell)) / valueAt(cells.raised, cell);
    });
  });
}
