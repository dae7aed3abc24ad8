/** Carries a positive array from the centres on one side of the surface to points beside them. */
import { placeIn } from './box.ts';
import { cellOf, isCentral, nearestCentral, regionBeyond } from './regions.ts';
import { CLOSED, type CutCells } from './types.ts';

/** The result is within this factor of the nearest value. */
const MOST_CHANGE = 2;

const places = new Float64Array(6);

/** Linear in the logarithm. Of two successive slopes it takes the gentler, so a jump in the array is not continued. */
export function extrapolatePositive(
  cut: CutCells,
  data: ArrayLike<number>,
  region: number,
  offset: ArrayLike<number>,
): number {
  const { box } = cut;
  const home = nearestCentral(cut, region);
  const logsFrom = (start: number, direction: number, count: number): number[] => {
    const next = count > 0 ? regionBeyond(cut, start, direction) : CLOSED;
    if (next === CLOSED || !isCentral(cut, next)) return [];
    return [Math.log(data[cellOf(cut, next)]), ...logsFrom(next, direction, count - 1)];
  };
  const value = data[cellOf(cut, home)];
  placeIn(box, cellOf(cut, region), places, 0);
  placeIn(box, cellOf(cut, home), places, 3);
  let change = 0;
  for (let axis = 0; axis < box.dimension; axis++) {
    let steps = places[axis] - places[3 + axis];
    if (box.periodic[axis]) steps -= box.cells[axis] * Math.round(steps / box.cells[axis]);
    const [down, up] = [0, 1].map((end) => logsFrom(home, 2 * axis + end, 2));
    const both = down.length > 0 && up.length > 0;
    const line = both ? [down[0], Math.log(value), up[0]] : [...down.reverse(), Math.log(value), ...up];
    const [first, second] = [line[1] - line[0], line[2] - line[1]];
    if (first * second > 0) change += (steps + offset[axis]) * (Math.abs(first) < Math.abs(second) ? first : second);
  }
  return value * Math.min(Math.max(Math.exp(change), 1 / MOST_CHANGE), MOST_CHANGE);
}
