/** Gathers the regions around a point by walking through open faces, so that it never reaches across a gap. */
import { placeIn } from './box.ts';
import { regionEntered } from './regions.ts';
import { CLOSED, type CutSurface } from './types.ts';

/** The walk stays within this many cells of its start along each axis. */
const REACH = 4;
const WIDTH = 2 * REACH + 3;
const STRIDES = [1, WIDTH, WIDTH ** 2];
export const MOST_REGIONS = (2 * REACH + 1) ** 3;

export class Neighbourhood {
  count = 0;
  readonly regions = new Int32Array(MOST_REGIONS);
  /** From the point to the centre of each region's cell, in cells. */
  readonly displacements = new Float64Array(3 * MOST_REGIONS);
  private readonly indices = new Int32Array(3 * MOST_REGIONS);
  private readonly slots = new Int32Array(MOST_REGIONS);
  /** For each cell of the block around the start, the last walk that came there. */
  private readonly visits = new Int32Array(WIDTH ** 3);
  private readonly centre = new Float64Array(3);
  private walk = 0;
  private readonly cut: CutSurface;

  constructor(cut: CutSurface) {
    this.cut = cut;
  }

  /** The regions whose centres are within `radius` ≤ 4 cells of a panel's point, starting with its piece on one side. */
  gather(panel: number, side: number, radius: number): void {
    const { cut, regions, displacements, indices, slots, visits } = this;
    const { dimension, cells, periodic } = cut.box;
    const walk = ++this.walk;
    regions[0] = cut.panels.pieces[side][panel];
    placeIn(cut.box, cut.pieces.cells[regions[0]], this.centre, 0);
    for (let axis = 0; axis < 3; axis++) {
      indices[axis] = this.centre[axis];
      displacements[axis] = -cut.panels.offsets[3 * panel + axis];
    }
    slots[0] = (visits.length - 1) / 2;
    visits[slots[0]] = walk;
    let count = 1;
    for (let entry = 0; entry < count; entry++) {
      const region = regions[entry];
      const at = 3 * entry;
      const room = radius * radius - displacements[at] ** 2 - displacements[at + 1] ** 2 - displacements[at + 2] ** 2;
      for (let direction = 0; direction < 2 * dimension; direction++) {
        const axis = direction >> 1;
        const step = 2 * (direction & 1) - 1;
        const slot = slots[entry] + step * STRIDES[axis];
        if (visits[slot] === walk || 2 * step * displacements[at + axis] + 1 > room) continue;
        let index = indices[at + axis] + step;
        if (index < 0 || index === cells[axis]) {
          if (!periodic[axis]) continue;
          index -= step * cells[axis];
        }
        const next = 3 * count;
        for (let part = 0; part < 3; part++) {
          indices[next + part] = indices[at + part];
          displacements[next + part] = displacements[at + part];
        }
        indices[next + axis] = index;
        displacements[next + axis] += step;
        const cell = indices[next] + cells[0] * (indices[next + 1] + cells[1] * indices[next + 2]);
        const beyond =
          region < 0 ? regionEntered(cut, region, direction, cell) : cut.neighbours[6 * region + direction];
        if (beyond === CLOSED) continue;
        visits[slot] = walk;
        slots[count] = slot;
        regions[count++] = beyond;
      }
    }
    this.count = count;
  }

  /** Leaves out the regions whose cells have their centres on the other side. */
  keepCentral(): void {
    const { regions, displacements } = this;
    const { central } = this.cut.pieces;
    let kept = 0;
    for (let entry = 0; entry < this.count; entry++) {
      if (regions[entry] >= 0 && !central[regions[entry]]) continue;
      for (let axis = 0; axis < 3; axis++) displacements[3 * kept + axis] = displacements[3 * entry + axis];
      regions[kept++] = regions[entry];
    }
    this.count = kept;
  }
}
