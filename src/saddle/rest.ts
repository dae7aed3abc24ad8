/**
 * The pressure of the fluid at rest, p = level + gradient·(x − min). Gravity and an ambient pressure move nothing, but
 * would outweigh what does in the norm of the residual. So they are taken out of the data, and put back into p.
 */
import type { Triple } from '../problem/checked.ts';
import { perAxis } from '../problem/grid.ts';
import type { Side } from '../problem/saddle/checked.ts';
import type { Fluid } from './fluid.ts';
import { forEachOnSide, sampleFor } from './sampling.ts';
import { forEachIndex, type Shape } from './shape.ts';

export interface Rest {
  readonly gradient: Triple;
  /** At the centre of a cell, or of its face on a side. */
  pressureAt(at: Triple, side?: Side): number;
}

/** Exact if all the values are the same. */
function meanOf(forEach: (add: (value: number) => void) => void): number {
  let [mean, count] = [0, 0];
  forEach((value) => (mean += (value - mean) / ++count));
  return mean;
}

/** A pore pressure strains its solid, so poroelasticity has no such part. */
export function restOf(shape: Shape, fluid: Fluid): Rest {
  const { grid, periodic, force, walls, pores } = shape.problem;
  const gradient = perAxis((axis) => {
    if (pores || axis >= grid.dimension || periodic[axis]) return 0;
    const forceAt = sampleFor(shape, axis, force[axis], 0);
    return meanOf((add) => forEachIndex(shape.counts(axis), (at) => fluid.volumeOf(axis, at) && add(forceAt(at))));
  });
  const riseAt = (at: Triple, side?: Side): number =>
    gradient.reduce((sum, slope, axis) => {
      const place = axis === side?.axis ? side.end * grid.cells[axis] : at[axis] + 0.5;
      return sum + slope * place * grid.spacing[axis];
    }, 0);
  const level = meanOf((add) => {
    for (const wall of pores ? [] : walls.filter(({ kind }) => kind === 'open')) {
      const given = sampleFor(shape, wall.axis, wall.pressure!, 0, wall);
      forEachOnSide(shape, wall.axis, wall, (at) => fluid.volumeOf(wall.axis, at) && add(given(at) - riseAt(at, wall)));
    }
  });
  return { gradient, pressureAt: (at, side) => level + riseAt(at, side) };
}
