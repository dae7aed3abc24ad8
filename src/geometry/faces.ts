/** The open parts of the faces of cut cells, and the regions that they join. */
import { type Box, cellBeyond } from './box.ts';
import type { CrossedCells } from './crossed-cells.ts';
import type { PointsOf } from './crossings.ts';
import { IndexTable } from './index-table.ts';
import { List } from './list.ts';
import { addParts, MOMENTS } from './moments.ts';
import { type Division, NEGLIGIBLE } from './pieces.ts';
import { subdivisionOf } from './subdivision.ts';
import { CLOSED, type Faces, WALL } from './types.ts';

/** A face between two cut cells is measured once, from the lower one. */
export function findFaces(
  box: Box,
  crossed: CrossedCells,
  pointsOf: PointsOf,
  { nodeRegions }: Division,
  firstPieces: Int32Array,
  blocked?: Uint8Array,
): Faces {
  const { nodeCount, faces } = subdivisionOf(box.dimension);
  const entries = new IndexTable(crossed.cells.length);
  for (const cell of crossed.cells) entries.add(cell);
  const expected = 2 * faces.length * crossed.cells.length;
  const [from, to, directions] = [
    new List(Int32Array, expected),
    new List(Int32Array, expected),
    new List(Uint8Array, expected),
  ];
  const [apertures, centroids] = [new List(Float64Array, expected), new List(Float64Array, 3 * expected)];
  const [groups, near, far] = [new Uint8Array(nodeCount), new Int32Array(nodeCount), new Int32Array(nodeCount)];
  const sums = new Float64Array(MOMENTS * nodeCount);

  /** Groups a face's nodes by the two regions that they lie in. Returns how many groups there are. */
  const groupNodes = (entry: number, other: number, direction: number): number => {
    const otherEntry = other < 0 ? -1 : entries.indexOf(other);
    const mirror = (direction & 1 ? -2 : 2) * 3 ** (direction >> 1);
    const { nodeBits } = faces[direction];
    const outside = crossed.signs[entry] & nodeBits;
    let count = 0;
    // On a face that lies on one side, one node speaks for all.
    for (
      let left = outside === 0 || outside === nodeBits ? nodeBits & -nodeBits : nodeBits;
      left !== 0;
      left &= left - 1
    ) {
      const node = 31 - Math.clz32(left & -left);
      near[count] = nodeRegions[entry * nodeCount + node];
      far[count] = other < 0 ? WALL : otherEntry < 0 ? ~other : nodeRegions[otherEntry * nodeCount + node + mirror];
      let group = 0;
      while (near[group] !== near[count] || far[group] !== far[count]) group++;
      groups[node] = group;
      if (group === count) count++;
    }
    return count;
  };

  crossed.cells.forEach((cell, entry) => {
    if (firstPieces[cell] === 0) return;
    const points = pointsOf(entry);
    for (let direction = 0; direction < faces.length; direction++) {
      const other = cellBeyond(box, cell, direction);
      if (other >= 0 && (blocked?.[other] || (firstPieces[other] !== 0 && direction % 2 === 0))) continue;
      const count = groupNodes(entry, other, direction);
      sums.fill(0, 0, MOMENTS * count);
      if (count === 1) sums[0] = 1;
      else addParts(faces[direction].simplices, crossed.signs[entry], points, groups, sums, direction >> 1);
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
