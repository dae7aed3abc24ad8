/** A formula as a function on a box of space and time, which can be asked for a value anywhere. */
import type { Formula } from '../problem/checked.ts';
import { kernels } from '../problem/expression/kernels.ts';
import { bind, usesVariable, type Program } from '../problem/expression/program.ts';
import { boundsOver, coordinateNames } from '../problem/level-set/bounds.ts';
import type { Bounds } from '../problem/level-set/interval.ts';
import type { UserFunction } from '../problem/sample-function.ts';
import type { SurfacePoint } from '../problem/types.ts';

/** x, y, z and t. */
export type Point = readonly number[];

export type Defined = Required<Formula>;

export const TIME = 3;

/** It has no extent along an axis that the grid lacks, across a wall, or in time if the problem is steady. */
export interface Extent {
  readonly min: Point;
  readonly max: Point;
}

export interface Profile {
  /** The axes along which it may vary. */
  readonly axes: readonly number[];
  /** The operations in one evaluation, as far as they are known. */
  readonly length: number;
  /** NaN where it has no value. */
  readonly valueAt: (point: Point) => number;
  /** A function has none. */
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

/** Irrational and unrelated, so that their multiples fill a box evenly, and each of its edges too (Kronecker, Weyl). */
const STRIDES = [(Math.sqrt(5) - 1) / 2, Math.SQRT2 - 1, Math.sqrt(3) - 1, Math.sqrt(7) - 2];

/** One of a sequence of points that is spread evenly over a box, and in step with no grid. */
export function spreadPoint({ min, max }: Extent, index: number): Point {
  const point = [0.5, 0.5, 0.5, 0.5];
  for (let axis = 0; axis <= TIME; axis++) {
    const turns = (index + 1) * STRIDES[axis];
    point[axis] = min[axis] + (turns - Math.floor(turns)) * (max[axis] - min[axis]);
  }
  return point;
}

function evaluatorOf(program: Program): Profile['valueAt'] {
  const registers = program.map((step) => Float64Array.of(step.kind === 'number' ? step.value : 0));
  const inputs = program.flatMap((step, at) =>
    step.kind === 'variable' ? { axis: coordinateNames.indexOf(step.name), out: registers[at] } : [],
  );
  const operations = program.flatMap((step, at) =>
    step.kind === 'operation'
      ? { kernel: kernels[step.operation], out: registers[at], operands: step.operands.map((from) => registers[from]) }
      : [],
  );
  return (point) => {
    for (const { axis, out } of inputs) out[0] = point[axis];
    for (const { kernel, out, operands } of operations) kernel(out, 1, operands);
    return registers[program.length - 1][0];
  };
}

/** A function need only have values where the solver samples it, so what it throws elsewhere is no error. */
function callerOf(valueAt: UserFunction, surface: SurfacePoint | undefined): Profile['valueAt'] {
  return (point) => {
    try {
      return Number(valueAt(point[0], point[1], point[2], point[TIME], surface));
    } catch {
      return NaN;
    }
  };
}

/** Data on a surface are taken with the one normal and curvature of `surface`. */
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

/** The profile of a monotone function of another's values, which may have a pole or a step at 0. */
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
