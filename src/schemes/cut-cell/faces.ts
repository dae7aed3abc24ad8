/** The links through the faces between cells. The flux through part of a face is taken at that part's centroid. */
import { NONE } from '../../operator/band-rows.ts';
import { cellBeyond } from '../../geometry/box.ts';
import { cellOf, regionBeyond, sideOfRegion } from '../../geometry/regions.ts';
import { CLOSED, type CutCells, type CutSurface, type Faces, WALL } from '../../geometry/types.ts';
import { joined } from '../../multigrid/graph.ts';
import { indicesWhere } from '../../multigrid/groups.ts';
import type { Grid } from '../../problem/checked.ts';
import { fittedConductance } from '../../operator/convection/scheme.ts';
import type { LinkList, ProbeList } from '../../operator/links.ts';
import { type Materials, RegionPoints, vectorsAt } from './materials.ts';
import { isPlainFace, type Numbering } from './unknowns.ts';

/** What every part of the discretisation builds on. */
export interface Layout {
  readonly grid: Grid;
  /** The cut cells, with the last surface: the interface, if there is one. */
  readonly cut: CutSurface;
  readonly materials: Materials;
  readonly numbering: Numbering;
  /** See `bandFaces`. */
  readonly faces: Faces;
}

/** A centroid nearer than this to the middle of its face, in cells, is taken to be there. */
const CENTRED = 1e-9;
/** That of bilinear interpolation to a corner. */
const LEAST_OWN_WEIGHT = 0.25;

/** The faces of some whole cells, but not those with a solid. */
export function wholeFaces(
  cut: CutCells,
  regions: Iterable<number>,
  isWanted: (beyond: number, direction: number) => boolean = () => true,
): Faces {
  const [from, to, directions, centroids]: number[][] = [[], [], [], []];
  for (const region of regions) {
    for (let direction = 0; direction < 2 * cut.box.dimension && region < 0; direction++) {
      const beyond = cellBeyond(cut.box, ~region, direction) < 0 ? WALL : regionBeyond(cut, region, direction);
      if (beyond === CLOSED || !isWanted(beyond, direction)) continue;
      from.push(region);
      to.push(beyond);
      directions.push(direction);
      for (let axis = 0; axis < 3; axis++) centroids.push(axis === direction >> 1 ? (direction & 1) - 0.5 : 0);
    }
  }
  return {
    from: new Int32Array(from),
    to: new Int32Array(to),
    directions: new Uint8Array(directions),
    apertures: new Float64Array(from.length).fill(1),
    centroids: new Float64Array(centroids),
  };
}

/** The faces of the pieces, and then the other faces of the band's whole cells. Each is listed once. */
export function bandFaces(cut: CutCells, { regions, rowOf }: Numbering): Faces {
  const others = wholeFaces(
    cut,
    regions,
    (beyond, direction) => beyond === WALL || (beyond < 0 && (direction % 2 === 1 || rowOf(~beyond) < 0)),
  );
  const { from, to, directions, apertures, centroids } = cut.faces;
  return {
    from: joined(from, others.from),
    to: joined(to, others.to),
    directions: joined(directions, others.directions),
    apertures: joined(apertures, others.apertures),
    centroids: joined(centroids, others.centroids),
  };
}

/** Those of the wanted faces that do not lie in a body. */
export function openFaces({ cut, materials, faces }: Layout, isWanted: (face: number) => boolean): Uint32Array {
  return indicesWhere(faces.from.length, (face) => isWanted(face) && materials[sideOfRegion(cut, faces.from[face])]);
}

/**
 * `cellBeta` is the box's β, whose harmonic mean a plain face must have. The faster a flow, the less it carries of the
 * probe, whose weights may be negative. That costs an error of second order, and leaves upwinding in the limit.
 */
