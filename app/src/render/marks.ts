/** What the picture needs to know of each cell beside its value: where the surface is, and whether it is solid. */
import type { LevelSet } from '../../../src/geometry/level-set.ts';
import { checkLevelSet } from '../../../src/problem/check-level-set.ts';
import type { Grid } from '../../../src/problem/checked.ts';
import { perAxis } from '../../../src/problem/grid.ts';
import { createLevelSet } from '../../../src/problem/level-set/index.ts';
import type { LevelSetField } from '../../../src/problem/types.ts';

const TILE = 8;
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
  const levels = shape ? sampleNearSurface(shape, grid) : values.map((value) => (Number.isNaN(value) ? -1 : 1));
  const unit = largestStep(levels, grid) || Number.MIN_VALUE;
  const marks = new Int32Array(grid.cellCount);
  for (let cell = 0; cell < marks.length; cell++) {
    const level = Math.max(-FAR, Math.min(FAR, levels[cell] / unit));
    marks[cell] = 2 * Math.floor(level * STEPS_PER_UNIT) + Number(!Number.isNaN(values[cell]));
  }
  return marks;
}

/** The level set at the cell centres, and ±∞ in the tiles that are sure to be far from the surface. */
function sampleNearSurface(shape: LevelSet, { cells, min, spacing, cellCount, dimension }: Grid): Float64Array {
  const [nx, ny, nz] = cells;
  const centre = (axis: number, index: number) => (axis < dimension ? min[axis] + (index + 0.5) * spacing[axis] : 0);
  const levels = new Float64Array(cellCount);
  const positions = new Float64Array(3 * TILE ** 3);
  const members = new Uint32Array(TILE ** 3);

  function sampleTile(first: number[]): void {
    let count = 0;
    for (let k = first[2]; k < Math.min(nz, first[2] + TILE); k++) {
      for (let j = first[1]; j < Math.min(ny, first[1] + TILE); j++) {
        for (let i = first[0]; i < Math.min(nx, first[0] + TILE); i++) {
          positions[3 * count] = centre(0, i);
          positions[3 * count + 1] = centre(1, j);
          positions[3 * count + 2] = centre(2, k);
          members[count++] = i + nx * (j + ny * k);
        }
      }
    }
    const corner = (offset: number) => perAxis((axis) => centre(axis, first[axis] + offset));
    const sign = shape.signOver?.(corner(-RIM), corner(TILE - 1 + RIM));
    const sampled = sign ? undefined : shape.values(positions.subarray(0, 3 * count));
    for (let member = 0; member < count; member++) levels[members[member]] = sampled?.[member] ?? sign! * Infinity;
  }

  for (let k = 0; k < nz; k += TILE) {
    for (let j = 0; j < ny; j += TILE) for (let i = 0; i < nx; i += TILE) sampleTile([i, j, k]);
  }
  return levels;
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
