/**
 * The barycentric subdivision of a cell: 2, 8 or 48 simplices, each running from the cell's centre through the centres
 * of a face and an edge to a corner. Neighbours divide their shared face alike, and a shape made of whole cells is exact.
 *
 * Its points are the 3ᴰ nodes, x fastest, and then one root of φ for each edge.
 */

/** What remains of a simplex for one pattern of signs, as lists of points. */
export interface Clipping {
  /** Simplices that lie on one side. The first point of each is a marker of that side, such as a node. */
  readonly parts: Uint16Array;
  /** For each facet between the sides: a marker inside, one outside, 1 if its points turn outward or 0, its points. */
  readonly facets: Uint16Array;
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
  /** At nodeCount·one + other, the point that is the root on the edge between two nodes. */
  readonly rootOf: Uint8Array;
  /** For each node, a bit for each node that an edge joins it to. */
  readonly adjacent: Int32Array;
  readonly simplices: readonly Simplex[];
  /** By direction: the simplices of that face, and its nodes in increasing order and as bits. */
  readonly faces: readonly {
    readonly simplices: readonly Simplex[];
    readonly nodes: number[];
    readonly nodeBits: number;
  }[];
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
  const clip = (nodes: number[], pattern: number): Clipping => {
    const { parts, facets, ends } = split(nodes, pattern, (one, other) => rootOf[one * nodeCount + other]);
    const oriented = (facet: number[]): number[] => [...ends, Number(turnsOutward(midpoints, ends, facet)), ...facet];
    return {
      parts: Uint16Array.from(parts.flat(2)),
      facets: Uint16Array.from(nodes[0] === centre ? facets.flatMap(oriented) : []),
    };
  };
  const simplexOf = (nodes: number[]): Simplex => ({
    nodes,
    clippings: Array.from({ length: 2 ** nodes.length }, (_, pattern) => clip(nodes, pattern)),
  });
  const faces = directions.map((direction) => {
    const chains = chainsFrom(centre + stepOf(direction));
    const nodes = [...new Set(chains.flat())].sort((one, other) => one - other);
    return { simplices: chains.map(simplexOf), nodes, nodeBits: nodes.reduce((bits, node) => bits | (1 << node), 0) };
  });
  const simplices = chainsFrom(centre).map(simplexOf);
  return { nodeCount, centre, offsets, edges: new Uint8Array(edges), rootOf, adjacent, simplices, faces };
}

/**
 * Splits a simplex, whose vertex i is outside if `pattern` has bit i, into the simplices of each side and the facets
 * between them. Each of the three is a product of two simplices. `ends` are a vertex inside and one outside.
 */
export function split<Vertex>(
  vertices: readonly Vertex[],
  pattern: number,
  rootOf: (inside: Vertex, outside: Vertex) => Vertex,
): { parts: Vertex[][][]; facets: Vertex[][]; ends: Vertex[] } {
  const [inside, outside] = [0, 1].map((side) => vertices.filter((_, place) => ((pattern >> place) & 1) === side));
  const roots = inside.map((one) => outside.map((other) => rootOf(one, other)));
  const parts = [
    staircases(inside.map((vertex, row) => [vertex, ...roots[row]])),
    staircases(outside.map((vertex, column) => [vertex, ...roots.map((row) => row[column])])),
  ];
  return { parts, facets: staircases(roots), ends: [inside[0], outside[0]] };
}

/** Whether the area vector of a facet points from the first of two points towards the second. */
export function turnsOutward(points: Float64Array, [from, to]: readonly number[], facet: readonly number[]): boolean {
  const area = new Float64Array(3);
  areaVector(points, Uint16Array.from(facet), 0, facet.length, area);
  return area.reduce((sum, part, axis) => sum + part * (points[3 * to + axis] - points[3 * from + axis]), 0) > 0;
}

/** The paths from a table's first entry to its last that only step right or down: they triangulate the product. */
function staircases<Entry>(table: Entry[][], row = 0, column = 0): Entry[][] {
  if (row >= table.length || column >= table[row].length) return [];
  const rests = [...staircases(table, row + 1, column), ...staircases(table, row, column + 1)];
  return (rests.length > 0 ? rests : [[]]).map((rest) => [table[row][column], ...rest]);
}

/** The normal times the measure of the point, segment or triangle whose `dimension` points are listed from `at`. */
export function areaVector(
  points: Float64Array,
  list: Uint16Array,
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
