/** Finds a feature of a formula that is narrower than a cell or a step, and large enough to matter. */
import type { Interval } from '../problem/level-set/interval.ts';
import { heightsAt, measureFromTop, type Peak, type ProfileOnGrid } from './peak.ts';
import {
  around,
  mapped,
  moved,
  profileOf,
  spreadPoint,
  TIME,
  type Defined,
  type Extent,
  type Point,
  type Profile,
} from './profile.ts';
import type { Role, Subject } from './subject.ts';
import { climb, maximaOf } from './maxima.ts';
import { boundedAxes, coverOf, isGrain, isIsolated, isLayer } from './surroundings.ts';

/** A feature is reported if it has at least this share of the whole field's effect. */
const SHARE = 0.05;
/** The cost of measuring a candidate, and of testing a narrow peak, counted in bisections. */
const MEASURING = 4;
const TESTING = 16;
/**
 * The end of a thin layer looks like the tip of a wide shape. So the budget is topped up after this many rejected
 * peaks.
 */
const RETRIES = 2;
/** The fewest points from which the integral of a field is estimated. */
const CLOSE_SURVEY = 1024;

export interface Feature extends Pick<Peak, 'point' | 'widths' | 'axis'> {
  /** The field's value in it. */
  readonly value: number;
  /** The axes along which it ends within the box. */
  readonly axes: readonly number[];
  /** The cell size or the time step along `axis`. */
  readonly cell: number;
}

/**
 * Maps the field so that the features sought become peaks. With `conducts`, such a peak is a channel and not a barrier.
 */
interface View {
  readonly map: (value: number) => number;
  readonly conducts?: boolean;
}

const signs: View[] = [{ map: (value) => value }, { map: (value) => -value }];
const masks: View[] = [
  { map: (value) => Number(value !== 0) },
  { map: (value) => Number(value === 0), conducts: true },
];
const views: Record<Role, View[]> = {
  density: signs,
  level: signs,
  conductivity: [{ map: (value) => 1 / value }, { map: (value) => value, conducts: true }],
  wall: masks,
  obstacle: masks,
};

const isData = (role: Role): boolean => role === 'density' || role === 'level';

/** The field's reference value, and its mean distance from that value. */
interface Scale {
  readonly zero: number;
  readonly mean: number;
}

/** The mean leaves out the largest value, which may lie in the feature that is being tested. */
function scaleOf(values: Float64Array, zero: number): Scale {
  let [sum, most] = [0, 0];
  for (const value of values) {
    const size = Number.isFinite(value) ? Math.abs(value - zero) : 0;
    sum += Math.min(size, most);
    most = Math.max(size, most);
  }
  return { zero, mean: sum / values.length };
}

function surveyOf({ valueAt }: Profile, extent: Extent, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let index = 0; index < count; index++) values[index] = valueAt(spreadPoint(extent, index));
  return values;
}

function medianOf(values: Float64Array): number {
  const some = values.subarray(0, 64).filter(Number.isFinite).sort();
  return some[some.length >> 1] ?? 0;
}

/** Finds the peaks in one view of a field, and tests whether they matter. */
class PeakSearch {
  readonly onGrid: ProfileOnGrid;
  readonly #subject: Subject;
  readonly #view: View;
  readonly #scale: Scale;
  readonly #values: Float64Array;
  readonly #isData: boolean;
  /** The largest ratio of a cell's side to the length of its axis. */
  readonly #mostCover: number;
  readonly #cell: Point;
  #closer: Float64Array | undefined;

  /** `survey` holds the field at the first of the evenly spread points. */
  constructor(subject: Subject, field: Profile, view: View, survey: Float64Array) {
    const { extent, role } = subject;
    const lengths = extent.max.map((end, axis) => end - extent.min[axis]);
    const limited = (sides: Point): Point => sides.map((side, axis) => Math.min(side, lengths[axis] / 4 || side));
    const cell = limited(subject.spacing);
    const cellAt = subject.refinementAt ? (point: Point) => limited(spacingAt(subject, point)) : () => cell;
    this.onGrid = { profile: mapped(field, view.map), extent, cellAt };
    this.#subject = subject;
    this.#view = view;
    this.#cell = cell;
    this.#values = survey.map(view.map);
    this.#isData = isData(role);
    this.#scale = scaleOf(this.#values, role === 'level' ? medianOf(this.#values) : 0);
    this.#mostCover = Math.max(...field.axes.map((axis) => cell[axis] / lengths[axis]));
  }

  /**
   * A few points can miss a small shape that holds most of the integral, so more are sampled before a peak is tested.
   */
  #closerSurvey(): Float64Array {
    if (this.#values.length >= CLOSE_SURVEY) return this.#values;
    return (this.#closer ??= surveyOf(this.onGrid.profile, this.onGrid.extent, CLOSE_SURVEY));
  }

  /** Whether a rise from `low` to `high` would matter if it filled a layer of cells. */
  #couldMatter([low, high]: Interval): boolean {
    const { zero, mean } = this.#scale;
    return high > zero && (high - low) * this.#mostCover > SHARE * (this.#isData ? mean : Math.max(low, 0));
  }

