/**
 * Miller and Puckett's finite volumes for bodies and an interface: each piece of a cut cell balances the fluxes at the
 * centroids of its faces against a least-squares flux at each of its panels. All of it is float64, on the host.
 */
import type { CellSamples } from '../../operator/coefficients.ts';
import type { Links, Probes } from '../../operator/band-rows.ts';
import { wallRatiosOf } from '../../operator/wall-beta.ts';
import { cutCells } from '../../geometry/cut-cells.ts';
import { geometryWarnings } from '../../geometry/warnings.ts';
import type { CheckedProblem, Grid } from '../../problem/checked.ts';
import { createLevelSet } from '../../problem/level-set/index.ts';
import { type CellSampler, cellSampler, solidCells } from './cells.ts';
import { addFaceLinks, bandFaces, type Layout } from './faces.ts';
import { flowsOf } from './flows.ts';
import { LinkList, noLinks, ProbeList } from '../../operator/links.ts';
import { materialsOf, RegionPoints } from './materials.ts';
import { addBodyLinks, type Body, type Interface, interfaceOf } from './surface.ts';
import { numberUnknowns } from './unknowns.ts';
import { addWallLinks } from './walls.ts';
import type { Outlets } from '../../operator/outlets.ts';

/** A piece that is only a face still has this share of its cell, so that a mean over it exists. */
const LEAST_VOLUME = 1e-15;
/** For each dimension, about as many terms of probes as a band row has. */
const TERMS_PER_ROW = 16;

export interface Discretisation extends Layout {
  /** What the box's own stencil is built from. In solids β and σ hold anything. */
  readonly cells: CellSamples;
  readonly sampleCells: CellSampler;
  /** For each band row: its share of the cell, σ times that, and its centroid. */
  readonly volumes: Float64Array;
  readonly reactions: Float64Array;
  readonly centroids: RegionPoints;
  /** The links through faces, walls and bodies, which every closure has. */
  readonly faceLinks: Links;
  /** Those of the interface come last. */
  readonly probes: Probes;
  readonly faceProbeCount: number;
  /** The faces of band cells on the sides of the box. */
  readonly walls: readonly Outlets[];
  readonly bodies: readonly Body[];
  readonly interface: Interface | undefined;
  readonly warnings: readonly string[];
}

/** For a grid of which only the part near the surface is used. */
export interface Sparse {
  /** The grid on which the level sets and the velocity were given. */
  readonly baseGrid: Grid;
  /** β at the centres of the band cells and their neighbours, in place of `cells`, which is then never sampled. */
  betaOf(layout: Layout): (cell: number) => number;
}

/** The problem has a body, an interface or both. `blocked` is its `solid` field as a mask of 0 and 1. */
export function discretise(problem: CheckedProblem, blocked?: Uint8Array, sparse?: Sparse): Discretisation {
  const { grid, periodic } = problem;
  const baseGrid = sparse?.baseGrid ?? grid;
  const ownBodies = problem.body ? [problem.body] : [];
  const shapes = [...ownBodies, ...(problem.interface ? [problem.interface] : [])].map(({ levelSet }) => ({
    name: levelSet.name,
    ...createLevelSet(levelSet, baseGrid, periodic),
  }));
  const surfaces = cutCells(shapes, { ...grid, periodic }, blocked);
  const cut = surfaces.at(-1)!;
  const materials = materialsOf(problem);
  const numbering = numberUnknowns(cut, materials);
  const layout = { grid, cut, materials, numbering, faces: bandFaces(cut, numbering) };

  const solid = solidCells(layout);
  const sampleCells = cellSampler(layout, solid);
  const beta = sparse ? NaN : sampleCells((side) => materials[side]?.beta, 'positive');
  const sigma = sparse ? NaN : sampleCells((side) => materials[side]?.sigma, 'non-negative');

  const wallRatios = sparse
    ? undefined
    : wallRatiosOf(
        problem,
        materials.map((material) => material?.beta),
        cut.sides,
      );

  const { regions } = numbering;
  const volumes = new Float64Array(regions.length).fill(1);
  const offsets = new Float64Array(3 * regions.length);
  regions.forEach((region, row) => {
    if (region < 0) return;
    // The GPU holds a volume in one word. The source and σ take that very number, so that they keep a constant constant.
    volumes[row] = Math.fround(Math.max(cut.pieces.volumes[region], LEAST_VOLUME));
    for (let axis = 0; axis < 3; axis++) offsets[3 * row + axis] = cut.pieces.centroids[3 * region + axis];
  });
  const centroids = new RegionPoints(cut, grid, regions, offsets);
  const reactions = centroids
    .sample((side) => materials[side]?.sigma, 'non-negative')
    .map((value, row) => value * volumes[row]);

  const flows = problem.velocity && flowsOf(layout, surfaces, problem.velocity, baseGrid);
  const links = new LinkList(layout.faces.from.length + surfaces[0].panels.areas.length, noLinks(flows !== undefined));
  const probes = new ProbeList(
    2 * cut.faces.from.length + regions.length,
    TERMS_PER_ROW * grid.dimension * regions.length,
  );
  addFaceLinks(
    layout,
    sparse?.betaOf(layout) ?? ((cell) => (typeof beta === 'number' ? beta : beta[cell])),
    flows?.faces,
    links,
    probes,
  );
  const walls = problem.walls.map((wall) => addWallLinks(layout, wall, flows?.faces, links, probes));
  const bodies = ownBodies.map((body, index) =>
    addBodyLinks(layout, surfaces[index], body, flows?.panels[index], links, probes),
  );
  const faceProbeCount = probes.count;
  const between = problem.interface && interfaceOf(layout, problem.interface, flows?.panels.at(-1), probes);
  const warnings = surfaces.flatMap((surface, index) => {
    const sides = index < bodies.length ? [bodies[index].outside] : between!.sides;
    return [
      ...shapes[index].warnings,
      ...geometryWarnings(
        surface,
        sides.flatMap(({ thinCells }) => thinCells),
      ),
    ];
  });
  return {
    ...layout,
    cells: { beta, sigma, solid: solid ?? 0, wallRatios },
    sampleCells,
    volumes,
    reactions,
    centroids,
    faceLinks: links.finish(),
    probes: probes.finish(),
    faceProbeCount,
    walls,
    bodies,
    interface: between,
    warnings,
  };
}
