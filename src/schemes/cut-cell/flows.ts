/**
 * The flows through the faces and the panels of cut cells, over the volume of a cell. Those of a piece add up to its
 * volume times the divergence of b. A constant then stays a solution where b has none, however small the piece.
 */
import { OUTSIDE, placeIn } from '../../geometry/box.ts';
import { cellOf, nearestRegion, positionsWithin } from '../../geometry/regions.ts';
import { cellVolume } from '../../geometry/surface.ts';
import { type CutSurface, WALL } from '../../geometry/types.ts';
import { groupBy } from '../../multigrid/groups.ts';
import { meanVelocities } from '../../operator/convection/velocity.ts';
import type { CheckedHostField, Grid } from '../../problem/checked.ts';
import { type Layout, openFaces, wholeFaces } from './faces.ts';
import { vectorsAt } from './materials.ts';

export interface Flows {
  /** Out of the `from` of each of the layout's faces. */
  readonly faces: Float64Array;
  /** By surface, from the inside of each panel to its outside. */
  readonly panels: readonly Float64Array[];
}

/** The mean of a component of b over faces normal to it. Their sides are in cells, and 0 for a point. */
type MeansOver = (axis: number, centres: Float64Array, sides: Float64Array) => Float64Array;

/** A part narrower than this share of its face takes b at its centroid, as Gauss points might lie beyond the surface. */
const NARROW = 1e-3;
/** Parts that leave out less than this share of a face make up all of it. */
const GAP = 1e-9;

const sum = (terms: readonly number[]): number => terms.reduce((total, term) => total + term, 0);

/** The middle of the whole face that each part lies in. As in the box, a periodic seam is at the high end. */
function middlesOf({ cut, faces }: Layout, parts: readonly number[], axis: number): Float64Array {
  const { dimension, cells, min, spacing, periodic } = cut.box;
  const places = new Float64Array(3 * parts.length);
  parts.forEach((face, at) => {
    placeIn(cut.box, cellOf(cut, faces.from[face]), places, 3 * at);
    const line = places[3 * at + axis] + faces.centroids[3 * face + axis];
    places[3 * at + axis] = periodic[axis] && line === 0 ? cells[axis] : line;
  });
  return places.map((place, at) => (at % 3 < dimension ? min[at % 3] + place * spacing[at % 3] : 0));
}

/**
 * A whole face has the box's Gauss points, and in 2D so has each part of a face. In 3D a part has only its centroid, so
 * parts that make up a whole face are shifted to its mean. Either way a cell keeps its divergence to fourth order.
 */
function faceFlows(layout: Layout, meansOver: MeansOver): Float64Array {
  const { grid, cut, faces } = layout;
  const { from, directions, apertures, centroids } = faces;
  const means = new Float64Array(from.length);
  for (let axis = 0; axis < grid.dimension; axis++) {
    const open = openFaces(layout, (face) => directions[face] >> 1 === axis);
    const parts = Array.from(open).filter((face) => apertures[face] < 1);
    const regions = parts.map((face) => from[face]);
    const sides = Float64Array.from(parts, (face) =>
      grid.dimension === 2 && apertures[face] > NARROW ? apertures[face] : 0,
    );
    meansOver(axis, positionsWithin(cut, regions, vectorsAt(centroids, parts)), sides).forEach(
      (mean, at) => (means[parts[at]] = mean),
    );

    const partsOf = new Map<number, number[]>();
    for (const face of open.filter((face) => grid.dimension === 3 || apertures[face] === 1)) {
      const key = 6 * cellOf(cut, from[face]) + directions[face];
      partsOf.set(key, [...(partsOf.get(key) ?? []), face]);
    }
    const wholes = [...partsOf.values()].filter((group) => sum(group.map((face) => apertures[face])) > 1 - GAP);
    const firsts = wholes.map(([first]) => first);
    meansOver(axis, middlesOf(layout, firsts, axis), new Float64Array(wholes.length).fill(1)).forEach((mean, at) => {
      const shift = mean - sum(wholes[at].map((face) => apertures[face] * means[face]));
      for (const face of wholes[at]) means[face] += shift;
    });
  }
  return means.map(
    (mean, face) => ((directions[face] & 1 ? mean : -mean) * apertures[face]) / grid.spacing[directions[face] >> 1],
  );
}

