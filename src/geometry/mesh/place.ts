/**
 * Moves a mesh into the problem's coordinates. gl-matrix computes in the type of the arrays that it is handed, so it
 * gets float64 ones, and its global array type is left as the application set it.
 */
import { mat4, vec3 } from 'gl-matrix';
import type { Point } from '../level-set.ts';
import { extentOf } from './extent.ts';

interface Box {
  readonly min: readonly number[];
  readonly max: readonly number[];
}

/** Applied in this order. `fit` leaves free the axes for which it has no coordinates. */
export interface Placement {
  readonly scale: Point;
  /** Degrees about x, then y, then z. */
  readonly rotate: Point;
  readonly fit: Box | undefined;
  readonly translate: Point;
}

const identity = (): mat4 => mat4.identity(new Float64Array(16));

function scaleThenRotate({ scale, rotate }: Placement): mat4 {
  const [aboutX, aboutY, aboutZ] = rotate.map((degrees) => ((degrees % 360) * Math.PI) / 180);
  const matrix = identity();
  mat4.rotateZ(matrix, matrix, aboutZ);
  mat4.rotateY(matrix, matrix, aboutY);
  mat4.rotateX(matrix, matrix, aboutX);
  // cos(π/2) is 6e-17 in float64, which would tilt the faces that a quarter turn should keep level.
  for (let entry = 0; entry < 16; entry++) if (Math.abs(matrix[entry]) < 1e-15) matrix[entry] = 0;
  return mat4.scale(matrix, matrix, scale);
}

/** Along an axis for which the box has no coordinates, the mesh is centred on 0. */
function fitting(from: Box, to: Box): mat4 {
  const centre = ({ min, max }: Box): number[] => [0, 1, 2].map((axis) => ((min[axis] ?? 0) + (max[axis] ?? 0)) / 2);
  const factor = Math.min(...to.min.map((low, axis) => (to.max[axis] - low) / (from.max[axis] - from.min[axis])));
  const matrix = mat4.fromTranslation(identity(), centre(to));
  mat4.scale(matrix, matrix, [factor, factor, factor]);
  return mat4.translate(matrix, matrix, vec3.negate([0, 0, 0], centre(from)));
}

function transform(points: Float64Array, matrix: mat4): void {
  const point = new Float64Array(3);
  for (let at = 0; at < points.length; at += 3) {
    vec3.set(point, points[at], points[at + 1], points[at + 2]);
    vec3.transformMat4(point, point, matrix);
    points.set(point, at);
  }
}

/** Scales, rotates, fits and translates a copy of the points. */
export function place(points: ArrayLike<number>, steps: Placement): Float64Array {
  const moved = new Float64Array(points);
  transform(moved, scaleThenRotate(steps));
  const matrix = mat4.fromTranslation(identity(), steps.translate);
  if (steps.fit) mat4.multiply(matrix, matrix, fitting(extentOf(moved), steps.fit));
  transform(moved, matrix);
  return moved;
}
