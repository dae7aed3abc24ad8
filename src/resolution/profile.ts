/** A profile is a formula as a function of x, y, z and t, which can be evaluated anywhere in a box. */
import type { Formula } from '../problem/checked.ts';
import { bind, usesVariable, type Program } from '../problem/expression/program.ts';
import { scatteredEvaluator } from '../problem/expression/scattered.ts';
import { boundsOver, coordinateNames } from '../problem/level-set/bounds.ts';
import type { Bounds } from '../problem/level-set/interval.ts';
import type { UserFunction } from '../problem/sample-function.ts';
import type { SurfacePoint } from '../problem/types.ts';

/** x, y, z and t. */
export type Point = readonly number[];

export type Defined = Required<Formula>;

export const TIME = 3;

/**
 * A box in space and time. It is flat along an axis that the grid lacks, normal to a wall, and in t for a steady
 * problem.
 */
export interface Extent {
  readonly min: Point;
  readonly max: Point;
}

export interface Profile {
  /** The axes along which it may vary. */
  readonly axes: readonly number[];
  /** The number of operations in one evaluation. A JavaScript function counts as 1. */
  readonly length: number;
  /** NaN where it has no value. */
  readonly valueAt: (point: Point) => number;
  /** Interval bounds over a box. Only an expression has them. */
  readonly boundsOver?: (box: Extent) => Bounds;
}

export function moved(point: Point, axis: number, coordinate: number): Point {
  const copy = point.slice();
  copy[axis] = coordinate;
  return copy;
}

export function clamped({ min, max }: Extent, axis: number, coordinate: number): number {
  return Math.max(min[axis], Math.min(max[axis], coordinate));
}

/** The part of `whole` within `reach` of a point. */
export function around(point: Point, reach: Point, whole: Extent): Extent {
  const corner = (sign: number): Point => point.map((part, axis) => clamped(whole, axis, part + sign * reach[axis]));
  return { min: corner(-1), max: corner(1) };
}

/** The multiples of these rationally independent numbers, modulo 1, fill a box evenly (a Kronecker sequence). */
const STRIDES = [(Math.sqrt(5) - 1) / 2, Math.SQRT2 - 1, Math.sqrt(3) - 1, Math.sqrt(7) - 2];

/** A point of the Kronecker sequence in a box. The sequence lines up with no grid. */
export function spreadPoint({ min, max }: Extent, index: number): Point {
  const point = [0.5, 0.5, 0.5, 0.5];
  for (let axis = 0; axis <= TIME; axis++) {
    const turns = (index + 1) * STRIDES[axis];
    point[axis] = min[axis] + (turns - Math.floor(turns)) * (max[axis] - min[axis]);
  }
  return point;
}

function evaluatorOf(program: Program): Profile['valueAt'] {
  const evaluate = scatteredEvaluator(program);
  const points = { positions: new Float64Array(3) };
  return (point) => {
    for (let axis = 0; axis < TIME; axis++) points.positions[axis] = point[axis];
    return evaluate(points, point[TIME])[0];
  };
}

/** A function need only be defined where the solver samples it, so an exception elsewhere gives NaN. */
function callerOf(valueAt: UserFunction, surface: SurfacePoint | undefined): Profile['valueAt'] {
  return (point) => {
    try {
      return Number(valueAt(point[0], point[1], point[2], point[TIME], surface));
    } catch {
      return NaN;
    }
  };
}

/** Data on a surface are evaluated with the fixed normal and curvature that `surface` gives. */
export function profileOf(
  { definition, dependsOnTime }: Defined,
  { min, max }: Extent,
  surface?: SurfacePoint,
): Profile {
  const axes = [0, 1, 2, TIME].filter((axis) => max[axis] > min[axis] && (axis < TIME || dependsOnTime));
  if (typeof definition === 'function') return { axes, length: 1, valueAt: callerOf(definition, surface) };
  const program = surface ? bind(definition, new Map(Object.entries(surface))) : definition;
  return {
    axes: axes.filter((axis) => usesVariable(program, coordinateNames[axis])),
    length: program.length,
    valueAt: evaluatorOf(program),
    boundsOver: (box) => boundsOver(program, box.min, box.max),
  };
}

/**
 * Applies `map` to the values of a profile. It must be monotone on each side of 0, where it may have a pole or a step.
 */
export function mapped(profile: Profile, map: (value: number) => number): Profile {
  const { valueAt, boundsOver: inner } = profile;
  const outer = (box: Extent): Bounds => {
    const bounds = inner!(box);
    if (!bounds) return undefined;
    const values = [map(bounds[0]), map(bounds[1]), map(Math.max(bounds[0], Math.min(bounds[1], 0)))];
    return values.every(Number.isFinite) ? [Math.min(...values), Math.max(...values)] : undefined;
  };
  return { ...profile, valueAt: (point) => map(valueAt(point)), boundsOver: inner && outer };
}
