/**
 * The barycentric subdivision of a cell: 2, 8 or 48 simplices, each running from the cell's centre through the centres
 * of a face and an edge to a corner. Neighbours divide their shared face alike, and a shape made of whole cells is exact.
 *
 * Its points are the 3ᴰ nodes, x fastest, and then one root of φ for each edge.
 */

/** What remains of a simplex for one pattern of signs, as lists of points. */
export interface Clipping {
  /** Simplices that lie on one side. The first point of each is a node on that side. */
  readonly parts: Uint8Array;
  /** For each facet between the sides: an inside node, an outside node, 1 if its points turn outward or 0, its points. */
  readonly facets: Uint8Array;
}

export interface Simplex {
  readonly nodes: readonly number[];
  /** By the pattern that has bit i set if node i is outside. */
  readonly clippings: readonly Clipping[];
}

export interface Subdivision {
  readonly nodeCount: number;
  readonly centre: number;
  /** From the cell's centre, three numbers for each node. */
  readonly offsets: Float64Array;
  /** Pairs of nodes, the one nearer to the centre first. */
  readonly edges: Uint8Array;
  /** For each node, a bit for each node that an edge joins it to. */
  readonly adjacent: Int32Array;
  readonly simplices: readonly Simplex[];
  /** By direction: the simplices of that face, and a bit for each of its nodes. */
  readonly faces: readonly { readonly simplices: readonly Simplex[]; readonly nodeBits: number }[];
}

const subdivisions: Subdivision[] = [];

export function subdivisionOf(dimension: number): Subdivision {
  return (subdivisions[dimension] ??= subdivide(dimension));
}

function subdivide(dimension: number): Subdivision {
  const nodeCount = 3 ** dimension;
  const centre = (nodeCount - 1) / 2;
  const offsets = Float64Array.from({ length: 3 * nodeCount }, (_, at) =>
    at % 3 < dimension ? ((Math.floor(at / 3 / 3 ** (at % 3)) % 3) - 1) / 2 : 0,
  );
  const stepOf = (direction: number): number => (direction & 1 ? 1 : -1) * 3 ** (direction >> 1);
  const directions = Array.from({ length: 2 * dimension }, (_, direction) => direction);
  const chainsFrom = (node: number): number[][] => {
    const free = directions.filter((direction) => offsets[3 * node + (direction >> 1)] === 0);
    if (free.length === 0) return [[node]];
    return free.flatMap((direction) => chainsFrom(node + stepOf(direction)).map((chain) => [node, ...chain]));
  };

  const edges: number[] = [];
  const adjacent = new Int32Array(nodeCount);
  const rootOf = new Uint8Array(nodeCount * nodeCount);
  const points = Array.from(offsets);
  for (const chain of chainsFrom(centre)) {
    chain.forEach((from, place) => {
      for (const to of chain.slice(place + 1).filter((node) => !(adjacent[from] & (1 << node)))) {
        rootOf[from * nodeCount + to] = rootOf[to * nodeCount + from] = nodeCount + edges.length / 2;
        edges.push(from, to);
        adjacent[from] |= 1 << to;
        adjacent[to] |= 1 << from;
        points.push(...[0, 1, 2].map((axis) => (offsets[3 * from + axis] + offsets[3 * to + axis]) / 2));
      }
    });
  }
  const midpoints = new Float64Array(points);
  const simplexOf = (nodes: number[]): Simplex => ({
    nodes,
    clippings: Array.from({ length: 2 ** nodes.length }, (_, pattern) =>
      clip(
        nodes,
        pattern,
        (one, other) => rootOf[one * nodeCount + other],
        nodes[0] === centre ? midpoints : undefined,
      ),
    ),
  });
  const faces = directions.map((direction) => {
    const chains = chainsFrom(centre + stepOf(direction));
    return { simplices: chains.map(simplexOf), nodeBits: chains.flat().reduce((bits, node) => bits | (1 << node), 0) };
  });
  const simplices = chainsFrom(centre).map(simplexOf);
  return { nodeCount, centre, offsets, edges: new Uint8Array(edges), adjacent, simplices, faces };
}

/** Each side is a product of two simplices, and so is the surface between them. Facets need `points`, to be oriented. */
function clip(
  nodes: number[],
  pattern: number,
  rootOf: (one: number, other: number) => number,
  points?: Float64Array,
): Clipping {
  const [inside, outside] = [0, 1].map((side) => nodes.filter((_, place) => ((pattern >> place) & 1) === side));
  const partsOf = (own: number[], others: number[]): number[] =>
    staircases(own.map((node) => [node, ...others.map((other) => rootOf(node, other))])).flat();
  const facets: number[] = [];
  if (points) {
    const area = new Float64Array(3);
    for (const facet of staircases(inside.map((node) => outside.map((other) => rootOf(node, other))))) {
      areaVector(points, new Uint8Array(facet), 0, facet.length, area);
      const outward = area.reduce(
        (sum, part, axis) => sum + part * (points[3 * outside[0] + axis] - points[3 * inside[0] + axis]),
        0,
      );
      facets.push(inside[0], outside[0], outward > 0 ? 1 : 0, ...facet);
    }
  }
  return {
    parts: Uint8Array.from([...partsOf(inside, outside), ...partsOf(outside, inside)]),
    facets: new Uint8Array(facets),
  };
}

/** The paths from a table's first entry to its last that only step right or down: they triangulate the product. */
function staircases(table: number[][], row = 0, column = 0): number[][] {
  if (row >= table.length || column >= table[row].length) return [];
  const rests = [...staircases(table, row + 1, column), ...staircases(table, row, column + 1)];
  return (rests.length > 0 ? rests : [[]]).map((rest) => [table[row][column], ...rest]);
}

/** The normal times the measure of the point, segment or triangle whose `dimension` points are listed from `at`. */
export function areaVector(
  points: Float64Array,
  list: Uint8Array,
  at: number,
  dimension: number,
  area: Float64Array,
): void {
  if (dimension === 1) {
    area[0] = 1;
    return;
  }
  const a = 3 * list[at];
  const b = 3 * list[at + 1];
  const x = points[b] - points[a];
  const y = points[b + 1] - points[a + 1];
  if (dimension === 2) {
    area[0] = y;
    area[1] = -x;
    return;
  }
  const c = 3 * list[at + 2];
  const z = points[b + 2] - points[a + 2];
  const u = points[c] - points[a];
  const v = points[c + 1] - points[a + 1];
  const w = points[c + 2] - points[a + 2];
  area[0] = (y * w - z * v) / 2;
  area[1] = (z * u - x * w) / 2;
  area[2] = (x * v - y * u) / 2;
}

/** `signs` has a bit set for each node of the cell that is outside. */
export function clippingOf({ nodes, clippings }: Simplex, signs: number): Clipping {
  let pattern = 0;
  for (let place = 0; place < nodes.length; place++) pattern |= ((signs >> nodes[place]) & 1) << place;
  return clippings[pattern];
}
