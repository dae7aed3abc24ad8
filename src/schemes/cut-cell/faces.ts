/** The links through the faces between cells. The flux through part of a face is taken at that part's centroid. */
import { NONE } from '../../operator/band-rows.ts';
import { cellOf, regionBeyond, sideOfRegion } from '../../geometry/regions.ts';
import { CLOSED, type CutSurface, WALL } from '../../geometry/types.ts';
import type { Grid } from '../../problem/checked.ts';
import type { LinkList, ProbeList } from '../../operator/links.ts';
import { type Materials, RegionPoints } from './materials.ts';
import { isPlainFace, type Numbering } from './unknowns.ts';

/** What every part of the discretisation builds on. */
export interface Layout {
  readonly grid: Grid;
  /** The cut cells, with the last surface: the interface, if there is one. */
  readonly cut: CutSurface;
  readonly materials: Materials;
  readonly numbering: Numbering;
}

/** A centroid nearer than this to the middle of its face, in cells, is taken to be there. */
const CENTRED = 1e-9;
/** That of bilinear interpolation to a corner. */
const LEAST_OWN_WEIGHT = 0.25;

/** `cellBeta` is the box's β, whose harmonic mean a plain face must have. */
export function addFaceLinks(
  layout: Layout,
  cellBeta: (cell: number) => number,
  links: LinkList,
  probes: ProbeList,
): void {
  const { grid, cut, materials, numbering } = layout;
  const { from, to, directions, apertures, centroids } = cut.faces;
  const addPlain = (one: number, other: number, direction: number): void => {
    const beta = 2 / (1 / cellBeta(cellOf(cut, one)) + 1 / cellBeta(cellOf(cut, other)));
    links.add(
      numbering.unknownOf(one),
      numbering.unknownOf(other),
      direction,
      beta / grid.spacing[direction >> 1] ** 2,
    );
  };

  const betas = new RegionPoints(cut, grid, from, centroids).sample((side) => materials[side]?.beta, 'positive');
  for (let face = 0; face < from.length; face++) {
    if (to[face] === WALL || !materials[sideOfRegion(cut, from[face])]) continue;
    if (isPlainFace(cut, face)) {
      addPlain(from[face], to[face], directions[face]);
      continue;
    }
    const conductance = (apertures[face] * betas[face]) / grid.spacing[directions[face] >> 1] ** 2;
    const { fromProbe, toProbe, ownWeight } = centroidProbes(layout, face, probes);
    const ends = [numbering.unknownOf(from[face]), numbering.unknownOf(to[face])];
    links.add(ends[0], ends[1], directions[face], conductance, conductance * ownWeight, fromProbe, toProbe);
  }

  for (const region of numbering.regions) {
    for (let direction = 0; direction < 2 * grid.dimension && region < 0; direction++) {
      const beyond = regionBeyond(cut, region, direction);
      if (beyond < 0 && (direction & 1 || numbering.rowOf(~beyond) < 0)) addPlain(region, beyond, direction);
    }
  }
}

interface CentroidProbes {
  readonly fromProbe: number;
  readonly toProbe: number;
  /** What the probes give to their own anchors. The low-order link has this share, and so the same diagonal. */
  readonly ownWeight: number;
}

/**
 * Interpolates each end of a face to the line through its centroid, bilinearly and with the same weights at both ends.
 * Where the neighbour towards the centroid is missing, as at a wall, the opposite one extrapolates.
 */
export function centroidProbes({ cut, numbering }: Layout, face: number, probes: ProbeList): CentroidProbes {
  const { from, to, directions, centroids } = cut.faces;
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
