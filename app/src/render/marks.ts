/** What the picture needs to know of each cell beside its value: where the surface is, and whether it is solid. */
import { checkLevelSet } from '../../../src/problem/check-level-set.ts';
import type { Grid } from '../../../src/problem/checked.ts';
import { cellLattice } from '../../../src/problem/grid.ts';
import { createLevelSet } from '../../../src/problem/level-set/index.ts';
import { sampleNearSurface } from '../../../src/problem/level-set/sample.ts';
import type { LevelSetField } from '../../../src/problem/types.ts';

/** In cells: as far as a normal reaches. */
const RIM = 3;
/** The level set is cut off here, in units of its largest step across the surface. */
const FAR = 4;
/** Half of MARKS_PER_UNIT in sample.wgsl, as the lowest bit is taken. */
const STEPS_PER_UNIT = 65536;

/** Without a level set, the cells that have no value make the surface. */
export function markCells(grid: Grid, values: Float64Array, levelSet?: LevelSetField): Int32Array<ArrayBuffer> {
  const shape =
    levelSet !== undefined &&
    createLevelSet(checkLevelSet('levelSet', levelSet, grid), grid, [false, false, false]).shape;
  const levels = shape
    ? sampleNearSurface(shape, cellLattice(grid), RIM)
    : values.map((value) => (Number.isNaN(value) ? -1 : 1));
  const unit = largestStep(levels, grid) || Number.MIN_VALUE;
  const marks = new Int32Array(grid.cellCount);
  for (let cell = 0; cell < marks.length; cell++) {
    const level = Math.max(-FAR, Math.min(FAR, levels[cell] / unit));
    marks[cell] = 2 * Math.floor(level * STEPS_PER_UNIT) + Number(!Number.isNaN(values[cell]));
  }
  return marks;
}

function largestStep(levels: Float64Array, { cells }: Grid): number {
  let largest = 0;
  [1, cells[0], cells[0] * cells[1]].forEach((stride, axis) => {
    for (let cell = stride; cell < levels.length; cell++) {
      const [here, before] = [levels[cell], levels[cell - stride]];
      if (here < 0 === before < 0 || Math.floor(cell / stride) % cells[axis] === 0) continue;
      if (Number.isFinite(here - before)) largest = Math.max(largest, Math.abs(here - before));
    }
  });
  return largest;
}
