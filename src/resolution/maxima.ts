/** Finds the local maxima of a profile. */
import type { Interval } from '../problem/level-set/interval.ts';
import { clamped, moved, type Extent, type Point, type Profile } from './profile.ts';

/** The smallest box that is still bisected, in cells. The second limit is for a box with no finite bounds. */
const SMALLEST = 2 ** -20;
const SMALLEST_UNBOUNDED = 2 ** -6;
/** A descent ends when the value at the centre is this close to the upper bound, as a share of the initial range. */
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
  /** The number of bisections left. A descent that has begun may overdraw it. */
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
  readonly priority: number;
  /** Whether it is worth dividing. */
  readonly isOpen: boolean;
}

/** The box with its bounds, or an empty list if it is excluded. */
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
  return [{ min, max, low, high, centre, value, size, axis, priority: range * size, isOpen }];
}

/**
 * Branch and bound in interval arithmetic. A descent bisects the box of highest priority repeatedly, and keeps the half
 * with the higher upper bound, until the value at its centre is near that bound. The other halves are queued. A box
 * that holds a peak has a high bound however narrow the peak is, so the number of steps grows only as log(1/width).
 */
export function* maximaOf(profile: Profile, search: Search): Generator<Point> {
  const waiting = partsOf(profile, search, search.box).filter(({ isOpen }) => isOpen);
  let bisections = 0;
  while (waiting.length > 0 && search.budget.left > 0) {
    const best = waiting.reduce((most, { priority }, at) => (priority > waiting[most].priority ? at : most), 0);
    let [part]: (Part | undefined)[] = waiting.splice(best, 1);
    let range = Infinity;
    const isNearTop = ({ high, value }: Part): boolean => high < Infinity && !(high - value > NEAR_TOP * range);
    do {
      search.budget.left--;
      const { min, max, centre, axis, low, high }: Part = part;
      if (range === Infinity) range = high - low;
      // Ties are broken pseudo-randomly. Always taking the same half would converge on the edge of a layer.
      const tieBreak = Math.sin(++bisections * bisections);
      const halves: Part[] = [
        ...partsOf(profile, search, { min, max: moved(max, axis, centre[axis]) }),
        ...partsOf(profile, search, { min: moved(min, axis, centre[axis]), max }),
      ].sort((one, other) => other.high - one.high || Number(isNearTop(other)) - Number(isNearTop(one)) || tieBreak);
      waiting.push(...halves.slice(1).filter(({ isOpen }) => isOpen));
      part = halves[0];
    } while (part?.isOpen && !isNearTop(part));
    if (!part) continue;
    // A descent that reaches the smallest size has stopped at the edge of a jump. A short climb crosses that edge.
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
