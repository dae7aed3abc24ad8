/**
 * A cell that several surfaces cross, as where an interface runs into a body. Each surface in turn splits the simplices
 * that lie outside the earlier ones, and the facets of those. On an edge of the subdivision it keeps the root that it has
 * by itself, so the cell fits its neighbours. On the new edges its roots are found here.
 */
import { type Box, phiAt, placeIn, sideOf } from './box.ts';
import type { ClippedCell, Cut, Groups } from './clipped-cells.ts';
import { SNAP } from './crossings.ts';
import { findRoots } from './roots.ts';
import { type Clipping, split, subdivisionOf, turnsOutward } from './subdivision.ts';

interface Vertex {
  offset: number[];
  /** Where it would be if every root were the middle of its edge. No simplex is flat there, so each has an orientation. */
  readonly middle: number[];
  /** A bit for each node of the least simplex of the subdivision that holds it. */
  readonly carrier: number;
  /** The same for its position, which snapping may have moved to an end of its edge. */
  support: number;
  /** For a root, the ends of its edge: inside, then outside. */
  readonly ends?: readonly [Vertex, Vertex];
}

/** A simplex of the cell, of one of its faces, or of a surface. */
interface Element {
  readonly vertices: readonly Vertex[];
  /** For a facet, the side outside it. */
  readonly side: number;
  readonly direction?: number;
  /** For a facet, the side inside it, and a vertex inside and one outside. */
  readonly across?: { readonly side: number; readonly ends: readonly Vertex[] };
}

const between = (from: number[], to: number[], t: number): number[] =>
  from.map((part, axis) => (t === 1 ? to[axis] : part + t * (to[axis] - part)));
const distance = (from: number[], to: number[]): number => Math.hypot(...from.map((part, axis) => part - to[axis]));
const isEdge = (nodeBits: number): boolean => /^10*10*$/.test(nodeBits.toString(2));

/** `outside` is the side of what lies outside all the cuts. */
export function clipInTurn(box: Box, cell: number, cuts: readonly Cut[], outside: number): ClippedCell {
  const { nodeCount, offsets, simplices, faces } = subdivisionOf(box.dimension);
  const nodes = Array.from({ length: nodeCount }, (_, node): Vertex => {
    const offset = [...offsets.subarray(3 * node, 3 * node + 3)];
    return { offset, middle: offset, carrier: 1 << node, support: 1 << node };
  });
  const elementOf = (simplex: { nodes: readonly number[] }, direction?: number): Element => ({
    vertices: simplex.nodes.map((node) => nodes[node]),
    side: outside,
    direction,
  });
  const whole = [
    ...simplices.map((simplex) => elementOf(simplex)),
    ...faces.flatMap((face, direction) => face.simplices.map((simplex) => elementOf(simplex, direction))),
  ];
  const elements = cuts.reduce((rest, cut) => splitBy(box, cell, cut, rest, outside), whole);
  const depthOf = (node: number): number =>
    Math.min(...cuts.map(({ crossing, entry }) => Math.abs(crossing.values[entry * nodeCount + node])));
  return asClippedCell(box, cell, nodes, elements, depthOf);
}

function splitBy(box: Box, cell: number, cut: Cut, elements: readonly Element[], open: number): Element[] {
  const { nodeCount, rootOf } = subdivisionOf(box.dimension);
  const { levelSet, signs: cellSigns, pointsOf } = cut.crossing;
  const [signs, points] = [cellSigns[cut.entry], pointsOf(cut.entry)];
  const placesOf = (vertices: readonly Vertex[]): Float64Array => {
    const places = Float64Array.from(vertices.flatMap(({ offset }) => offset));
    for (let at = 0; at < places.length; at += 3) placeIn(box, cell, places, at, places, at);
    return places;
  };
  const evaluate = (places: Float64Array): Float64Array => phiAt(levelSet, box, places, 'nudged');
  const vertices = [...new Set(elements.flatMap((element) => (element.side === open ? element.vertices : [])))];
  const values = evaluate(placesOf(vertices));
  const indices = new Map(vertices.map((vertex, index) => [vertex, index]));
  const valueAt = (vertex: Vertex): number => values[indices.get(vertex)!];

  /** The surface's root between two vertices, if `bits` are the nodes of an edge of the subdivision and it has one there. */
  const knownRoot = (bits: number, [from, to]: readonly Vertex[]): number[] | undefined => {
    const [one, other] = [31 - Math.clz32(bits), 31 - Math.clz32(bits & -bits)];
    if (!isEdge(bits) || !(((signs >> one) ^ (signs >> other)) & 1)) return undefined;
    const at = 3 * rootOf[one * nodeCount + other];
    const root = [...points.subarray(at, at + 3)];
    return root.every((part, axis) => (part - from.offset[axis]) * (part - to.offset[axis]) <= 0) ? root : undefined;
  };
  // The nodes and the known roots decide wherever they can. Two surfaces within SNAP of each other leave no film.
  const signOf = (vertex: Vertex): number => {
    const { carrier, offset, ends } = vertex;
    if ((signs & carrier) === 0 || (~signs & carrier) === 0) return signs & carrier ? 1 : 0;
    if (!isEdge(carrier)) return sideOf(valueAt(vertex));
    const root = knownRoot(carrier, [ends![1], vertex]);
    return signOf(ends![1]) ^ Number(root !== undefined && distance(root, offset) > SNAP);
  };
  const vertexSigns = vertices.map(signOf);

  const roots = new Map<number, Vertex>();
  const rootBetween = (inside: Vertex, outside: Vertex): Vertex => {
    const key = indices.get(inside)! * vertices.length + indices.get(outside)!;
    const middle = between(inside.middle, outside.middle, 0.5);
    const [carrier, support] = [inside.carrier | outside.carrier, inside.support | outside.support];
    if (!roots.has(key)) roots.set(key, { offset: middle, middle, carrier, support, ends: [inside, outside] });
    return roots.get(key)!;
  };
  const result = elements.flatMap((element): Element | Element[] => {
    if (element.side !== open) return element;
    const pattern = element.vertices.reduce((bits, one, place) => bits | (vertexSigns[indices.get(one)!] << place), 0);
    if (pattern === 2 ** element.vertices.length - 1) return element;
    const { parts, facets, ends } = split(element.vertices, pattern, rootBetween);
    const isVolume = element.vertices.length > box.dimension;
    return [
      ...parts.flatMap((list, sign) =>
        list.map((part) => ({ ...element, vertices: part, side: sign ? open : cut.side })),
      ),
      ...(isVolume ? facets : []).map((facet) => ({ vertices: facet, side: open, across: { side: cut.side, ends } })),
    ];
  });

  const sought = [...roots.values()].filter(({ support, ends }) => !knownRoot(support, ends!));
  const [insides, outsides] = [0, 1].map((end) => sought.map(({ ends }) => ends![end]));
  const starts = placesOf(insides);
  const segments = {
    starts,
    steps: placesOf(outsides).map((place, at) => place - starts[at]),
    startValues: Float64Array.from(insides, (vertex) => Math.min(valueAt(vertex), -Number.MIN_VALUE)),
    endValues: Float64Array.from(outsides, (vertex) => Math.max(valueAt(vertex), 0)),
  };
  findRoots(segments, evaluate).forEach((t, at) => {
    const snapped = Math.abs(t - Math.round(t)) < SNAP ? Math.round(t) : t;
    sought[at].offset = between(insides[at].offset, outsides[at].offset, snapped);
  });
  for (const root of roots.values()) {
    root.offset = knownRoot(root.support, root.ends!) ?? root.offset;
    root.support = root.ends!.find(({ offset }) => distance(offset, root.offset) === 0)?.support ?? root.support;
  }
  return result;
}

