/** The open parts of the faces of cut cells, and the regions that they join. */
import { type Box, cellBeyond } from './box.ts';
import type { ClippedCell } from './clipped-cells.ts';
import { IndexTable } from './index-table.ts';
import { List } from './list.ts';
import { addParts, MOMENTS } from './moments.ts';
import { type Division, NEGLIGIBLE } from './pieces.ts';
import { CLOSED, type Faces, WALL } from './types.ts';

/** A face between two cut cells is measured once, from the lower one. Its parts are listed together. */
export function findFaces(
  box: Box,
  clipped: readonly ClippedCell[],
  { regionAt }: Division,
  firstPieces: Int32Array,
  blocked?: Uint8Array,
): Faces {
  const entries = new IndexTable(clipped.length);
  for (const { cell } of clipped) entries.add(cell);
  const expected = 4 * box.dimension * clipped.length;
  const [from, to, directions] = [
    new List(Int32Array, expected),
    new List(Int32Array, expected),
    new List(Uint8Array, expected),
  ];
  const [apertures, centroids] = [new List(Float64Array, expected), new List(Float64Array, 3 * expected)];
  const [near, far]: number[][] = [[], []];
  const [groups, sums] = [new Uint8Array(2 ** 16), new Float64Array(MOMENTS * 2 ** 8)];

  /** Groups a face's markers by the two regions that they lie in. Returns how many groups there are. */
  const groupMarkers = (entry: number, other: number, direction: number): number => {
    const otherEntry = other < 0 ? -1 : entries.indexOf(other);
    const markers = clipped[entry].markersOn(direction);
    const mirrored = otherEntry < 0 ? undefined : clipped[otherEntry].markersOn(direction ^ 1);
    let count = 0;
    for (let at = 0, end = clipped[entry].isWhole(direction) ? 1 : markers.length; at < end; at++) {
      near[count] = regionAt(entry, markers[at]);
      far[count] = mirrored ? regionAt(otherEntry, mirrored[at]) : other < 0 ? WALL : ~other;
      let group = 0;
      while (near[group] !== near[count] || far[group] !== far[count]) group++;
      groups[markers[at]] = group;
      if (group === count) count++;
    }
    return count;
  };

  clipped.forEach((clippedCell, entry) => {
    const { cell } = clippedCell;
    if (firstPieces[cell] === 0) return;
    const points = clippedCell.points();
    for (let direction = 0; direction < 2 * box.dimension; direction++) {
      const other = cellBeyond(box, cell, direction);
      if (other >= 0 && (blocked?.[other] || (firstPieces[other] !== 0 && direction % 2 === 0))) continue;
      const count = groupMarkers(entry, other, direction);
      sums.fill(0, 0, MOMENTS * count);
      if (count === 1) sums[0] = 1;
      else addParts(box.dimension, clippedCell.clippings(direction), points, groups, sums, direction >> 1);
      for (let group = 0; group < count; group++) {
        const aperture = sums[MOMENTS * group];
        if (aperture < NEGLIGIBLE || near[group] === CLOSED || far[group] === CLOSED) continue;
        const isWhole = aperture > 1 - NEGLIGIBLE;
        from.push(near[group]);
        to.push(far[group]);
        directions.push(direction);
        apertures.push(isWhole ? 1 : aperture);
        for (let axis = 0; axis < 3; axis++) {
          if (axis === direction >> 1) centroids.push((direction & 1) - 0.5);
          else centroids.push(isWhole ? 0 : sums[MOMENTS * group + 1 + axis] / aperture);
        }
      }
    }
  });
  return {
    from: from.finish(),
    to: to.finish(),
    directions: directions.finish(),
    apertures: apertures.finish(),
    centroids: centroids.finish(),
  };
}

export function widestNeighbours({ from, to, directions, apertures }: Faces, pieceCount: number): Int32Array {
  const neighbours = new Int32Array(6 * pieceCount).fill(CLOSED);
  const widest = new Float64Array(neighbours.length);
  const offer = (slot: number, region: number, aperture: number): void => {
    if (aperture <= widest[slot]) return;
    widest[slot] = aperture;
    neighbours[slot] = region;
  };
  for (let face = 0; face < from.length; face++) {
    if (to[face] === WALL) continue;
    offer(6 * from[face] + directions[face], to[face], apertures[face]);
    if (to[face] >= 0) offer(6 * to[face] + (directions[face] ^ 1), from[face], apertures[face]);
  }
  return neighbours;
}
