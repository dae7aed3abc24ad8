/** The box's stencil gives the wrong flux through the faces of band cells. Their links give the right one. */
import { product } from '../multigrid/shape.ts';
import type { Box } from './box-matrix.ts';
import { NONE, WITHIN_CELL, type BandRows } from './band-rows.ts';
import { faceIndices } from './fluxes.ts';
import { linkFlux } from './links.ts';
import { outflowsOf } from './outlets.ts';
import type { PartValues } from './solution.ts';

/**
 * Corrects the box's arrays for `FluxesOf`, and with `sidesOnly` adds that of a body. A face that is cut or refined gets
 * the flux through all its parts, over its whole area.
 */
export function withBandFluxes(
  box: Pick<Box, 'grid' | 'periodic'>,
  { unknowns, extraCells, links, probes, outlets = [] }: BandRows,
  faces: Float64Array[],
  { valueOf, time }: PartValues,
  sidesOnly: boolean,
): Float64Array[] {
  const { grid, periodic } = box;

  /** `outflow` leaves the unknown's cell through one face, for each unit of the cell's volume. `kept` is 0 or 1. */
  function put(unknown: number, direction: number, outflow: number, kept = 1): void {
    const [axis, end] = [direction >> 1, direction & 1];
    const cell = unknown < grid.cellCount ? unknown : extraCells[unknown - grid.cellCount];
    for (const face of faceIndices(box, cell, direction, sidesOnly)) {
      faces[axis][face] = (kept && faces[axis][face]) + (end ? outflow : -outflow) * grid.spacing[axis];
    }
  }

  for (const cell of unknowns.subarray(0, unknowns.length - extraCells.length)) {
    for (let direction = 0; direction < 2 * grid.dimension; direction++) put(cell, direction, 0, 0);
  }
  const { from, to, directions, inner } = links;
  for (let link = 0; link < from.length; link++) {
    const crossesFace = directions[link] !== WITHIN_CELL && to[link] !== NONE && !inner?.[link];
    if (!crossesFace || (sidesOnly && !periodic[directions[link] >> 1])) continue;
    put(from[link], directions[link], linkFlux(links, probes, link, valueOf));
  }
  const bodies: Float64Array[] = [];
  for (const outlet of outlets) {
    const outflows = outflowsOf(outlet, probes, valueOf, time);
    if (outlet.direction === WITHIN_CELL) bodies.push(outflows.map((outflow) => outflow * product(grid.spacing)));
    else outflows.forEach((outflow, face) => put(outlet.unknowns[face], outlet.direction, outflow));
  }
  return sidesOnly ? [...faces, ...bodies] : faces;
}
