/** A composite grid as a tree: a cell of the base grid is a root, and a refined cell has ratio^dimension children. */
import { VcycleError } from '../../errors.ts';
import type { Refinement } from '../../multigrid/refined-levels.ts';
import { product } from '../../multigrid/shape.ts';
import type { CellBox, CheckedRefinement, Grid, Triple } from '../../problem/checked.ts';
import { perAxis } from '../../problem/grid.ts';

export type Levels = CheckedRefinement['levels'];

/** Beyond this the host's lists alone would take several gigabytes. */
const MAX_CELLS = 2 ** 24;

function refinedGrid(grid: Grid, ratio: number): Grid {
  const factors = perAxis((axis) => (axis < grid.dimension ? ratio : 1));
  const cells = perAxis((axis) => grid.cells[axis] * factors[axis]);
  return { ...grid, cells, spacing: perAxis((axis) => grid.spacing[axis] / factors[axis]), cellCount: product(cells) };
}

/** Each level's grid, as if it covered the whole box. */
export function gridsOf(base: Grid, levels: Levels): Grid[] {
  const grids = [base];
  for (const { ratio } of levels) grids.push(refinedGrid(grids.at(-1)!, ratio));
  return grids;
}

export function sizeOf({ low, high }: CellBox): Triple {
  return perAxis((axis) => high[axis] - low[axis]);
}

/** x fastest. */
export function forEachCell({ low, high }: CellBox, visit: (i: number, j: number, k: number) => void): void {
  for (let k = low[2]; k < high[2]; k++) {
    for (let j = low[1]; j < high[1]; j++) for (let i = low[0]; i < high[0]; i++) visit(i, j, k);
  }
}

/** Its nodes are numbered level by level, the base grid's cells first. */
export class Mesh {
  readonly levels: Levels;
  readonly grids: readonly Grid[];
  readonly finest: Grid;
  /** For each level, how many children a refined cell has along each axis. */
  readonly splits: readonly Triple[];
  /** For each level, the size of its cells in those of the finest. */
  readonly widths: readonly Triple[];
  readonly depths: Uint8Array;
  /** i, j, k of each node on its own level. */
  readonly places: Int32Array;
  /** 0 for a leaf. Children follow one another, x fastest. */
  readonly firstChildren: Uint32Array;
  nodeCount = 0;

  constructor(base: Grid, levels: Levels = []) {
    const grids = gridsOf(base, levels);
    this.levels = levels;
    this.grids = grids;
    this.finest = grids.at(-1)!;
    this.splits = levels.map(({ ratio }) => perAxis((axis) => (axis < base.dimension ? ratio : 1)));
    this.widths = grids.map(({ cells }) => perAxis((axis) => this.finest.cells[axis] / cells[axis]));

    const counts = levels.flatMap(({ ratio, boxes }) =>
      boxes.map((box) => product(sizeOf(box)) * ratio ** base.dimension),
    );
    const room = counts.reduce((sum, count) => sum + count, base.cellCount);
    if (room > MAX_CELLS) {
      const message = `this needs ${room} cells, and the limit with "refine" is ${MAX_CELLS}. Use fewer.`;
      throw new VcycleError('too-large', message, { field: 'refine' });
    }
    this.depths = new Uint8Array(room);
    this.places = new Int32Array(3 * room);
    this.firstChildren = new Uint32Array(room);
    this.#addCells(0, { low: [0, 0, 0], high: base.cells });
    levels.forEach(({ boxes }, depth) => boxes.forEach((box) => this.#refine(depth, box)));
  }

  #addCells(depth: number, box: CellBox): void {
    forEachCell(box, (i, j, k) => {
      const node = this.nodeCount++;
      this.depths[node] = depth;
      this.places[3 * node] = i;
      this.places[3 * node + 1] = j;
      this.places[3 * node + 2] = k;
    });
  }

  #refine(depth: number, box: CellBox): void {
    const [x, y, z] = this.splits[depth];
    forEachCell(box, (i, j, k) => {
      const node = this.nodeAt(depth, i, j, k);
      if (this.depths[node] !== depth || this.firstChildren[node] !== 0) return;
      this.firstChildren[node] = this.nodeCount;
      this.#addCells(depth + 1, { low: [i * x, j * y, k * z], high: [(i + 1) * x, (j + 1) * y, (k + 1) * z] });
    });
  }

  /** The cell at a place of a level, or the leaf that covers it. */
  nodeAt(depth: number, i: number, j: number, k: number): number {
    const own = this.widths[depth];
    let node = 0;
    for (let level = 0; level <= depth; level++) {
      const width = this.widths[level];
      const counts = level === 0 ? this.grids[0].cells : this.splits[level - 1];
      const x = Math.floor((i * own[0]) / width[0]) % counts[0];
      const y = Math.floor((j * own[1]) / width[1]) % counts[1];
      const z = Math.floor((k * own[2]) / width[2]) % counts[2];
      node += x + counts[0] * (y + counts[1] * z);
      if (level === depth || this.firstChildren[node] === 0) break;
      node = this.firstChildren[node];
    }
    return node;
  }

  /** The cell of a level's whole grid that holds a node's centre. */
  cellAt(depth: number, node: number): number {
    const [own, width] = [this.widths[this.depths[node]], this.widths[depth]];
    let cell = 0;
    for (let axis = 2; axis >= 0; axis--) {
      cell =
        cell * this.grids[depth].cells[axis] +
        Math.floor(((this.places[3 * node + axis] + 0.5) * own[axis]) / width[axis]);
    }
    return cell;
  }

  /** The box round each of some nodes. */
  extentsOf(nodes: Uint32Array): Refinement {
    const [low, high] = [new Float32Array(3 * nodes.length), new Float32Array(3 * nodes.length)];
    for (let at = 0; at < low.length; at++) {
      const node = nodes[Math.floor(at / 3)];
      const width = this.widths[this.depths[node]][at % 3];
      low[at] = this.places[3 * node + (at % 3)] * width;
      high[at] = low[at] + width;
    }
    return { low, high, widths: this.widths[0] };
  }

  /** The centres of some nodes, or those of a face of each, 2·axis + end: x, y, z, x, y, z, … */
  positionsOf(nodes: ArrayLike<number>, directions?: ArrayLike<number>): Float64Array {
    const { dimension, min, max } = this.finest;
    const positions = new Float64Array(3 * nodes.length);
    for (let point = 0; point < nodes.length; point++) {
      const { spacing } = this.grids[this.depths[nodes[point]]];
      for (let axis = 0; axis < dimension; axis++) {
        const offset = directions && directions[point] >> 1 === axis ? directions[point] & 1 : 0.5;
        const position = min[axis] + (this.places[3 * nodes[point] + axis] + offset) * spacing[axis];
        positions[3 * point + axis] = Math.min(position, max[axis]);
      }
    }
    return positions;
  }
}