/** For each piece, that of the nearest whole cell on its side, as b need have no value beyond. It is 0 if none is near. */
function divergencesOf(layout: Layout, meansOver: MeansOver): Float64Array {
  const { cut } = layout;
  const nearest = Array.from(cut.pieces.cells, (_, piece) => nearestRegion(cut, piece, (region) => region < 0));
  const faces = wholeFaces(cut, new Set(nearest));
  const sums = new Map<number, number>();
  faceFlows({ ...layout, faces }, meansOver).forEach((flow, face) =>
    sums.set(faces.from[face], (sums.get(faces.from[face]) ?? 0) + flow),
  );
  return Float64Array.from(nearest, (region) => sums.get(region) ?? 0);
}

/** b·n times the area, at the point of each panel. */
function panelFlows(cut: CutSurface, meansOver: MeansOver): Float64Array {
  const { pieces, offsets, normals, areas } = cut.panels;
  const points = positionsWithin(cut, [...pieces[OUTSIDE]], offsets);
  const [flows, sides] = [0, 1].map(() => new Float64Array(areas.length));
  for (let axis = 0; axis < cut.box.dimension; axis++) {
    meansOver(axis, points, sides).forEach((mean, panel) => (flows[panel] += mean * normals[3 * panel + axis]));
  }
  const volume = cellVolume(cut.box);
  return flows.map((flow, panel) => (flow * areas[panel]) / volume);
}

/**
 * Changes the flows through the panels until they make up each piece's `deficit` of outflow. The pieces of a cell are
 * searched depth first, and each hands what it lacks back towards the start, or to a body. In a cell without a body,
 * the first piece keeps what the cell as a whole lacks.
 */
function balancePieces(
  { cut, materials }: Layout,
  surfaces: readonly CutSurface[],
  flows: readonly Float64Array[],
  deficits: Float64Array,
): void {
  const ends = surfaces.flatMap(({ panels: { pieces, areas } }, surface) =>
    [...areas].flatMap((area, panel) =>
      [0, 1].map((side) => ({
        own: pieces[side][panel],
        other: pieces[1 - side][panel],
        sign: 1 - 2 * side,
        area,
        surface,
        panel,
      })),
    ),
  );
  const { starts, members } = groupBy(
    Uint32Array.from(ends, ({ own }) => own),
    deficits.length,
  );
  const inBody = cut.pieces.sides.map((side) => Number(!materials[side]));
  const [reached, balanced] = [inBody.slice(), new Uint8Array(deficits.length)];
  function balance(piece: number): void {
    if (reached[piece]) return;
    reached[piece] = 1;
    const own = Array.from(members.subarray(starts[piece], starts[piece + 1]), (end) => ends[end]);
    for (const { other } of own) balance(other);
    const lack = deficits[piece] - sum(own.map(({ sign, surface, panel }) => sign * flows[surface][panel]));
    const free = own.filter(({ other }) => !balanced[other]);
    const freeArea = sum(free.map(({ area }) => area));
    for (const { sign, area, surface, panel } of free) flows[surface][panel] += (sign * lack * area) / freeArea;
    balanced[piece] = 1;
  }
  for (const { own, other } of ends) if (inBody[other]) balance(own);
  deficits.forEach((_, piece) => balance(piece));
}

/** An array of the velocity lies on `baseGrid`. */
export function flowsOf(
  layout: Layout,
  surfaces: readonly CutSurface[],
  velocity: readonly CheckedHostField[],
  baseGrid: Grid,
): Flows {
  const { grid, cut } = layout;
  const meansOver: MeansOver = (axis, centres, sides) => {
    const sizes = sides.map((side) => (side * baseGrid.cells[0]) / grid.cells[0]);
    return meanVelocities(velocity[axis], { grid: baseGrid, periodic: cut.box.periodic }, { axis, centres, sizes });
  };
  const faces = faceFlows(layout, meansOver);
  const deficits = divergencesOf(layout, meansOver).map((divergence, piece) => divergence * cut.pieces.volumes[piece]);
  const { from, to } = cut.faces;
  from.forEach((piece, face) => {
    deficits[piece] -= faces[face];
    if (to[face] >= 0 && to[face] !== WALL) deficits[to[face]] += faces[face];
  });
  const panels = surfaces.map((surface) => panelFlows(surface, meansOver));
  balancePieces(layout, surfaces, panels, deficits);
  return { faces, panels };
}
