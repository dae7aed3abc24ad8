import type { Point } from '../level-set.ts';

export interface Extent {
  readonly min: Point;
  readonly max: Point;
}

/** Points closer than this share of a mesh's size are one. Files hold float32, or six or seven digits. */
export const RESOLUTION = 2e-6;

/** The box around points given as x, y, z, x, y, z, … */
export function extentOf(points: ArrayLike<number>): Extent {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let at = 0; at < points.length; at++) {
    min[at % 3] = Math.min(min[at % 3], points[at]);
    max[at % 3] = Math.max(max[at % 3], points[at]);
  }
  return { min, max };
}

/** The longest side. */
export function sizeOf({ min, max }: Extent): number {
  return Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
}