/** A vertex becomes one marker for each side that it touches. Markers that share a simplex are in one group. */
function asClippedCell(
  { dimension }: Box,
  cell: number,
  nodes: readonly Vertex[],
  elements: readonly Element[],
  depthOf: (node: number) => number,
): ClippedCell {
  const { centre, faces } = subdivisionOf(dimension);
  const vertices = [...nodes];
  const markers = new Map(nodes.map((node): [Vertex, number[]] => [node, []]));
  const sides: number[] = [];
  const markerOf = (vertex: Vertex, side: number): number => {
    if (!markers.has(vertex)) markers.set(vertex, []);
    const marker = (markers.get(vertex)![side] ??= vertex.ends ? vertices.push(vertex) - 1 : nodes.indexOf(vertex));
    sides[marker] = side;
    return marker;
  };
  const markersOf = ({ vertices, side }: Element): number[] => vertices.map((vertex) => markerOf(vertex, side));
  const partsOn = (direction?: number): number[][] =>
    elements.filter((element) => !element.across && element.direction === direction).map(markersOf);
  const [parts, faceParts] = [partsOn(), faces.map((_, direction) => partsOn(direction))];
  const facets = elements.flatMap((element) => {
    if (!element.across) return [];
    const { side, ends } = element.across;
    const middles = Float64Array.from([...ends, ...element.vertices].flatMap(({ middle }) => middle));
    const isOutward = turnsOutward(middles, [0, 1], [2, 3, 4].slice(0, dimension));
    const corners = markersOf(element);
    return [markerOf(ends[0], side), corners[0], Number(isOutward), ...corners];
  });

  const leaders = vertices.map((_, marker) => marker);
  const leaderOf = (marker: number): number =>
    leaders[marker] === marker ? marker : (leaders[marker] = leaderOf(leaders[marker]));
  for (const part of parts) for (const marker of part) leaders[leaderOf(marker)] = leaderOf(part[0]);
  const firsts = [...new Set([centre, ...leaders.keys()].map(leaderOf))];
  const ofMarker = Uint8Array.from(leaders, (_, marker) => firsts.indexOf(leaderOf(marker)));
  const deepest = firsts.map((_, group) => ofMarker.indexOf(group));
  nodes.forEach((_, node) => depthOf(node) > depthOf(deepest[ofMarker[node]]) && (deepest[ofMarker[node]] = node));
  const groups: Groups = { ofMarker, sides: firsts.map((marker) => sides[marker]), deepest };

  const clippingsOf = (list: number[][], between: number[] = []): Clipping[] => [
    { parts: Uint16Array.from(list.flat()), facets: Uint16Array.from(between) },
  ];
  const [ofCell, ofFaces] = [clippingsOf(parts, facets), faceParts.map((list) => clippingsOf(list))];
  const onFaces = faces.map((face, at) => [...new Set([...face.nodes, ...faceParts[at].map(([first]) => first)])]);
  return stored(cell, Float64Array.from(vertices.flatMap(({ offset }) => offset)), ofCell, ofFaces, groups, onFaces);
}

/** A function of its own, so that the cell does not keep the vertices and elements alive. */
function stored(
  cell: number,
  points: Float64Array,
  ofCell: Clipping[],
  ofFaces: Clipping[][],
  groups: Groups,
  onFaces: number[][],
): ClippedCell {
  return {
    cell,
    points: () => points,
    clippings: (direction) => (direction === undefined ? ofCell : ofFaces[direction]),
    groups: () => groups,
    markersOn: (direction) => onFaces[direction],
    isWhole: () => false,
  };
}
