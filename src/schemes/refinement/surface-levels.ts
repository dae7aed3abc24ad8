/** Lays patches round a surface: every cell that its rows read lies on one level. */
import { NONE } from '../../operator/band-rows.ts';
import { IndexTable } from '../../geometry/index-table.ts';
import type { Discretisation } from '../cut-cell/discretise.ts';
import type { CellBox, Grid, Triple } from '../../problem/checked.ts';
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

export function cellsRead({ grid, cut, numbering, probes, faceLinks }: Discretisation): Triple[] {
  const found = new IndexTable(4 * numbering.unknowns.length);
  for (const list of [cut.pieces.cells, numbering.unknowns, probes.unknowns, faceLinks.from, faceLinks.to]) {
    for (let at = 0; at < list.length; at++) if (list[at] !== NONE && list[at] < grid.cellCount) found.add(list[at]);
  }
  return Array.from(found.keys, (cell) => indicesOf(grid.cells, cell));
}

/** The deepest level with a box that reaches or borders on some cells of level `depth`, or else that level. */
export function deepestBeside(cells: readonly Triple[], depth: number, levels: Levels, grids: readonly Grid[]): number {
  const reaches = ({ low, high }: CellBox, level: number): boolean => {
    const scale = perAxis((axis) => grids[level].cells[axis] / grids[depth].cells[axis]);
    return cells.some((cell) =>
      cell.every((index, axis) => (index + 2) * scale[axis] > low[axis] && (index - 1) * scale[axis] < high[axis]),
    );
  };
  return Math.max(
    depth,
    1 + levels.findLastIndex(({ boxes }, level) => level >= depth && boxes.some((box) => reaches(box, level))),
  );
}

/** Adds boxes to `given` so that some cells of level `depth` exist. Each level is kept a cell clear of the edge of the one above. */
export function levelsAround(cells: readonly Triple[], depth: number, given: Levels, grids: readonly Grid[]): Levels {
  const [levels, marked] = [[...given], new Set<number>()];
  const markParent = (level: number, i: number, j: number, k: number): void => {
    const { ratio } = given[level - 1];
    marked.add(indexOf(grids[level - 1].cells, Math.floor(i / ratio), Math.floor(j / ratio), Math.floor(k / ratio)));
  };
  if (depth > 0) for (const cell of cells) markParent(depth, ...cell);
  for (let level = depth - 1; level >= 0; level--) {
    const counts = grids[level].cells;
    for (const box of given[level].boxes) forEachCell(box, (i, j, k) => marked.add(indexOf(counts, i, j, k)));
    levels[level] = { ...given[level], boxes: takeBoxes(marked, counts) };
    for (const box of level > 0 ? levels[level].boxes : []) {
      const low = perAxis((axis) => Math.max(0, box.low[axis] - 1));
      const high = perAxis((axis) => Math.min(counts[axis], box.high[axis] + 1));
      forEachCell({ low, high }, (i, j, k) => markParent(level, i, j, k));
    }
  }
  return levels;
}
