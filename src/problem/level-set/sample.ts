/** Samples a level set on a lattice, and skips the tiles that its bounds show to be far from the surface. */
import type { LevelSet } from '../../geometry/level-set.ts';
import type { Lattice, Triple } from '../checked.ts';
import { indicesOf, perAxis, pointCount } from '../grid.ts';

/** A point within `rim` steps of a change of sign gets its true value. Any other may get ±∞. */
export function sampleNearSurface(shape: LevelSet, points: Omit<Lattice, 'dimension'>, rim: number): Float64Array {
  const { counts, first, spacing } = points;
  const side = counts.includes(1) ? 16 : 8;
  const tiles = perAxis((axis) => Math.ceil(counts[axis] / side));
  const values = new Float64Array(pointCount(points));
  const positions = new Float64Array(3 * side ** 3);
  const members = new Uint32Array(side ** 3);
  const coordinate = (axis: number, index: number): number => first[axis] + index * spacing[axis];
  const cornerAt = (start: Triple, offset: number): Triple =>
    perAxis((axis) => coordinate(axis, Math.max(0, Math.min(counts[axis] - 1, start[axis] + offset))));

  for (let tile = 0; tile < pointCount({ counts: tiles }); tile++) {
    const start = perAxis((axis) => side * indicesOf(tiles, tile)[axis]);
    const end = perAxis((axis) => Math.min(counts[axis], start[axis] + side));
    let count = 0;
    for (let k = start[2]; k < end[2]; k++) {
      for (let j = start[1]; j < end[1]; j++) {
        for (let i = start[0]; i < end[0]; i++) {
          positions[3 * count] = coordinate(0, i);
          positions[3 * count + 1] = coordinate(1, j);
          positions[3 * count + 2] = coordinate(2, k);
          members[count++] = i + counts[0] * (j + counts[1] * k);
        }
      }
    }
    const sign = shape.signOver?.(cornerAt(start, -rim), cornerAt(start, side - 1 + rim)) ?? 0;
    const sampled = sign === 0 ? shape.values(positions.subarray(0, 3 * count)) : undefined;
    for (let member = 0; member < count; member++) values[members[member]] = sampled?.[member] ?? sign * Infinity;
  }
  return values;
}
