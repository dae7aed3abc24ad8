/**
 * Finite volumes on a composite grid. Where fine cells meet a coarse one, each fine face takes its slope between the
 * coarse centre and the mean of the fine cells, which lies on the same normal. That is exact for linear u, keeps the
 * diffusion symmetric, and needs no cell but those at the face.
 */
import { indicesWhere, NONE } from '../../multigrid/groups.ts';
import type { DiscreteOperator } from '../../operator/assembly.ts';
import type { BandRows, Links } from '../../operator/band-rows.ts';
import { fittedConductance } from '../../operator/convection/scheme.ts';
import { meanVelocities } from '../../operator/convection/velocity.ts';
import { ProbeList } from '../../operator/links.ts';
import { wallRatiosOf } from '../../operator/wall-beta.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import type { Materials } from '../cut-cell/materials.ts';
import { facesOf, type Faces } from './faces.ts';
import { sampleLeaves, volumesOf, type Leaves } from './leaves.ts';
import type { Mesh } from './mesh.ts';
import { closeWall } from './walls.ts';

export interface Composite extends BandRows {
  /** Of each unknown; NaN in solids, and where a surface provides the row. */
  readonly beta: Float64Array;
  readonly sigma: Float64Array;
}

/** At 3·level + axis, the area of a face over the volume of a cell of the base grid. */
function areasOf(mesh: Mesh): number[] {
  return volumesOf(mesh).flatMap((volume, depth) => mesh.grids[depth].spacing.map((h) => volume / h));
}

function flowsOf(problem: CheckedProblem, { mesh, nodes }: Leaves, { from, directions }: Faces): Float64Array {
  const flows = new Float64Array(from.length);
  const areas = areasOf(mesh);
  problem.velocity!.forEach((field, axis) => {
    const faces = indicesWhere(from.length, (face) => directions[face] >> 1 === axis);
    const owners = faces.map((face) => nodes[from[face]]);
    const centres = mesh.positionsOf(
      owners,
      faces.map((face) => directions[face]),
    );
    const sizes = new Float64Array(owners).map((node) => mesh.widths[mesh.depths[node]][0] / mesh.widths[0][0]);
    meanVelocities(field, problem, { axis, centres, sizes }).forEach((mean, at) => {
      flows[faces[at]] = (directions[faces[at]] & 1 ? mean : -mean) * areas[3 * mesh.depths[owners[at]] + axis];
    });
  });
  return flows;
}

/** The two half cells of each face in series. At a junction the fine ones have their mean width. */
function conductancesOf({ mesh, nodes }: Leaves, faces: Faces, beta: Float64Array): Float64Array {
  const { from, to, directions, junctions } = faces;
  const areas = areasOf(mesh);
  const halfWidth = (unknown: number, face: number): number =>
    mesh.grids[mesh.depths[nodes[unknown]]].spacing[directions[face] >> 1] / 2;
  const areaOf = (face: number): number => areas[3 * mesh.depths[nodes[from[face]]] + (directions[face] >> 1)];
  const inSeries = (face: number, near: number): number =>
    areaOf(face) / (near / beta[from[face]] + (to[face] === NONE ? 0 : halfWidth(to[face], face) / beta[to[face]]));

  const conductances = new Float64Array(from.length);
  for (let face = 0; face < from.length; face++) conductances[face] = inSeries(face, halfWidth(from[face], face));
  for (const [first, end] of junctions) {
    let [area, moment] = [0, 0];
    for (let face = first; face < end; face++) {
      area += areaOf(face);
      moment += areaOf(face) * halfWidth(from[face], face);
    }
    for (let face = first; face < end; face++) conductances[face] = inSeries(face, moment / area);
  }
  return conductances;
}

/** The mean is weighted by the conductances, so that the coarse cell's row stays that of two-point fluxes. */
function junctionProbes({ from, conductances, fromProbes }: Links, { junctions }: Faces): BandRows['probes'] {
  const probes = new ProbeList(2 * junctions.length + 1, 2 * junctions.length);
  for (const [first, end] of junctions) {
    let total = 0;
    for (let face = first; face < end; face++) total += conductances[face];
    for (let face = first; face < end && total > 0; face++) {
      for (let other = first; other < end; other++) {
        if (other !== face) probes.addTerm(from[other], conductances[other] / total);
      }
      fromProbes[face] = probes.close(from[face]);
    }
  }
  return probes.finish();
}

