/** Meshes for tests, as lists of triangles that face outward, and their files. */
export type Corner = readonly number[];
export type Triangle = readonly Corner[];

const quad = (a: Corner, b: Corner, c: Corner, d: Corner): Triangle[] => [
  [a, b, c],
  [a, c, d],
];

/** Two triangles for each side, in the order xMin, xMax, yMin, … */
export function box(min: Corner, max: Corner): Triangle[] {
  return [0, 1, 2].flatMap((axis) =>
    [0, 1].flatMap((end) => {
      const at = (u: number, v: number): Corner =>
        [0, 1, 2].map((i) => ([end, u, v][(i - axis + 3) % 3] ? max : min)[i]);
      const side = quad(at(0, 0), at(1, 0), at(1, 1), at(0, 1));
      return end ? side : insideOut(side);
    }),
  );
}

/** The unit sphere in 4·rings² triangles. Rounding leaves its seam open, and those at the poles are degenerate. */
export function sphere(rings: number): Triangle[] {
  const at = (ring: number, step: number): Corner => {
    const [polar, azimuth] = [ring, step].map((count) => (Math.PI * count) / rings);
    return [Math.sin(polar) * Math.cos(azimuth), Math.sin(polar) * Math.sin(azimuth), Math.cos(polar)];
  };
  return Array.from({ length: 2 * rings ** 2 }, (_, index) => {
    const [i, j] = [index % rings, Math.floor(index / rings)];
    return quad(at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1));
  }).flat();
}

export const insideOut = (mesh: Triangle[]): Triangle[] => mesh.map((triangle) => triangle.toReversed());

export const flat = (mesh: Triangle[]): Float64Array => Float64Array.from(mesh.flat(2));

export function textStl(mesh: Triangle[], name = 'part'): string {
  const facet = (corners: Triangle): string[] => {
    const vertices = corners.map((corner) => `    vertex ${corner.map((value) => value.toExponential(6)).join(' ')}`);
    return ['facet normal 0 0 0', '  outer loop', ...vertices, '  endloop', 'endfacet'];
  };
  return [`solid ${name}`, ...mesh.flatMap(facet), `endsolid ${name}`, ''].join('\n');
}

export function binaryStl(mesh: Triangle[], title = '', count = mesh.length): Buffer {
  const file = Buffer.alloc(84 + 50 * mesh.length);
  file.write(title);
  file.writeUInt32LE(count, 80);
  mesh.forEach((corners, index) =>
    corners.flat().forEach((value, at) => file.writeFloatLE(value, 96 + 50 * index + 4 * at)),
  );
  return file;
}
