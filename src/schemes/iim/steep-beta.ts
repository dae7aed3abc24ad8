/**
 * The grid gives a face the harmonic mean of its two cells' β. What conducts between their centres is the harmonic mean
 * over the whole way, which is greater by the share (h·∂ log β)²/12 where β is exponential. Next to ∇β·∇u that is the
 * largest error of a steep β, so each cell's β is raised by it. The axes are weighted as for a flux along ∇β.
 */
import { cellBeyond, placeIn } from '../../geometry/box.ts';
import type { Samples } from '../../problem/sample.ts';
import type { Geometry } from './geometry.ts';

/** A β of which (h·∂ log β)² is greater is not resolved, and is raised no further. */
const STEEPEST = 2;

/** The smaller of two differences, or 0 if they disagree in sign: beside a step in β the plain mean is right. */
function minmod(one: number, other: number): number {
  return one * other > 0 ? Math.min(Math.abs(one), Math.abs(other)) : 0;
}

/** `drifts` has ∇ log β on each side of each surface point. It stands in for a difference across the surface. */
export function raiseSteepBeta({ cut, points }: Geometry, beta: Samples, drifts: readonly Float64Array[]): Samples {
  if (typeof beta === 'number') return beta;
  const { box, sides } = cut;
  const logs = Float64Array.from(beta).map(Math.log);
  const place = new Float64Array(3);

  /** h·∂ log β at a face. A wall takes that of the next cell's far face. */
  function difference(cell: number, direction: number): number {
    const [axis, other] = [direction >> 1, cellBeyond(box, cell, direction)];
    if (other < 0) {
      const next = cellBeyond(box, cell, direction ^ 1);
      if (box.cells[axis] < 3) return 0;
      return difference(sides[next] === sides[cell] ? next : cell, direction ^ 1);
    }
    if (sides[other] === sides[cell]) return (direction & 1 ? 1 : -1) * (logs[other] - logs[cell]);
    placeIn(box, cell, place, 0);
    return box.spacing[axis] * drifts[sides[cell]][3 * points.nearest(place).point + axis];
  }

  return logs.map((_, cell) => {
    let [weighted, weights] = [0, 0];
    for (let axis = 0; axis < box.dimension; axis++) {
      const squared = minmod(difference(cell, 2 * axis), difference(cell, 2 * axis + 1)) ** 2;
      const weight = squared / box.spacing[axis] ** 2;
      weighted += weight * Math.min(squared, STEEPEST);
      weights += weight;
    }
    return beta[cell] * (1 + (weights && weighted / weights / 12));
  });
}
