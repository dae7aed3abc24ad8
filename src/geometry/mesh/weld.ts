/** Finds which corners and edges a list of separate triangles share. */
import { IndexTable } from '../index-table.ts';
import { extentOf, RESOLUTION, sizeOf } from './extent.ts';

/** Corner 3t + c is corner c of triangle t. It also stands for the side from there to the next corner. */
export interface Welded {
  /** x, y, z of each vertex. */
  readonly points: Float64Array;
  /** The vertex at each corner. */
  readonly vertices: Int32Array;
  /** The edge along each side, numbered from 0. */
  readonly edges: Int32Array;
  readonly edgeCount: number;
}

export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

/** Weights that sum to 1, along which no likely face is level. */
const SWEEP = [0.2137, 0.3389, 0.4474];

/** For each point, the first of those that coincide with it. Sorted along one direction, they are close in the list. */
function representatives(points: Float64Array): Int32Array {
  const tolerance = RESOLUTION * sizeOf(extentOf(points));
  const heights = new Float64Array(points.length / 3).map(
    (_, point) => SWEEP[0] * points[3 * point] + SWEEP[1] * points[3 * point + 1] + SWEEP[2] * points[3 * point + 2],
  );
  const gap = (a: number, b: number, axis: number): number => Math.abs(points[3 * a + axis] - points[3 * b + axis]);
  const chosen = new Int32Array(heights.length);
  const kept: number[] = [];
  for (const point of chosen.map((_, index) => index).sort((a, b) => heights[a] - heights[b])) {
    chosen[point] = point;
    for (let back = kept.length - 1; back >= 0 && heights[point] - heights[kept[back]] <= tolerance; back--) {
      const other = kept[back];
      if (Math.max(gap(point, other, 0), gap(point, other, 1), gap(point, other, 2)) > tolerance) continue;
      chosen[point] = other;
      break;
    }
    if (chosen[point] === point) kept.push(point);
  }
  return chosen;
}

/** Triangles with a repeated vertex are dropped. Other flat ones stay, since they may be what closes a seam. */
export function weld(points: Float64Array): Welded {
  const vertices = representatives(points).filter((_, corner, all) => {
    const first = corner - (corner % 3);
    return all[first] !== all[first + 1] && all[first + 1] !== all[first + 2] && all[first + 2] !== all[first];
  });
  const numbers = new IndexTable(vertices.length / 2);
  const edges = vertices.map((from, corner) => {
    const to = vertices[nextCorner(corner)];
    return numbers.add(Math.min(from, to) * points.length + Math.max(from, to));
  });
  return { points, vertices, edges, edgeCount: numbers.size };
}
