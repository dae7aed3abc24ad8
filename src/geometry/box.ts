/** The grid as the geometry sees it. Places are given in cells from its lowest corner, three numbers each. */
import { invalidInput } from '../errors.ts';
import type { LevelSet, Point } from './level-set.ts';

/** Axes beyond `dimension` have one cell. */
export interface Box {
  readonly dimension: number;
  readonly cells: Point;
  readonly min: Point;
  readonly max: Point;
  readonly spacing: Point;
  readonly periodic: readonly [boolean, boolean, boolean];
}

/** `name` is the level set's path in the problem, for messages. */
export interface NamedLevelSet {
  readonly name: string;
  readonly shape: LevelSet;
}

export const INSIDE = 0;
export const OUTSIDE = 1;

export function sideOf(phi: number): number {
  return phi < 0 ? INSIDE : OUTSIDE;
}

/**
 * Signs are sampled this far beside the grid's nodes, in cells. A sheet where φ only touches 0, as between two abutting
 * blocks or along a wall, is then never taken for a gap.
 */
export const NUDGE: Point = [4.1e-8, 2.9e-8, 2.3e-8];

/** Writes the place of a cell's centre, plus an offset if there is one. */
export function placeIn(
  box: Box,
  cell: number,
  places: Float64Array,
  at: number,
  offsets?: Float64Array,
  from = 0,
): void {
  for (let axis = 0, rest = cell; axis < 3; axis++) {
    const index = rest % box.cells[axis];
    rest = (rest - index) / box.cells[axis];
    places[at + axis] = index + 0.5 + (offsets ? offsets[from + axis] : 0);
  }
}

/** The cell beyond face 2·axis + end, or −1 at a wall. */
export function cellBeyond({ cells, periodic }: Box, cell: number, direction: number): number {
  const axis = direction >> 1;
  const stride = axis === 0 ? 1 : axis === 1 ? cells[0] : cells[0] * cells[1];
  const step = direction & 1 ? 1 : -1;
  const index = (Math.floor(cell / stride) % cells[axis]) + step;
  if (index >= 0 && index < cells[axis]) return cell + step * stride;
  return periodic[axis] ? cell - step * stride * (cells[axis] - 1) : -1;
}

/** Places wrap around periodic axes. Beyond a wall they move onto it, unless they are `free`. */
export function positionsOf(box: Box, places: Float64Array, mode: 'exact' | 'nudged' | 'free' = 'exact'): Float64Array {
  const positions = new Float64Array(places.length);
  for (let axis = 0; axis < box.dimension; axis++) {
    const [count, min, spacing, periodic] = [box.cells[axis], box.min[axis], box.spacing[axis], box.periodic[axis]];
    const nudge = mode === 'nudged' ? NUDGE[axis] : 0;
    const lowest = mode === 'free' ? -Infinity : min;
    const highest = mode === 'free' ? Infinity : box.max[axis] - (periodic ? 0 : nudge * spacing);
    for (let at = axis; at < places.length; at += 3) {
      let place = places[at];
      if (periodic && (place < 0 || place >= count)) place -= count * Math.floor(place / count);
      const position = min + (place + nudge) * spacing;
      positions[at] = position < lowest ? lowest : position > highest ? highest : position;
    }
  }
  return positions;
}

/** φ at places in the box, where it must be a number. */
export function phiAt(levelSet: NamedLevelSet, box: Box, places: Float64Array, mode: 'exact' | 'nudged'): Float64Array {
  if (places.length === 0) return new Float64Array(0);
  const values = levelSet.shape.values(positionsOf(box, places, mode));
  for (let point = 0; point < values.length; point++) {
    if (!Number.isNaN(values[point])) continue;
    const place = describePlace(box, places.subarray(3 * point, 3 * point + 3));
    const cure = 'Look for missing data, 0/0, or the root or logarithm of a negative number.';
    throw invalidInput(levelSet.name, `is NaN at ${place}, but must be a number all over the box. ${cure}`);
  }
  return values;
}

/** Such as `(0.375, 0.625)`. */
export function describePlace(box: Box, place: Float64Array): string {
  const position = Array.from(positionsOf(box, place).subarray(0, box.dimension));
  return `(${position.map((coordinate) => Number(coordinate.toPrecision(6))).join(', ')})`;
}
