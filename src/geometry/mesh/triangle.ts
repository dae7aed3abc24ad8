/** One triangle, whose corners a, b and c are the nine numbers from `at`. */
import type { Point } from '../level-set.ts';

/** ½(b − a) × (c − a) */
export function areaVector(t: ArrayLike<number>, at: number): Point {
  const [ux, uy, uz] = [t[at + 3] - t[at], t[at + 4] - t[at + 1], t[at + 5] - t[at + 2]];
  const [vx, vy, vz] = [t[at + 6] - t[at], t[at + 7] - t[at + 1], t[at + 8] - t[at + 2]];
  return [(uy * vz - uz * vy) / 2, (uz * vx - ux * vz) / 2, (ux * vy - uy * vx) / 2];
}

/** Zero for a triangle so thin that rounding would decide its direction. */
export function unitNormal(t: ArrayLike<number>, at: number): Point {
  const [x, y, z] = areaVector(t, at);
  const area = Math.sqrt(x * x + y * y + z * z);
  let sidesSquared = 0;
  for (let i = 0; i < 9; i++) sidesSquared += (t[at + ((i + 3) % 9)] - t[at + i]) ** 2;
  return area > 1e-10 * sidesSquared ? [x / area, y / area, z / area] : [0, 0, 0];
}

/**
 * The squared distance to the point `p`, or any value of at least `limit` if it is that far. The unit normal follows
 * the corners. The nearest point is on a side that p lies beyond, or else straight below p.
 */
export function distanceSquared(t: Float64Array, at: number, p: Float64Array, limit: number): number {
  const nx = t[at + 9];
  const ny = t[at + 10];
  const nz = t[at + 11];
  const height = (p[0] - t[at]) * nx + (p[1] - t[at + 1]) * ny + (p[2] - t[at + 2]) * nz;
  if (height * height >= limit) return limit;

  let nearest = Infinity;
  for (let from = at + 6, to = at; to < at + 9; from = to, to += 3) {
    const ex = t[to] - t[from];
    const ey = t[to + 1] - t[from + 1];
    const ez = t[to + 2] - t[from + 2];
    const dx = p[0] - t[from];
    const dy = p[1] - t[from + 1];
    const dz = p[2] - t[from + 2];
    if ((ey * dz - ez * dy) * nx + (ez * dx - ex * dz) * ny + (ex * dy - ey * dx) * nz > 0) continue;
    const projection = dx * ex + dy * ey + dz * ez;
    const along = projection <= 0 ? 0 : Math.min(1, projection / (ex * ex + ey * ey + ez * ez));
    const rx = dx - along * ex;
    const ry = dy - along * ey;
    const rz = dz - along * ez;
    nearest = Math.min(nearest, rx * rx + ry * ry + rz * rz);
  }
  return nearest < Infinity ? nearest : height * height;
}

/**
 * ±1 if the ray from `p` along +x passes through the triangle, by the way that it faces, and otherwise 0.
 * The triangle is cut to a segment at the height of p. A side gives the same end to both its triangles, to the last
 * bit, so a ray through an edge or a vertex of a closed surface is counted once.
 */
export function crossing(t: Float64Array, at: number, p: Float64Array): number {
  let rising = -1;
  let falling = -1;
  for (let from = at + 6, to = at; to < at + 9; from = to, to += 3) {
    if (t[from + 2] <= p[2] && t[to + 2] > p[2]) rising = from;
    if (t[to + 2] <= p[2] && t[from + 2] > p[2]) falling = from;
  }
  if (rising < 0) return 0;
  const risingEnd = rising === at + 6 ? at : rising + 3;
  const fallingEnd = falling === at + 6 ? at : falling + 3;
  const fromY = offsetOfCut(t, rising, risingEnd, p, 1);
  const toY = offsetOfCut(t, fallingEnd, falling, p, 1);
  if (fromY > 0 === toY > 0) return 0;
  const fromX = offsetOfCut(t, rising, risingEnd, p, 0);
  const toX = offsetOfCut(t, fallingEnd, falling, p, 0);
  const isAhead = fromX * Math.abs(toY) + toX * Math.abs(fromY) > 0;
  return !isAhead ? 0 : fromY > 0 ? 1 : -1;
}

/** How far from p along an axis a side is, where it passes the height of p. */
function offsetOfCut(t: Float64Array, lower: number, upper: number, p: Float64Array, axis: number): number {
  const depth = p[2] - t[lower + 2];
  const height = t[upper + 2] - p[2];
  return ((t[lower + axis] - p[axis]) * height + (t[upper + axis] - p[axis]) * depth) / (height + depth);
}