/** Whether each face lies within a cell of the base grid. */
export function innerFaces(
  { mesh, nodes }: Leaves,
  { from, directions }: Pick<Faces, 'from' | 'directions'>,
): Uint8Array {
  return directions.map((direction, face) => {
    const [node, axis] = [nodes[from[face]], direction >> 1];
    const line = (mesh.places[3 * node + axis] + (direction & 1)) * mesh.widths[mesh.depths[node]][axis];
    return Number(line % mesh.widths[0][axis] !== 0);
  });
}

export function discretiseLeaves(problem: CheckedProblem, materials: Materials, leaves: Leaves): Composite {
  const { mesh, nodes, inBand, extraCells } = leaves;
  const beta = sampleLeaves(leaves, (side) => materials[side]?.beta, 'positive');
  const sigma = sampleLeaves(leaves, (side) => materials[side]?.sigma, 'non-negative');
  const unknowns = indicesWhere(nodes.length, (unknown) => inBand[unknown]);
  const levelVolumes = volumesOf(mesh);
  const volumes = new Float64Array(unknowns).map((unknown) => levelVolumes[mesh.depths[nodes[unknown]]]);

  const faces = facesOf(leaves, problem.periodic);
  const { from, to, directions } = faces;
  const lowOrderConductances = conductancesOf(leaves, faces, beta);
  const flows = problem.velocity && flowsOf(problem, leaves, faces);
  const links = {
    from,
    to,
    directions,
    inner: innerFaces(leaves, faces),
    fromProbes: new Uint32Array(from.length).fill(NONE),
    toProbes: new Uint32Array(from.length).fill(NONE),
    conductances: lowOrderConductances.map((conductance, face) => fittedConductance(conductance, flows?.[face] ?? 0)),
    lowOrderConductances,
    flows,
    wallShares: new Float32Array(from.length),
  };
  const onWalls = indicesWhere(from.length, (face) => to[face] === NONE);
  const outlets = problem.walls.map((wall) =>
    closeWall(
      leaves,
      materials,
      wall,
      links,
      onWalls.filter((face) => directions[face] === 2 * wall.axis + wall.end),
    ),
  );
  const reactions = volumes.map((volume, row) => volume * sigma[unknowns[row]]);
  const [probes, refinement] = [junctionProbes(links, faces), mesh.extentsOf(nodes)];
  return { unknowns, extraCells, volumes, reactions, links, probes, outlets, refinement, beta, sigma };
}

/**
 * The band with the box round it. The β of a refined cell is in no row of the matrix, so two such cells hold the least and
 * the greatest of all leaves, from which the solver takes its units.
 */
export function compositeOperator(
  problem: CheckedProblem,
  materials: Materials,
  leaves: Leaves,
  band: Composite,
): DiscreteOperator {
  const { nodes, unknowns, sides } = leaves;
  const { cellCount } = problem.grid;
  const refined = indicesWhere(cellCount, (cell) => nodes[cell] !== cell);
  const [beta, sigma] = [band.beta, band.sigma].map((values) => {
    const known = values.filter((value) => !Number.isNaN(value));
    const [least, greatest] = [Math.min, Math.max].map((pick) =>
      known.reduce((one, other) => pick(one, other), known[0] ?? 1),
    );
    const cells = values.slice(0, cellCount).map((value) => (Number.isNaN(value) ? least : value));
    if (refined.length > 0) [cells[refined[0]], cells[refined.at(-1)!]] = [least, greatest];
    return cells;
  });
  const solid = new Uint8Array(cellCount).map((_, cell) => Number(unknowns[nodes[cell]] === NONE));
  const wallRatios = wallRatiosOf(
    problem,
    materials.map((material) => material?.beta),
    sides,
  );
  return { cells: { beta, sigma, solid, wallRatios }, band };
}