  /**
   * Yields the highest sample, and then the maxima that interval bounds find. A function has no bounds, so it yields
   * its other high samples.
   */
  *candidates(budget: { left: number }): Generator<Point> {
    const { profile, extent } = this.onGrid;
    const [values, cell] = [this.#values, this.#cell];
    let [highest, lowest] = [0, Infinity];
    values.forEach((value, index) => {
      if (value > values[highest] || Number.isNaN(values[highest])) highest = index;
      if (value < lowest) lowest = value;
    });
    if (values[highest] > lowest && values[highest] > this.#scale.zero) {
      const start = spreadPoint(extent, highest);
      yield profile.boundsOver ? start : climb(profile, start, extent, cell);
    }
    if (profile.boundsOver) {
      const admits = (bounds: Interval): boolean => this.#couldMatter(bounds);
      return yield* maximaOf(profile, { box: extent, cell, admits, excludes: this.#subject.region?.excludes, budget });
    }
    for (let index = 0; index < values.length && budget.left > 0; index++) {
      if (!this.#couldMatter([lowest, values[index]])) continue;
      // Most high samples lie in a wide shape or on a slope. The values a cell to either side rule those out.
      const point = spreadPoint(extent, index);
      const axis = profile.axes[index % profile.axes.length];
      const fallsAt = (place: number): boolean =>
        place < extent.min[axis] ||
        place > extent.max[axis] ||
        this.#couldMatter([profile.valueAt(moved(point, axis, place)), values[index]]);
      if (!fallsAt(point[axis] - cell[axis]) || !fallsAt(point[axis] + cell[axis])) continue;
      budget.left--;
      yield point;
    }
  }

  /**
   * The weight that the solver gives the peak: its height at the nearest sample, times the share of the box that this
   * sample covers along `axes`.
   */
  #sampledWeight({ point, base, widths }: Peak, axes: readonly number[]): number {
    const { min, max } = this.#subject.extent;
    const spacing = spacingAt(this.#subject, point);
    const sample = point.map((part, axis) => {
      if (widths[axis] >= spacing[axis] || max[axis] === min[axis]) return part;
      const place = (part - min[axis]) / spacing[axis];
      return min[axis] + spacing[axis] * (axis === TIME ? Math.max(1, Math.round(place)) : Math.floor(place) + 0.5);
    });
    const cover = (axis: number): number => Math.max(widths[axis], spacing[axis]) / (max[axis] - min[axis]);
    return axes.reduce((weight, axis) => weight * cover(axis), this.onGrid.profile.valueAt(sample) - base) || 0;
  }

  matters(peak: Peak): boolean {
    const { onGrid } = this;
    const { role, extent, region, turnsCorners } = this.#subject;
    const { point, top, base, widths, axis, atSide } = peak;
    if (atSide && turnsCorners && axis !== TIME) return false;
    // A steep ramp at a side or at t = 0, or a dip towards the reference value, is sampled no worse than any jump.
    const zero = atSide ? 0 : this.#scale.zero;
    if (this.#isData && top - zero <= Math.abs(base - zero)) return false;

    const least = SHARE * (this.#isData ? scaleOf(this.#closerSurvey(), zero).mean : base);
    const across = (top - base) * coverOf(onGrid, peak);
    if (Math.max(across, this.#sampledWeight(peak, [axis])) <= least) return false;
    const axes = boundedAxes(onGrid, peak);
    const halfWidths = widths.map((width, along) => (axes.includes(along) ? width / 2 : width));
    if (region && axes.some((along) => along !== TIME) && !region.meets(around(point, halfWidths, extent)))
      return false;

    const others = axes.filter((along) => along !== axis);
    const whole = others.reduce(
      (part, along) => (part * widths[along]) / (extent.max[along] - extent.min[along]),
      across,
    );
    const isWire = widths.some((width, along) => along < TIME && width > 0 && !axes.includes(along));
    const mattersAlone = this.#isData
      ? Math.max(whole, this.#sampledWeight(peak, axes)) > least
      : !atSide && others.length > 0 && (this.#view.conducts ? isWire : role === 'obstacle') && isGrain(onGrid, peak);
    return (mattersAlone && isIsolated(onGrid, peak)) || isLayer(onGrid, peak);
  }
}

function spacingAt({ spacing, refinementAt }: Subject, point: Point): Point {
  const ratio = refinementAt?.(point) ?? 1;
  return spacing.map((side, axis) => (axis === TIME ? side : side / ratio));
}

/**
 * The effort grows with the number of samples that the solver takes, within fixed limits. A medium gets more than a
 * source does, because a thin layer often has the same value as a wide shape nearby.
 */
function effortFor(
  { extent: { min, max }, spacing, role }: Subject,
  { boundsOver, length }: Profile,
): { points: number; bisections: number } {
  const samples = spacing.reduce((count, side, axis) => count * Math.max(1, (max[axis] - min[axis]) / side), 1);
  return {
    points: boundsOver ? 48 : Math.round(Math.min(CLOSE_SURVEY + samples / 64, 32768)),
    bisections: Math.min((isData(role) ? 24 : 64) + samples / 1024, 256) * Math.min(1, 48 / length),
  };
}

export function findNarrow(subject: Subject, formula: Defined): Feature | undefined {
  const field = profileOf(formula, subject.extent, subject.surface);
  if (field.axes.length === 0) return undefined;
  const { points, bisections } = effortFor(subject, field);
  const survey = surveyOf(field, subject.extent, points);

  for (const view of views[subject.role]) {
    const search = new PeakSearch(subject, field, view, survey);
    const budget = { left: bisections };
    let tested = 0;
    for (const candidate of search.candidates(budget)) {
      const heights = heightsAt(search.onGrid, candidate);
      if (!heights) continue;
      const peak = measureFromTop(search.onGrid, candidate, heights);
      budget.left -= peak ? TESTING : MEASURING;
      if (peak && ++tested <= RETRIES) budget.left = Math.max(budget.left, TESTING);
      if (!peak || !search.matters(peak)) continue;
      const cell = spacingAt(subject, peak.point)[peak.axis];
      return { ...peak, value: field.valueAt(peak.point), axes: boundedAxes(search.onGrid, peak), cell };
    }
  }
  return undefined;
}
