/** Makes any list of triangles a closed surface, about which every point off it has a whole winding number. */
import { orient } from './orient.ts';
import { findRims } from './rims.ts';
import { areaVector } from './triangle.ts';
import { weld } from './weld.ts';

export interface Repaired {
  /** Nine numbers for each triangle. Corners that meet are equal to the last bit. */
  readonly corners: Float64Array;
  readonly flipped: number;
  /** Seams, whose rims have no area, are closed too but not counted. */
  readonly holes: number;
  /** The area that was added, over the area that was given. */
  readonly capShare: number;
}

/** A cap with less than this share of the mesh's area closes a seam. */
const SEAM = 1e-6;

function areasOf(corners: ArrayLike<number>): Float64Array {
  return new Float64Array(corners.length / 9).map((_, triangle) => Math.hypot(...areaVector(corners, 9 * triangle)));
}

const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

/** Triangles from each side of a rim, taken backwards, to the mean of its vertices. */
function fan(points: Float64Array, rim: readonly number[]): number[] {
  const at = (vertex: number): Float64Array => points.subarray(3 * vertex, 3 * vertex + 3);
  const middle = [0, 1, 2].map((axis) => rim.reduce((sum, vertex) => sum + points[3 * vertex + axis], 0) / rim.length);
  return rim.flatMap((vertex, index) => [...at(rim[(index + 1) % rim.length]), ...at(vertex), ...middle]);
}

export function repair(given: Float64Array): Repaired {
  const mesh = weld(given);
  const { points, vertices } = mesh;
  const kept = new Float64Array(3 * vertices.length).map(
    (_, at) => points[3 * vertices[Math.floor(at / 3)] + (at % 3)],
  );
  const areas = areasOf(kept);
  const senses = orient(mesh, areas);
  const caps = findRims(mesh, senses).map((rim) => fan(points, rim));

  const added = caps.flat();
  const corners = new Float64Array(kept.length + added.length);
  corners.set(kept);
  corners.set(added, kept.length);
  let flipped = 0;
  senses.forEach((sense, triangle) => {
    if (sense > 0) return;
    const at = 9 * triangle;
    corners.set(kept.subarray(at + 3, at + 6), at);
    corners.set(kept.subarray(at, at + 3), at + 3);
    flipped++;
  });
  const area = total(areas);
  const shares = Float64Array.from(caps, (cap) => total(areasOf(cap)) / area).filter((share) => share > SEAM);
  return { corners, flipped, holes: shares.length, capShare: total(shares) };
}
