/** Measures the height and the widths of a peak, to tell one that is narrower than a cell from a jump or a slope. */
import { clamped, moved, type Extent, type Point, type Profile } from './profile.ts';

/**
 * A peak is narrow below this width at half height, in cells. The samples of such a Gaussian miss its integral by up to
 * a tenth.
 */
const NARROW = 0.9;
/**
 * A peak must rise this many times more in its last cell than in the one before, which rules out a slope that ends at a
 * jump.
 */
const STEEPENING = 8;
/**
 * The base of a peak is sampled at one cell and at this fraction of a cell. It is irrational, so no periodic field
 * peaks at both.
 */
const NEARER = (Math.sqrt(5) - 1) / 2;
/** A rise under this share of the value may be rounding. */
const ROUNDING = 1e-10;

export interface Peak {
  /** The midpoint of its chords, which are the segments along each axis on which it is above half height. */
  readonly point: Point;
  readonly top: number;
  /** The value a cell away. */
  readonly base: number;
  /** The length of the chord at half height along each axis. */
  readonly widths: Point;
  /** The axis along which it covers the fewest cells. */
  readonly axis: number;
  /** Whether its chord along that axis ends on a side of the box. */
  readonly atSide: boolean;
}

export interface ProfileOnGrid {
  readonly profile: Profile;
  readonly extent: Extent;
  /** The sides of the cell at a point, but no more than a quarter of the extent. */
  readonly cellAt: (point: Point) => Point;
}

export const halfHeight = ({ top, base }: Pick<Peak, 'top' | 'base'>): number => (top + base) / 2;

/** The value beside a point along one axis, on its higher side. Undefined if the point lies on a slope. */
function baseAlong(
  { profile, extent }: ProfileOnGrid,
  point: Point,
  top: number,
  axis: number,
  side: number,
): number | undefined {
  const valueAt = (cells: number): number =>
    profile.valueAt(moved(point, axis, clamped(extent, axis, point[axis] + cells * side)));
  const signs = [-1, 1].filter((sign) => {
    const beside = point[axis] + sign * side * NEARER;
    return beside === clamped(extent, axis, beside);
  });
  const near = signs.map((sign) => Math.min(valueAt(NEARER * sign), valueAt(sign)));
  const base = Math.max(...near);
  if (!(top - base > ROUNDING * Math.abs(top))) return undefined;
  const far = signs.map((sign) => Math.min(valueAt((1 + NEARER) * sign), valueAt(2 * sign)));
  // Towards a wall a field may grow as a power of the distance, as 1/β does on the axis of a cylinder.
  if (signs.length === 1 && far[0] > 0 && base > 1.3 * far[0] && base < 10 * far[0]) return undefined;
  return top - base > STEEPENING * Math.min(...near.map((value, at) => value - far[at])) ? base : undefined;
}

/** Where the values first fall to `level`, going from a point with steps that begin at `step`. */
function chordEnd({ profile, extent }: ProfileOnGrid, point: Point, level: number, axis: number, step: number): number {
  const placeAt = (distance: number): number => clamped(extent, axis, point[axis] + distance);
  const isAbove = (distance: number): boolean => profile.valueAt(moved(point, axis, placeAt(distance))) > level;
  let [within, beyond] = [0, step];
  while (isAbove(beyond)) {
    if (placeAt(beyond) !== point[axis] + beyond) return placeAt(beyond);
    [within, beyond] = [beyond, 2 * beyond];
  }
  for (let halving = 0; halving < 24 && Math.abs(beyond - within) > Math.abs(beyond) / 32; halving++) {
    const middle = (within + beyond) / 2;
    if (isAbove(middle)) within = middle;
    else beyond = middle;
  }
  return placeAt((within + beyond) / 2);
}

/**
 * Measures the chords at half height, and returns the peak if it is narrow. Near the rim of a wide shape some chord is
 * always short, so the point first moves to the middle of each chord, in two passes. It does not move along a chord
 * longer than `farthest` cells.
 */
export function measure(
  onGrid: ProfileOnGrid,
  start: Point,
  heights: Pick<Peak, 'top' | 'base'>,
  farthest = Infinity,
): Peak | undefined {
  const { profile, extent } = onGrid;
  const level = halfHeight(heights);
  const cell = onGrid.cellAt(start);
  const widths = extent.max.map((end, axis) => end - extent.min[axis]);
  const sides = [0, 0, 0, 0];
  let point = start;
  for (const axis of profile.axes.length > 1 ? [...profile.axes, ...profile.axes] : profile.axes) {
    const [from, to] = [-1, 1].map((sign) => chordEnd(onGrid, point, level, axis, (sign * cell[axis]) / 16));
    widths[axis] = to - from;
    sides[axis] = Number(from === extent.min[axis] || to === extent.max[axis]);
    const middle = moved(point, axis, (from + to) / 2);
    if (widths[axis] <= farthest * cell[axis] && profile.valueAt(middle) > level) point = middle;
  }
  // A peak on a side of the box is half of one that is twice as wide.
  const cellsAcross = (axis: number): number => ((1 + sides[axis]) * widths[axis]) / cell[axis];
  const axis = profile.axes.reduce((least, other) => (cellsAcross(other) < cellsAcross(least) ? other : least));
  if (cellsAcross(axis) >= NARROW) return undefined;
  return { point, top: heights.top, base: heights.base, widths, axis, atSide: sides[axis] === 1 };
}

/** Repeats `measure` while the height grows, for a start that may lie low on the side of the peak. */
export function measureFromTop(
  onGrid: ProfileOnGrid,
  start: Point,
  heights: Pick<Peak, 'top' | 'base'>,
): Peak | undefined {
  let peak = measure(onGrid, start, heights);
  for (let round = 0; peak && round < 3; round++) {
    const { point, base } = peak;
    const top = onGrid.profile.valueAt(point);
    if (!(top - base > 1.1 * (peak.top - base) && top < Infinity)) break;
    peak = measure(onGrid, point, { top, base });
  }
  return peak;
}

/**
 * The value at a point, and the lowest base a cell away along any axis. Undefined if the point is a peak along no axis.
 */
export function heightsAt(onGrid: ProfileOnGrid, point: Point): Pick<Peak, 'top' | 'base'> | undefined {
  const top = onGrid.profile.valueAt(point);
  const cell = onGrid.cellAt(point);
  const bases = onGrid.profile.axes.flatMap((axis) => baseAlong(onGrid, point, top, axis, cell[axis]) ?? []);
  return bases.length > 0 && top < Infinity ? { top, base: Math.min(...bases) } : undefined;
}
