import { extentOf, RESOLUTION, sizeOf } from './extent.ts';

/**
 * Upright walls along the outline in which a closed surface meets z = 0. At z = 0 the distance to them is that within
 * the plane, however near the mesh's own top and bottom are.
 *
 * The cut is made just above the plane, so that a part standing on it gives its footprint, or just below if nothing is
 * above.
 */
export function prismThroughSection(corners: Float64Array): Float64Array {
  const extent = extentOf(corners);
  const size = sizeOf(extent);
  const level = RESOLUTION * size;
  const up = extent.max[2] > level ? 1 : -1;
  const height = (at: number): number => (Math.abs(corners[at + 2]) > level ? up * corners[at + 2] : 0);
  /** Always from the lower end, so that both triangles on an edge get the same point. */
  const cut = (below: number, above: number): number[] => {
    const share = height(below) / (height(below) - height(above));
    return [0, 1].map((axis) => corners[below + axis] + share * (corners[above + axis] - corners[below + axis]));
  };

  const walls: number[] = [];
  for (let at = 0; at < corners.length; at += 9) {
    let rising: number[] | undefined;
    let falling: number[] | undefined;
    for (let from = at + 6, to = at; to < at + 9; from = to, to += 3) {
      if (height(from) <= 0 && height(to) > 0) rising = cut(from, to);
      if (height(to) <= 0 && height(from) > 0) falling = cut(to, from);
    }
    if (!rising || !falling) continue;
    walls.push(...falling, -size, ...rising, -size, ...rising, size);
    walls.push(...falling, -size, ...rising, size, ...falling, size);
  }
  return Float64Array.from(walls);
}
