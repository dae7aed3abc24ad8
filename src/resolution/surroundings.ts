/**
 * Tells a narrow feature from the narrow parts of a resolved shape: its tips, and the cusps where it touches another.
 */
import { halfHeight, measure, type Peak, type ProfileOnGrid } from './peak.ts';
import { around, clamped, moved, spreadPoint, type Extent, type Point } from './profile.ts';
import { maximaOf } from './maxima.ts';

/** How far to search for a wide shape that the peak belongs to, in cells. */
const REACH = 3;
/** Over two steps a layer's thickness changes by less than this factor. That of a tip or a cusp changes by more. */
const TAPER = 1.6;
const MOST_POINTS = 1024;
const MOST_BISECTIONS = 64;
/** How far to each side to search for repeats of a peak, in cells. */
const REPEAT_REACH = 16;

/** The axes along which the peak ends within the box. */
export function boundedAxes({ profile, extent: { min, max } }: ProfileOnGrid, { widths }: Peak): number[] {
  return profile.axes.filter((axis) => widths[axis] < max[axis] - min[axis]);
}

/**
 * Whether the peak has no wide shape nearby, that is, no block of 2 × 2 × 2 points a cell apart above its half height.
 */
export function isIsolated(onGrid: ProfileOnGrid, peak: Peak): boolean {
  const { profile, extent } = onGrid;
  const cell = onGrid.cellAt(peak.point);
  const stepped = (points: Point[], axis: number, steps: number[]): Point[] =>
    points.flatMap((point) => steps.map((step) => moved(point, axis, point[axis] + step * cell[axis])));
  const axes = boundedAxes(onGrid, peak);
  const spread = (from: Point, steps: number[]): Point[] =>
    axes.reduce((points, axis) => stepped(points, axis, steps), [from]);
  const isAbove = (point: Point): boolean =>
    point.every((part, axis) => part === clamped(extent, axis, part)) && profile.valueAt(point) > halfHeight(peak);
  const steps = Array.from({ length: 2 * REACH }, (_, step) => step - REACH);
  return !spread(peak.point, steps).some((corner) => isAbove(corner) && spread(corner, [0, 1]).every(isAbove));
}

function findAbove({ profile }: ProfileOnGrid, box: Extent, cell: Point, peak: Peak): Point | undefined {
  const level = halfHeight(peak);
  if (profile.boundsOver) {
    const budget = { left: MOST_BISECTIONS };
    for (const point of maximaOf(profile, { box, cell, budget, admits: ([, high]) => high > level })) {
      if (profile.valueAt(point) > level) return point;
    }
    return undefined;
  }
  const count = Math.min(MOST_POINTS, (8 * REACH * cell[peak.axis]) / peak.widths[peak.axis]);
  for (let index = 0; index < count; index++) {
    const point = spreadPoint(box, index);
    if (profile.valueAt(point) > level) return point;
  }
  return undefined;
}

/** Whether the field is below the peak's half height on all sides of a small box around it. At a cusp it is not. */
export function isGrain(onGrid: ProfileOnGrid, peak: Peak): boolean {
  const cell = onGrid.cellAt(peak.point);
  const { min, max } = around(
    peak.point,
    cell.map((side) => REACH * side),
    onGrid.extent,
  );
  return boundedAxes(onGrid, peak).every((axis) =>
    [min[axis], max[axis]].every(
      (place) => !findAbove(onGrid, { min: moved(min, axis, place), max: moved(max, axis, place) }, cell, peak),
    ),
  );
}

/** Whether the peak goes on, at about the same thickness, for two steps along some other axis. */
export function isLayer(onGrid: ProfileOnGrid, peak: Peak): boolean {
  const others = boundedAxes(onGrid, peak).filter((axis) => axis !== peak.axis);
  const cell = onGrid.cellAt(peak.point);
  const { min, max } = onGrid.extent;
  const thicknessOf = ({ widths }: Peak): number =>
    1 / Math.hypot(...onGrid.profile.axes.map((axis) => cell[axis] / widths[axis]));

  const next = (from: Peak, axis: number, sign: number): Peak | undefined => {
    // A round shape as large as the box makes a cusp about √cells long, so the step has that order.
    const cells = (max[axis] - min[axis]) / cell[axis];
    const step = Math.min(cells / 4, Math.max(2, Math.sqrt(cells) * (peak.atSide ? 0.75 : 0.25)));
    const place = from.point[axis] + sign * step * cell[axis];
    if (place < min[axis] || place > max[axis]) return undefined;
    const reach = cell.map((side, along) => (along === axis ? 0 : 1.5 * step * side));
    const point = findAbove(onGrid, around(moved(from.point, axis, place), reach, onGrid.extent), cell, peak);
    return point && measure(onGrid, point, peak, 1);
  };
  const isEven = (...along: (Peak | undefined)[]): boolean => {
    const thicknesses = [peak, ...along].map((found) => (found ? thicknessOf(found) : NaN));
    return Math.max(...thicknesses) < TAPER * Math.min(...thicknesses);
  };
  const goesOn = (axis: number): boolean => {
    const [before, after] = [next(peak, axis, -1), next(peak, axis, 1)];
    return (
      isEven(before, after) ||
      (isEven(before) && isEven(before, next(before!, axis, -1))) ||
      (isEven(after) && isEven(after, next(after!, axis, 1)))
    );
  };
  // A chord from wall to wall may pass through the neck between two round shapes, so every other axis is tested.
  return others.length > 0
    ? others.some(goesOn)
    : onGrid.profile.axes.every((axis) => axis === peak.axis || goesOn(axis));
}

/** The share of its narrow axis that a peak covers. Where it repeats three times or more, all the repeats count. */
export function coverOf(onGrid: ProfileOnGrid, peak: Peak): number {
  const { profile, extent } = onGrid;
  const { point, axis, widths } = peak;
  const window = around(
    point,
    onGrid.cellAt(point).map((side) => REPEAT_REACH * side),
    extent,
  );
  const length = window.max[axis] - window.min[axis];
  const count = Math.min(MOST_POINTS, Math.ceil((1.5 * length) / widths[axis]));
  let [runs, wasAbove] = [0, false];
  for (let index = 0.5; index < count; index++) {
    const isAbove = profile.valueAt(moved(point, axis, window.min[axis] + (index * length) / count)) > halfHeight(peak);
    if (isAbove && !wasAbove) runs++;
    wasAbove = isAbove;
  }
  return runs >= 3 ? (runs * widths[axis]) / length : widths[axis] / (extent.max[axis] - extent.min[axis]);
}
