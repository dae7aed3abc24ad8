/** Searches for the points at which a profile stands highest above its surroundings. */
import type { Interval } from '../problem/level-set/interval.ts';
import { clamped, moved, type Extent, type Point, type Profile } from './profile.ts';

/** In cells: no box is cut smaller than the first, nor than the second if it has no bounds. */
const SMALLEST = 2 ** -20;
const SMALLEST_UNBOUNDED = 2 ** -6;
/** A descent ends at a value that is this near to the upper bound, as a share of the range that it began with. */
const NEAR_TOP = 0.2;
const CLIMBING_ROUNDS = 32;

export interface Search {
  readonly box: Extent;
  /** The sides of a cell. */
  readonly cell: Point;
  /** Whether a box with these bounds could hold what is sought. */
  readonly admits: (bounds: Interval) => boolean;
  /** Whether a box is certain to lie where the profile is not used. */
  readonly excludes?: (box: Extent) => boolean;
  /** What may still be spent, in bisections. A descent that has begun is finished. */
  readonly budget: { left: number };
}

interface Part extends Extent {
  readonly low: number;
  readonly high: number;
  readonly centre: Point;
  readonly value: number;
  /** Its longest side in cells, and the axis of that side. */
  readonly size: number;
  readonly axis: number;
  readonly promise: number;
  /** Whether it is worth dividing. */
  readonly isOpen: boolean;
}

/** None if the box is excluded. */
function partsOf(profile: Profile, { cell, admits, excludes }: Search, box: Extent): Part[] {
  const { min, max } = box;
  const bounds = profile.boundsOver!(box);
  const [low, high] = bounds ?? [-Infinity, Infinity];
  const isAdmitted = admits([low, high]);
  if (isAdmitted && excludes?.(box)) return [];
  const sizeOf = (axis: number): number => (max[axis] - min[axis]) / cell[axis];
  const axis = profile.axes.reduce((longest, other) => (sizeOf(other) > sizeOf(longest) ? other : longest));
  const size = sizeOf(axis);
  const centre = min.map((start, along) => (start + max[along]) / 2);
  const value = profile.valueAt(centre);
  // Without bounds, the value at the centre is all that is known of the range.
  const range = bounds ? high - low : Math.abs(value) || 0;
  const isOpen = isAdmitted && size > (bounds ? SMALLEST : SMALLEST_UNBOUNDED);
  return [{ min, max, low, high, centre, value, size, axis, promise: range * size, isOpen }];
}

/**
 * Branch and bound in interval arithmetic. The most promising box is halved again and again, towards its higher upper
 * bound, until a value comes near to that bound. The halves that are passed over wait their turn. A peak of any width
 * keeps the bound up, so it is reached in a number of steps that grows only as the logarithm of its width.
 */
export function* summitsOf(profile: Profile, search: Search): Generator<Point> {
  const waiting = partsOf(profile, search, search.box).filter(({ isOpen }) => isOpen);
  let tosses = 0;
  while (waiting.length > 0 && search.budget.left > 0) {
    const best = waiting.reduce((most, { promise }, at) => (promise > waiting[most].promise ? at : most), 0);
    let [part]: (Part | undefined)[] = waiting.splice(best, 1);
    let range = Infinity;
    const isNearTop = ({ high, value }: Part): boolean => high < Infinity && !(high - value > NEAR_TOP * range);
    do {
      search.budget.left--;
      const { min, max, centre, axis, low, high }: Part = part;
      if (range === Infinity) range = high - low;
      // Always to prefer one half would lead to the very edge of a layer, and never into it.
      const toss = Math.sin(++tosses * tosses);
      const halves: Part[] = [
        ...partsOf(profile, search, { min, max: moved(max, axis, centre[axis]) }),
        ...partsOf(profile, search, { min: moved(min, axis, centre[axis]), max }),
      ].sort((one, other) => other.high - one.high || Number(isNearTop(other)) - Number(isNearTop(one)) || toss);
      waiting.push(...halves.slice(1).filter(({ isOpen }) => isOpen));
      part = halves[0];
    } while (part?.isOpen && !isNearTop(part));
    if (!part) continue;
    // A descent that ends at the smallest size has come to the edge of what it sought, and a step or two cross it.
    yield part.size > SMALLEST
      ? part.centre
      : climb(
          profile,
          part.centre,
          search.box,
          search.cell.map((side) => 2 * SMALLEST * side),
        );
    if (part.isOpen) waiting.push(part);
  }
}

/** A compass search, which follows the faint tail of a peak up to its top. */
export function climb({ axes, valueAt }: Profile, start: Point, box: Extent, cell: Point): Point {
  let [point, value] = [start, valueAt(start)];
  for (let round = 0, step = 2; round < CLIMBING_ROUNDS && step > 2 ** -10; round++) {
    const before = value;
    for (const axis of axes) {
      for (const sign of [-1, 1]) {
        const trial = moved(point, axis, clamped(box, axis, point[axis] + sign * step * cell[axis]));
        const found = valueAt(trial);
        if (found > value) [point, value] = [trial, found];
      }
    }
    if (value === before) step /= 4;
  }
  return point;
}