export function addFaceLinks(
  layout: Layout,
  cellBeta: (cell: number) => number,
  flows: Float64Array | undefined,
  links: LinkList,
  probes: ProbeList,
): void {
  const { grid, cut, materials, numbering, faces } = layout;
  const { from, to, directions, apertures, centroids } = faces;
  const add = (face: number, beta: number, { fromProbe, toProbe, ownWeight }: CentroidProbes): void => {
    const [conductance, flow] = [(apertures[face] * beta) / grid.spacing[directions[face] >> 1] ** 2, flows?.[face]];
    const fitted = fittedConductance(conductance, flow ?? 0);
    links.add(numbering.unknownOf(from[face]), numbering.unknownOf(to[face]), directions[face], fitted, {
      lowOrder: conductance * ownWeight,
      fromProbe,
      toProbe,
      flow,
      flowProbeShare: fitted / conductance,
    });
  };

  const partial = openFaces(layout, (face) => to[face] !== WALL && !isPlainFace(cut, faces, face));
  const regions = Array.from(partial, (face) => from[face]);
  new RegionPoints(cut, grid, regions, vectorsAt(centroids, partial))
    .sample((side) => materials[side]?.beta, 'positive')
    .forEach((beta, at) => add(partial[at], beta, centroidProbes(layout, partial[at], probes)));
  for (const face of openFaces(layout, (face) => to[face] !== WALL && isPlainFace(cut, faces, face))) {
    add(face, 2 / (1 / cellBeta(cellOf(cut, from[face])) + 1 / cellBeta(cellOf(cut, to[face]))), NO_PROBES);
  }
}

interface CentroidProbes {
  readonly fromProbe: number;
  readonly toProbe: number;
  /** What the probes give to their own anchors. The low-order link has this share, and so the same diagonal. */
  readonly ownWeight: number;
}

const NO_PROBES: CentroidProbes = { fromProbe: NONE, toProbe: NONE, ownWeight: 1 };

/**
 * Interpolates each end of a face to the line through its centroid, bilinearly and with the same weights at both ends.
 * Where the neighbour towards the centroid is missing, as at a wall, the opposite one extrapolates.
 */
export function centroidProbes({ cut, numbering, faces }: Layout, face: number, probes: ProbeList): CentroidProbes {
  const { from, to, directions, centroids } = faces;
  const atWall = to[face] === WALL;
  const [near, far, weights] = [[from[face]], [atWall ? from[face] : to[face]], [1]];
  const isOpen = (entry: number, direction: number): boolean =>
    regionBeyond(cut, near[entry], direction) !== CLOSED && regionBeyond(cut, far[entry], direction) !== CLOSED;
  for (let axis = 0; axis < cut.box.dimension; axis++) {
    const offset = centroids[3 * face + axis];
    if (axis === directions[face] >> 1 || Math.abs(offset) < CENTRED) continue;
    const towards = 2 * axis + (offset > 0 ? 1 : 0);
    const direction = isOpen(0, towards) ? towards : towards ^ 1;
    if (!isOpen(0, direction)) continue;
    const share = direction & 1 ? offset : -offset;
    // Without the diagonal neighbour, the face's own row makes the whole step.
    const rows = near.length === 2 && isOpen(1, direction) ? 2 : 1;
    for (let entry = 0; entry < rows; entry++) {
      const moved = rows === 2 ? share * weights[entry] : share;
      near.push(regionBeyond(cut, near[entry], direction));
      far.push(regionBeyond(cut, far[entry], direction));
      weights.push(moved);
      weights[entry] -= moved;
    }
  }
  const probeOver = (regions: number[]): number => {
    for (let entry = 1; entry < regions.length; entry++)
      probes.addTerm(numbering.unknownOf(regions[entry]), weights[entry]);
    return probes.close(numbering.unknownOf(regions[0]));
  };
  return {
    fromProbe: probeOver(near),
    toProbe: atWall ? NONE : probeOver(far),
    ownWeight: Math.max(weights[0], LEAST_OWN_WEIGHT),
  };
}
