/** Measures a peak of a profile by real evaluations, to tell one that is narrower than a cell from a jump or a slope. */
import { clamped, moved, type Extent, type Point, type Profile } from './profile.ts';

/** In cells. The samples of a Gaussian of this width at half height miss its total by up to a tenth. */
const NARROW = 0.9;
/** A peak rises this many times more in its last cell than in the one before. A slope that ends at a jump does not. */
const STEEPENING = 8;
/** In cells. Values beside a peak are taken this far away and a whole cell away: no pattern repeats at both distances. */
const NEARER = (Math.sqrt(5) - 1) / 2;
/** A rise under this share of the value may be rounding. */
const ROUNDING = 1e-10;

export interface Peak {
  /** The middle of its chords. */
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

export interface Terrain {
  readonly profile: Profile;
  readonly extent: Extent;
  /** The sides of the cell at a point, but no more than a quarter of the extent. */
  readonly cellAt: (point: Point) => Point;
}

export const halfHeight = ({ top, base }: Pick<Peak, 'top' | 'base'>): number => (top + base) / 2;

/** The value beside a point along one axis, on its higher side. Undefined if the point lies on a slope. */
function baseAlong(
  { profile, extent }: Terrain,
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
function chordEnd({ profile, extent }: Terrain, point: Point, level: number, axis: number, step: number): number {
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
 * The chords at half height. The point moves to the middle of each in turn, twice over, which takes it from the rim of
 * a wide shape, where some chord is always short, into its body. It moves along no chord of over `farthest` cells.
 */
export function measure(
  terrain: Terrain,
  start: Point,
  heights: Pick<Peak, 'top' | 'base'>,
  farthest = Infinity,
): Peak | undefined {
  const { profile, extent } = terrain;
  const level = halfHeight(heights);
  const cell = terrain.cellAt(start);
  const widths = extent.max.map((end, axis) => end - extent.min[axis]);
  const sides = [0, 0, 0, 0];
  let point = start;
  for (const axis of profile.axes.length > 1 ? [...profile.axes, ...profile.axes] : profile.axes) {
    const [from, to] = [-1, 1].map((sign) => chordEnd(terrain, point, level, axis, (sign * cell[axis]) / 16));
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

/** As `measure`, from a point that may lie low on the peak's flank. */
export function measureFromTop(terrain: Terrain, start: Point, heights: Pick<Peak, 'top' | 'base'>): Peak | undefined {
  let peak = measure(terrain, start, heights);
  for (let round = 0; peak && round < 3; round++) {
    const { point, base } = peak;
    const top = terrain.profile.valueAt(point);
    if (!(top - base > 1.1 * (peak.top - base) && top < Infinity)) break;
    peak = measure(terrain, point, { top, base });
  }
  return peak;
}

/** How far a point stands above the values a cell to either side of it, along the axis where that is most. */
export function heightsAt(terrain: Terrain, point: Point): Pick<Peak, 'top' | 'base'> | undefined {
  const top = terrain.profile.valueAt(point);
  const cell = terrain.cellAt(point);
  const bases = terrain.profile.axes.flatMap((axis) => baseAlong(terrain, point, top, axis, cell[axis]) ?? []);
  return bases.length > 0 && top < Infinity ? { top, base: Math.min(...bases) } : undefined;
}
