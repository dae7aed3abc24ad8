/** Lays patches round a surface: every cell that its rows read lies on the finest level. */
import { NONE } from '../elliptic/special-rows.ts';
import { nearSurface } from '../interface/discretise-results.ts';
import type { Discretisation } from '../interface/discretise.ts';
import type { CellBox, Triple } from '../problem/checked.ts';
import { perAxis } from '../problem/grid.ts';
import { forEachCell, type Levels } from './mesh.ts';

/** Cells are refined in tiles of this many a side, which makes for fewer and squarer patches. */
const TILE = 2;

/** Some tiles of a grid. */
class Tiles {
  readonly #cells: Triple;
  readonly #counts: Triple;
  readonly #marked = new Set<number>();

  constructor(cells: Triple) {
    this.#cells = cells;
    this.#counts = perAxis((axis) => Math.ceil(cells[axis] / TILE));
  }

  #indexOf(i: number, j: number, k: number): number {
    return i + this.#counts[0] * (j + this.#counts[1] * k);
  }

  /** Marks the tile that holds a cell of the grid's refinement by 2. */
  markFine(i: number, j: number, k: number): void {
    this.#marked.add(this.#indexOf(Math.floor(i / (2 * TILE)), Math.floor(j / (2 * TILE)), Math.floor(k / (2 * TILE))));
  }

  /** Disjoint boxes of cells that cover the marked tiles and no others. It takes the marks away. */
  takeBoxes(): CellBox[] {
    const [marked, counts] = [this.#marked, this.#counts];
    const isMarked = (box: CellBox): boolean => {
      let all = true;
      forEachCell(box, (i, j, k) => (all &&= marked.has(this.#indexOf(i, j, k))));
      return all;
    };
    return Array.from(Float64Array.from(marked).sort()).flatMap((tile) => {
      if (!marked.has(tile)) return [];
      const low = placeOf(tile, counts);
      let high = perAxis((axis) => low[axis] + 1);
      const moved = (corner: Triple, axis: number, place: number): Triple =>
        perAxis((other) => (other === axis ? place : corner[other]));
      for (let axis = 0; axis < 3; axis++) {
        while (high[axis] < counts[axis]) {
          const layer = { low: moved(low, axis, high[axis]), high: moved(high, axis, high[axis] + 1) };
          if (!isMarked(layer)) break;
          high = layer.high;
        }
      }
      forEachCell({ low, high }, (i, j, k) => marked.delete(this.#indexOf(i, j, k)));
      const inCells = (corner: Triple): Triple => perAxis((axis) => Math.min(TILE * corner[axis], this.#cells[axis]));
      return { low: inCells(low), high: inCells(high) };
    });
  }
}

export function placeOf(cell: number, [nx, ny]: Triple): Triple {
  return [cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / (nx * ny))];
}

/** `given` has the problem's own boxes, and ratios of 2. Each level is kept a cell clear of the edge of the one above. */
export function levelsAround(discretisation: Discretisation, given: Levels): Levels {
  const { grid, cut, faceLinks } = discretisation;
  const halved = (cells: Triple): Triple => perAxis((axis) => (axis < grid.dimension ? cells[axis] / 2 : 1));
  let cells = halved(grid.cells);
  let tiles = new Tiles(cells);
  const marked = new Set<number>();
  for (const list of [cut.pieces.cells, nearSurface(discretisation).unknowns, faceLinks.from, faceLinks.to]) {
    for (const cell of list) if (cell !== NONE && cell < grid.cellCount) marked.add(cell);
  }
  for (const cell of marked) tiles.markFine(...placeOf(cell, grid.cells));

  const levels = given.toReversed().map(({ ratio, boxes: own }) => {
    for (const box of own) forEachCell(box, (i, j, k) => tiles.markFine(2 * i, 2 * j, 2 * k));
    const boxes = tiles.takeBoxes();
    tiles = new Tiles(halved(cells));
    for (const box of boxes) {
      const low = perAxis((axis) => Math.max(0, box.low[axis] - 1));
      const high = perAxis((axis) => Math.min(cells[axis], box.high[axis] + 1));
      forEachCell({ low, high }, (i, j, k) => tiles.markFine(i, j, k));
    }
    cells = halved(cells);
    return { ratio, boxes };
  });
  return levels.reverse();
}
