/** Lays patches round a surface: every cell that its rows read lies on the finest level. */
import { NONE } from '../../operator/band-rows.ts';
import { IndexTable } from '../../geometry/index-table.ts';
import type { Discretisation } from '../cut-cell/discretise.ts';
import type { CellBox, Triple } from '../../problem/checked.ts';
import { indicesOf, perAxis } from '../../problem/grid.ts';
import { forEachCell, type Levels } from './mesh.ts';

function indexOf([nx, ny]: Triple, i: number, j: number, k: number): number {
  return i + nx * (j + ny * k);
}

/** Disjoint boxes that cover the marked cells and no others, each grown as far as it goes. It takes the marks away. */
function takeBoxes(marked: Set<number>, cells: Triple): CellBox[] {
  const isMarked = (box: CellBox): boolean => {
    let all = true;
    forEachCell(box, (i, j, k) => (all &&= marked.has(indexOf(cells, i, j, k))));
    return all;
  };
  const moved = (corner: Triple, axis: number, place: number): Triple =>
    perAxis((other) => (other === axis ? place : corner[other]));
  return Array.from(Float64Array.from(marked).sort()).flatMap((cell) => {
    if (!marked.has(cell)) return [];
    const low = indicesOf(cells, cell);
    let high = perAxis((axis) => low[axis] + 1);
    for (let axis = 0; axis < 3; axis++) {
      while (high[axis] < cells[axis]) {
        const layer = { low: moved(low, axis, high[axis]), high: moved(high, axis, high[axis] + 1) };
        if (!isMarked(layer)) break;
        high = layer.high;
      }
    }
    forEachCell({ low, high }, (i, j, k) => marked.delete(indexOf(cells, i, j, k)));
    return { low, high };
  });
}

function cellsRead({ grid, cut, numbering, probes, faceLinks }: Discretisation): number[] {
  const found = new IndexTable(4 * numbering.unknowns.length);
  for (const list of [cut.pieces.cells, numbering.unknowns, probes.unknowns, faceLinks.from, faceLinks.to]) {
    for (let at = 0; at < list.length; at++) if (list[at] !== NONE && list[at] < grid.cellCount) found.add(list[at]);
  }
  return Array.from(found.keys);
}

/** `given` has the problem's own boxes, and ratios of 2. Each level is kept a cell clear of the edge of the one above. */
export function levelsAround(discretisation: Discretisation, given: Levels): Levels {
  const { grid } = discretisation;
  const halved = (cells: Triple): Triple => perAxis((axis) => (axis < grid.dimension ? cells[axis] / 2 : 1));
  const marked = new Set<number>();
  let cells = halved(grid.cells);
  const markParent = (i: number, j: number, k: number): unknown => marked.add(indexOf(cells, i >> 1, j >> 1, k >> 1));
  for (const cell of cellsRead(discretisation)) markParent(...indicesOf(grid.cells, cell));

  const levels = given.toReversed().map(({ ratio, boxes: own }, fromFinest) => {
    const counts = cells;
    for (const box of own) forEachCell(box, (i, j, k) => marked.add(indexOf(counts, i, j, k)));
    const boxes = takeBoxes(marked, counts);
    cells = halved(counts);
    for (const box of fromFinest < given.length - 1 ? boxes : []) {
      const low = perAxis((axis) => Math.max(0, box.low[axis] - 1));
      forEachCell({ low, high: perAxis((axis) => Math.min(counts[axis], box.high[axis] + 1)) }, markParent);
    }
    return { ratio, boxes };
  });
  return levels.reverse();
}
