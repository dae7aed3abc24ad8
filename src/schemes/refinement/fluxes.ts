/** The fluxes of a composite grid, averaged over the faces of its base grid. */
import { NONE, WITHIN_CELL } from '../../operator/band-rows.ts';
import { outflowsOf } from '../../operator/outlets.ts';
import { product } from '../../multigrid/shape.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import type { Composite } from './discretise.ts';
import { linkFlux } from './network.ts';
import type { PartValues, Scheme, WallOutflows } from './scheme.ts';

/** Through the walls of the cells that no surface provides the rows of. */
export function wallOutflowsOf({ walls }: Composite, { values, time }: PartValues): WallOutflows[] {
  return walls.map((wall) => ({ ...wall, outflows: outflowsOf(wall, undefined, (unknown) => values[unknown], time) }));
}

/** For each axis all its faces, or with `sidesOnly` those on its two sides, as a lattice two faces long. */
export function baseFluxes(
  { grid, periodic }: CheckedProblem,
  { network, wallOutflows }: Scheme,
  part: PartValues,
  sidesOnly: boolean,
): Float64Array[] {
  const { mesh, nodes } = network.cells;
  const lattices = [0, 1, 2].map((axis) => grid.cells.with(axis, sidesOnly ? 2 : grid.cells[axis] + 1));
  const faces = lattices.slice(0, grid.dimension).map((counts) => new Float64Array(product(counts)));
  const [baseWidths] = mesh.widths;
  const perArea = grid.spacing.map((h) => h / product(baseWidths));

  /** The line of the base grid that a face lies on, or −1 if it is not wanted. */
  function lineOf(node: number, direction: number): number {
    const axis = direction >> 1;
    const place = (mesh.places[3 * node + axis] + (direction & 1)) * mesh.widths[mesh.depths[node]][axis];
    const line = place / baseWidths[axis];
    return (sidesOnly ? line % grid.cells[axis] === 0 : Number.isInteger(line)) ? line : -1;
  }

  function addOutflow(node: number, direction: number, outflow: number): void {
    const [axis, line, width] = [direction >> 1, lineOf(node, direction), mesh.widths[mesh.depths[node]]];
    const onSeam = periodic[axis] && line % grid.cells[axis] === 0;
    for (const along of onSeam ? [0, grid.cells[axis]] : [line]) {
      let face = 0;
      for (let other = 2; other >= 0; other--) {
        const across = Math.floor((mesh.places[3 * node + other] * width[other]) / baseWidths[other]);
        face = face * lattices[axis][other] + (other !== axis ? across : sidesOnly ? Math.sign(along) : along);
      }
      faces[axis][face] += (direction & 1 ? outflow : -outflow) * perArea[axis];
    }
  }

  const { from, to, directions } = network.links;
  const valueOf = (unknown: number): number => part.values[unknown];
  for (let link = 0; link < from.length && (!sidesOnly || periodic.includes(true)); link++) {
    const node = nodes[from[link]];
    if (directions[link] !== WITHIN_CELL && to[link] !== NONE && lineOf(node, directions[link]) >= 0) {
      addOutflow(node, directions[link], linkFlux(network, link, valueOf));
    }
  }
  for (const { direction, unknowns, outflows } of wallOutflows(part)) {
    outflows.forEach((outflow, face) => addOutflow(nodes[unknowns[face]], direction, outflow));
  }
  return faces;
}
