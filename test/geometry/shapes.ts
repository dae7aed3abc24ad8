/** Level sets as plain functions, and boxes to cut with them. */
import { type Random, uniform } from '../../src/study/random.ts';
import type { Box, NamedLevelSet } from '../../src/geometry/box.ts';
import type { Point } from '../../src/geometry/level-set.ts';

export type Phi = (x: number, y: number, z: number) => number;

export function boxOf(cells: readonly number[], periodic = false, lengths: readonly number[] = [1, 1, 1]): Box {
  const perAxis = (within: (axis: number) => number, beyond: number): Point => {
    const [x, y, z] = [0, 1, 2].map((axis) => (axis < cells.length ? within(axis) : beyond));
    return [x, y, z];
  };
  return {
    dimension: cells.length,
    cells: perAxis((axis) => cells[axis], 1),
    min: perAxis(() => 0, -0.5),
    max: perAxis((axis) => lengths[axis], 0.5),
    spacing: perAxis((axis) => lengths[axis] / cells[axis], 1),
    periodic: [periodic, periodic && cells.length > 1, periodic && cells.length > 2],
  };
}

/** A level set without bounds, and a count of its values. With `isDistance` it has the bounds of a distance. */
export function levelSetOf(phi: Phi, isDistance = false): NamedLevelSet & { calls: number } {
  const values = (at: Float64Array): Float64Array => {
    levelSet.calls += at.length / 3;
    return new Float64Array(at.length / 3).map((_, point) => phi(at[3 * point], at[3 * point + 1], at[3 * point + 2]));
  };
  const signOver = (min: Point, max: Point): -1 | 0 | 1 => {
    levelSet.calls++;
    const middle = phi((min[0] + max[0]) / 2, (min[1] + max[1]) / 2, (min[2] + max[2]) / 2);
    const reach = Math.hypot(max[0] - min[0], max[1] - min[1], max[2] - min[2]) / 2;
    return middle > reach ? 1 : middle < -reach ? -1 : 0;
  };
  const levelSet = { name: 'shape', shape: isDistance ? { values, signOver } : { values }, calls: 0 };
  return levelSet;
}

export function ball([cx, cy = 0, cz = 0]: readonly number[], radius: number): Phi {
  return (x, y, z) => Math.hypot(x - cx, y - cy, z - cz) - radius;
}

/** Balls and blocks that overlap anyhow. Half of the numbers are multiples of 1/16, or very nearly. */
export function randomShape(random: Random, dimension: number): Phi {
  const number = (low: number, high: number): number => {
    const value = uniform(random, low, high);
    const miss = [0, 0, 1e-12, -1e-12, 6e-7, -3e-6][Math.floor(6 * random())];
    return random() < 0.5 ? value : Math.round(16 * value) / 16 + miss;
  };
  const parts = Array.from({ length: 4 }, (): Phi => {
    const [centre, size] = [Array.from({ length: dimension }, () => number(0, 1)), number(0.04, 0.3)];
    if (random() < 0.5) return ball(centre, size);
    return (...point) => Math.max(...centre.map((middle, axis) => Math.abs(point[axis] - middle))) - size;
  });
  return (x, y, z) => Math.min(...parts.map((part) => part(x, y, z)));
}
