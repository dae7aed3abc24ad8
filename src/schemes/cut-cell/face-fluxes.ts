/** The box's stencil gives the wrong flux through the faces of band cells. Their links give the right one. */
import type { DataTime } from '../../operator/solution.ts';
import { NONE, WITHIN_CELL } from '../../operator/band-rows.ts';
import { product } from '../../multigrid/shape.ts';
import { dropAlong, type ValueOf } from '../../operator/links.ts';
import type { Discretisation } from './discretise.ts';
import { outflowsOf } from '../../operator/outlets.ts';

/**
 * Corrects arrays like those of `boxFluxes`. A cut face gets the flux
 * through both materials over its whole area.
 */
export function correctFaceFluxes(
  { grid, cut, numbering, faceLinks, probes, walls }: Discretisation,
  faces: readonly Float64Array[],
  valueOf: ValueOf,
  { time, sidesOnly }: { time: DataTime; sidesOnly: boolean },
): void {
  const replaced = faces.map(() => new Set<number>());

  /** `outflow` leaves the unknown's cell through one face, for each unit of the cell's volume. */
  function add(unknown: number, direction: number, outflow: number): void {
    const [axis, end] = [direction >> 1, direction & 1];
    const cell = unknown < grid.cellCount ? unknown : numbering.extraCells[unknown - grid.cellCount];
    const [stride, count] = [product(grid.cells.slice(0, axis)), grid.cells[axis]];
    const place = (Math.floor(cell / stride) % count) + end;
    const onSide = place === 0 || place === count;
    if (sidesOnly && !onSide) return;
    const step = sidesOnly ? count : 1;
    for (const along of onSide && cut.box.periodic[axis] ? [0, count] : [place]) {
      const face = (cell % stride) + stride * (along / step + (count / step + 1) * Math.floor(cell / (stride * count)));
      if (!replaced[axis].has(face)) faces[axis][face] = 0;
      replaced[axis].add(face);
      faces[axis][face] += (end ? outflow : -outflow) * grid.spacing[axis];
    }
  }

  const { from, to, directions, conductances } = faceLinks;
  for (const unknown of numbering.unknowns) {
    for (let direction = 0; direction < 2 * grid.dimension; direction++) add(unknown, direction, 0);
  }
  for (let link = 0; link < from.length; link++) {
    if (directions[link] === WITHIN_CELL || to[link] === NONE) continue;
    add(from[link], directions[link], conductances[link] * dropAlong(faceLinks, probes, link, valueOf));
  }
  for (const wall of walls) {
    outflowsOf(wall, probes, valueOf, time).forEach((outflow, face) =>
      add(wall.unknowns[face], wall.direction, outflow),
    );
  }
}
