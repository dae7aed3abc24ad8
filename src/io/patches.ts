/** The patches of a refined grid, as the writers take them. */
import { invalidInput } from '../errors.ts';
import { checkGrid } from '../problem/check-grid.ts';
import type { Grid } from '../problem/checked.ts';
import type { Problem } from '../problem/types.ts';
import { describe, isRecord } from '../problem/wording.ts';
import { checkCellValues } from './fields.ts';

/** As `solver.readPatches()` gives it. */
export interface PatchValues {
  level: number;
  grid: Problem['grid'];
  values: Float64Array;
}

export interface CheckedPatch extends Omit<PatchValues, 'grid'> {
  readonly grid: Grid;
}

export function checkPatches(patches: readonly PatchValues[]): CheckedPatch[] {
  const given: unknown = patches;
  if (!Array.isArray(given) || given.length === 0 || !given.every(isRecord)) {
    throw invalidInput('patches', `expected the list that solver.readPatches() gives, got ${describe(patches)}.`);
  }
  return patches.map(({ level, grid, values }, index, all) => {
    const allowed = index < 2 ? [index] : [all[index - 1].level, all[index - 1].level + 1];
    if (!allowed.includes(level)) {
      const cure = 'List the base grid first, and then the patches level by level.';
      throw invalidInput(`patches[${index}].level`, `is ${describe(level)}. ${cure}`);
    }
    const checked = checkGrid(grid);
    checkCellValues(`patches[${index}].values`, values, checked);
    return { level, grid: checked, values };
  });
}
