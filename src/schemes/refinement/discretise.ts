/**
 * Finite volumes on a composite grid. Where fine cells meet a coarse one, each fine face takes its slope between the
 * coarse centre and the mean of the fine cells, which lies on the same normal. That is exact for linear u, keeps the
 * diffusion symmetric, and needs no cell but those at the face.
 */
import { fittedConductance } from '../convection/scheme.ts';
import { meanVelocities } from '../convection/velocity.ts';
import { NONE } from '../../operator/band-rows.ts';
import { ProbeList } from '../../operator/links.ts';
import type { Materials } from '../cut-cell/materials.ts';
import { outflowsOf, ZERO, type Outlets } from '../../operator/outlets.ts';
import { product } from '../../multigrid/shape.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import { counting, sampleCells, type Cells } from './cells.ts';
import { facesOf, type Faces } from './faces.ts';
import type { Mesh } from './mesh.ts';
import type { FlowLinks, Network } from './network.ts';
import { closeWall } from './walls.ts';

export interface Composite extends Network {
  readonly walls: readonly Outlets[];
  /** β and σ of each unknown, NaN where a surface provides the row. */
  readonly beta: Float64Array;
  readonly sigma: Float64Array;
}

/** At 3·level + axis, the area of a face over the volume of a finest cell. */
function areasOf({ widths, grids }: Mesh): number[] {
  return grids.flatMap(({ spacing }, depth) => spacing.map((h) => product(widths[depth]) / h));
}

function flowsOf(problem: CheckedProblem, { mesh, nodes }: Cells, { from, directions }: Faces): Float64Array {
  const flows = new Float64Array(from.length);
  const areas = areasOf(mesh);
  problem.velocity?.forEach((field, axis) => {
    const faces = counting(from.length).filter((face) => directions[face] >> 1 === axis);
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
function conductancesOf({ mesh, nodes }: Cells, faces: Faces, beta: Float64Array): Float64Array {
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
function junctionProbes({ from, conductances, fromProbes }: FlowLinks, { junctions }: Faces): Network['probes'] {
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

export function discretiseCells(problem: CheckedProblem, materials: Materials, cells: Cells): Composite {
  const { mesh, nodes } = cells;
  const beta = sampleCells(cells, (side) => materials[side]?.beta, 'positive');
  const sigma = sampleCells(cells, (side) => materials[side]?.sigma, 'non-negative');
  const levelVolumes = mesh.widths.map(product);
  const volumes = new Float64Array(nodes).map((node) => levelVolumes[mesh.depths[node]]);

  const faces = facesOf(cells, problem.periodic);
  const { from, to, directions } = faces;
  const conductances = conductancesOf(cells, faces, beta);
  const flows = flowsOf(problem, cells, faces);
  const onWalls: number[][] = Array.from({ length: 6 }, () => []);
  for (let face = 0; face < from.length; face++) {
    if (to[face] === NONE) onWalls[directions[face]].push(face);
    else conductances[face] = fittedConductance(conductances[face], flows[face]);
  }
  const links = {
    from,
    to,
    directions,
    fromProbes: new Uint32Array(from.length).fill(NONE),
    toProbes: new Uint32Array(from.length).fill(NONE),
    conductances,
    lowOrderConductances: conductances,
    flows,
    shares: new Float32Array(from.length),
  };
  const walls = problem.walls.map((wall) =>
    closeWall(cells, materials, wall, links, Uint32Array.from(onWalls[2 * wall.axis + wall.end])),
  );
  const reactions = sigma.map((value, unknown) => value * volumes[unknown]);
  return { cells, volumes, reactions, links, probes: junctionProbes(links, faces), walls, beta, sigma };
}

/** The source of each row, from f at the centres. It overwrites `sources`. */
export function sourcesOf({ volumes }: Composite, sources: Float64Array): Float64Array {
  for (let unknown = 0; unknown < sources.length; unknown++) sources[unknown] *= volumes[unknown];
  return sources;
}

/** Takes from the rows what u lets out through the walls. Returns `terms`. */
export function addWallTerms(
  { walls }: Pick<Composite, 'walls'>,
  terms: Float64Array,
  time = 0,
  valueOf = ZERO,
): Float64Array {
  for (const wall of walls)
    outflowsOf(wall, undefined, valueOf, time).forEach((outflow, face) => (terms[wall.unknowns[face]] -= outflow));
  return terms;
}
